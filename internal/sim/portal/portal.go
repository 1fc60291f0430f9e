// Package portal is what the providers' merchant portals have in common, on top
// of the page kit: their frame, lists, buttons and forms. It knows no provider.
package portal

import (
	"cmp"
	"embed"
	"html/template"
	"io/fs"
	"maps"
	"path"
	"strings"

	"paysandbox/internal/sim/ui"
)

//go:embed parts
var parts embed.FS

// Config describes one portal.
type Config struct {
	Provider string
	Name     string // in the navigation
	Title    string // such as "Partner Portal"
	// Files has the templates, as portal/*.html. Besides Funcs they may use
	// those of parts/parts.html, and {{at "links" .Token}} for a path in the portal.
	Files fs.FS
	Funcs template.FuncMap
	Tabs  []ui.Link // with paths in the portal
}

// Portal is one provider's pages, under portals/PROVIDER.
type Portal struct {
	provider, title string
	tabs            []ui.Link
	kit             *ui.Kit
	pages           *ui.Pages
}

// New adds a portal to the navigation.
func New(kit *ui.Kit, config Config) *Portal {
	p := &Portal{provider: config.Provider, title: config.Name + " " + config.Title, kit: kit}
	for _, tab := range config.Tabs {
		tab.Path = p.Path(tab.Path)
		p.tabs = append(p.tabs, tab)
	}
	funcs := template.FuncMap{"at": p.Path}
	maps.Copy(funcs, config.Funcs)
	p.pages = kit.Pages(withParts{config.Files}, funcs, "parts/*.html", "portal/*.html")
	p.pages.Static(p.Path("parts"), below{p.Path() + "/", parts})
	kit.AddLink(ui.Link{Group: ui.GroupPortals, Title: config.Name, Path: p.Path()})
	return p
}

// withParts adds the shared templates to a portal's own.
type withParts struct{ fs.FS }

func (w withParts) Open(name string) (fs.File, error) {
	if strings.HasPrefix(name, "parts") {
		return parts.Open(name)
	}
	return w.FS.Open(name)
}

// below makes files appear in a folder.
type below struct {
	folder string
	files  fs.FS
}

func (b below) Open(name string) (fs.File, error) {
	return b.files.Open(strings.TrimPrefix(name, b.folder))
}

// Path returns the address of a portal page, relative to the document's base.
func (p *Portal) Path(parts ...string) string {
	return path.Join("portals", p.provider, path.Join(parts...))
}

// Get serves a page, which says that it is a simulation.
func (p *Portal) Get(route string, show func(*ui.Request) (ui.View, error)) {
	p.pages.Get(p.Path(route), func(r *ui.Request) (ui.View, error) {
		view, err := show(r)
		view.Lead = p.title + ", simulated. No money moves."
		if view.Title == "" {
			view.Lead = "A simulation, and not the provider's own site. No money moves."
		}
		view.Title, view.Tabs = cmp.Or(view.Title, p.title), p.tabs
		view.Styles = []string{p.Path("parts/portal.css")}
		return view, err
	})
}

// Post takes a form.
func (p *Portal) Post(route string, submit func(*ui.Request) (ui.Result, error)) {
	p.pages.Post(p.Path(route), submit)
}
