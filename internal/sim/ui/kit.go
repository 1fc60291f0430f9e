// Package ui is the page kit of the dashboard, the portals and the demo: one
// layout, its navigation and styles, forms, and live refresh.
//
// Every page belongs to an account, and stands under /_sandbox/ui/ACCOUNT/. The
// layout makes that folder the document's base. So a link such as
// "payments/ID" works from any page, keeps the account, and survives a proxy's
// path prefix. The sandbox's own root is Root.
package ui

import (
	"context"
	"embed"
	"html/template"
	"io"
	"io/fs"
	"net/http"
	"sync"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/diagram"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
)

// Prefix is where the pages are.
const Prefix = "/_sandbox/ui/"

// Root is the sandbox's root, relative to a page's base.
const Root = "../../../"

//go:embed layout.html static
var shared embed.FS

// Kit serves the pages of one sandbox. Add all of them before serving.
type Kit struct {
	Engine  *engine.Engine
	Gateway *gateway.Gateway
	// HasToken is set if browsers sign in, and so can sign out.
	HasToken bool
	// Configured has what the config file says of each account, by the account's name.
	Configured map[string]model.Account

	router   *mux.Router
	closing  context.Context
	links    []Link
	watchers sync.Map // chan struct{} → nil, one for each open page
}

// New mounts the kit on a router that sees whole paths. Streams end with closing.
func New(closing context.Context, router *mux.Router, gate *gateway.Gateway) *Kit {
	k := &Kit{Engine: gate.Engine, Gateway: gate, router: router, closing: closing}
	own := k.Pages(shared, nil)
	own.Static("static", shared)
	own.Handle("changes", k.streamChanges)
	own.Handle(DiagramStyles, serveText("text/css", diagram.CSS))
	own.Handle("one-click.js", serveText("text/javascript", checkout.OneClickScript()))
	return k
}

// serveText serves a file that another package holds.
func serveText(mediaType, text string) func(http.ResponseWriter, *Request) error {
	return func(w http.ResponseWriter, _ *Request) error {
		w.Header().Set("Content-Type", mediaType+"; charset=utf-8")
		_, _ = io.WriteString(w, text) // a browser that has gone needs no file
		return nil
	}
}

// Groups of the navigation, after the dashboard's own links, which have none.
const (
	GroupPortals = "Portals"
	GroupTools   = "Tools"
)

// Link is an entry in the navigation. It is marked on the pages under its Path.
type Link struct {
	Group, Title, Path string
	// Badge, if set, gives a short text to stand beside the title.
	Badge func(account string) string
}

// AddLink adds an entry to the end of its group.
func (k *Kit) AddLink(link Link) { k.links = append(k.links, link) }

// Pages is a set of routes that share templates.
type Pages struct {
	kit       *Kit
	templates func() (*template.Template, error)
}

// Pages parses, on first use, the files that match the patterns. Each page is a
// {{define}} in one of them. funcs, which may be nil, add to those of the kit.
func (k *Kit) Pages(files fs.FS, funcs template.FuncMap, patterns ...string) *Pages {
	return &Pages{kit: k, templates: sync.OnceValues(func() (*template.Template, error) {
		t, err := template.New("").Funcs(functions()).Funcs(funcs).ParseFS(shared, "layout.html")
		if err != nil || len(patterns) == 0 {
			return t, err
		}
		return t.ParseFS(files, patterns...)
	})}
}

func (p *Pages) route(path string, methods ...string) *mux.Route {
	return p.kit.router.Path(Prefix + "{account}/" + path).Methods(methods...)
}

// Get serves a page at a path below the base, such as "payments/{id}".
func (p *Pages) Get(path string, show func(*Request) (View, error)) {
	p.route(path, http.MethodGet, http.MethodHead).Handler(p.Page(show))
}

// Page is the handler behind Get. Outside Prefix it shows the default account.
func (p *Pages) Page(show func(*Request) (View, error)) http.Handler {
	return p.serve(func(w http.ResponseWriter, r *Request) error {
		view, err := show(r)
		if err == nil {
			p.render(w, r, view)
		}
		return err
	})
}

// Handle serves a GET that is not a page, such as a download. An error that it
// returns before writing is shown as a page.
func (p *Pages) Handle(path string, handle func(http.ResponseWriter, *Request) error) {
	p.route(path, http.MethodGet).Handler(p.serve(handle))
}

// Static serves the files in a folder, under the folder's name.
func (p *Pages) Static(folder string, files fs.FS) {
	p.route(folder+"/{file:[a-z-]+\\.[a-z]+}", http.MethodGet).HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-cache")
		http.ServeFileFS(w, r, files, folder+"/"+mux.Vars(r)["file"])
	})
}

func (p *Pages) serve(handle func(http.ResponseWriter, *Request) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, raw *http.Request) {
		r, err := p.kit.request(raw)
		if err == nil {
			err = handle(w, r)
		}
		if err != nil {
			p.render(w, r, problem(err))
		}
	})
}
