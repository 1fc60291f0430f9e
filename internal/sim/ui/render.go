package ui

import (
	"bytes"
	"cmp"
	"fmt"
	"html/template"
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/version"
)

const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
	"form-action 'self'; base-uri 'self'; frame-ancestors 'none'"

// View is one page to show.
type View struct {
	Page  string // the template's name
	Data  any    // what the template is executed with
	Title string // the heading, and the tab's name
	Lead  string // a line under the heading
	Back  Link   // a way up, above the heading
	// Tabs are the pages of one portal. The one whose Path fits best is marked.
	Tabs   []Link
	Status int // 0 means 200
	// Payment narrows live refresh to the changes of one payment. Still turns
	// live refresh off.
	Payment string
	Still   bool
	// Bare leaves out the navigation and the heading.
	Bare bool
	// Styles and Scripts are further files, below the base: see Pages.Static.
	Styles, Scripts []string
	// HasFrame lets the page frame another of the sandbox's.
	HasFrame bool
}

func problem(err error) View {
	status := cmp.Or(model.StatusOf(err), http.StatusInternalServerError)
	view := View{Page: "problem", Status: status, Title: "That did not work", Data: Sentence(err.Error()), Still: true}
	if status == http.StatusNotFound {
		view.Title = "Not found"
	}
	return view
}

// frame is what the layout draws.
type frame struct {
	View
	Content                      template.HTML
	Base, Path, Account, Version string
	Accounts                     []string
	Groups                       []group
	Tabs                         []entry
	// Section is where the account switcher leads. It cannot lead to the same page,
	// since that may show a record which the other account lacks.
	Section    string
	CanSignOut bool
}

type group struct {
	Title   string
	Entries []entry
}

type entry struct {
	Title, Path, Badge string
	Current            bool
}

func entries(links []Link, r *Request) []entry {
	path := cmp.Or(r.path(), "payments") + "/"
	all := make([]entry, len(links))
	best := -1 // the longest link that the path starts with
	for i, link := range links {
		all[i] = entry{Title: link.Title, Path: link.Path}
		if link.Badge != nil {
			all[i].Badge = link.Badge(r.Account.Name)
		}
		fits := strings.HasPrefix(path, strings.TrimSuffix(link.Path, "/")+"/")
		if fits && (best < 0 || len(link.Path) > len(links[best].Path)) {
			best = i
		}
	}
	if best >= 0 {
		all[best].Current = true
	}
	return all
}

func (k *Kit) frame(r *Request, view View) frame {
	f := frame{View: view, Base: r.base(), Path: r.path(), Account: r.Account.Name, Version: version.String()}
	f.CanSignOut = k.HasToken
	f.Tabs = entries(view.Tabs, r)
	for _, account := range k.Engine.Accounts() {
		f.Accounts = append(f.Accounts, account.Name)
	}
	all := entries(k.links, r)
	for _, title := range []string{"", GroupPortals, GroupTools} {
		g := group{Title: title}
		for i, e := range all {
			if k.links[i].Group == title {
				g.Entries = append(g.Entries, e)
			}
			if e.Current {
				f.Section = e.Path
			}
		}
		if g.Entries != nil {
			f.Groups = append(f.Groups, g)
		}
	}
	return f
}

func (p *Pages) render(w http.ResponseWriter, r *Request, view View) {
	var content, whole bytes.Buffer
	t, err := p.templates()
	if err == nil {
		err = t.ExecuteTemplate(&content, view.Page, view.Data)
	}
	if err == nil {
		f := p.kit.frame(r, view)
		f.Content = template.HTML(content.String()) // escaped by its own template
		err = t.ExecuteTemplate(&whole, "layout", f)
	}
	if err != nil {
		http.Error(w, fmt.Sprintf("The sandbox cannot show the page %s: %v", view.Page, err), http.StatusInternalServerError)
		return
	}
	h, csp := w.Header(), policy
	if view.HasFrame {
		csp += "; frame-src 'self'"
	}
	h.Set("Content-Type", "text/html; charset=utf-8")
	h.Set("Cache-Control", "no-store")
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Referrer-Policy", "same-origin")
	h.Set("Content-Security-Policy", csp)
	if view.Status != 0 && !r.fromScript() {
		w.WriteHeader(view.Status)
	}
	_, _ = whole.WriteTo(w) // a browser that has gone needs no page
}
