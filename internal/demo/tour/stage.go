// Package tour is the demo for people who look rather than read: the demo shop
// in a frame, beside a diagram and captions.
//
// Nothing is recorded beforehand. The page's script presses the real buttons in
// the frame, and the diagram is told from the sandbox's timelines and the shop's
// orders. So the presenter can take the mouse at any point.
package tour

import (
	"embed"
	"net/http"
	"strings"
	"sync"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sandbox"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ui"
)

const (
	shortcut = "demo"        // at the sandbox's root
	pagePath = "stories"     // below an account's pages
	shopPath = "/demo-shop/" // and then a run's account
)

//go:embed stage.html show
var files embed.FS

type stage struct {
	site   sandbox.Site
	engine *engine.Engine

	mu   sync.Mutex
	runs []*run // the one that was used last stands last
}

// Mount adds the demo to a sandbox. The shops are served on the sandbox's own
// port, since a script reaches only into a frame of its own origin.
func Mount(site sandbox.Site) error {
	s := &stage{site: site, engine: site.UI.Engine}
	site.UI.AddLink(ui.Link{Group: ui.GroupTools, Title: "Demo", Path: pagePath})
	pages := site.UI.Pages(files, nil, "stage.html")
	pages.Static("show", files)
	pages.Get(pagePath, s.show)
	pages.Post(pagePath, s.start)
	pages.Post(pagePath+"/switch", s.onRun(s.throwSwitch))
	pages.Post(pagePath+"/backstage", s.onRun(s.backstage))

	site.Public.PathPrefix(shopPath).HandlerFunc(s.serveShop)
	site.Public.Path("/" + shortcut).Methods(http.MethodGet).HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		// Relative, to keep a proxy's path prefix.
		w.Header().Set("Location", "."+ui.Prefix+model.DefaultAccount+"/"+pagePath)
		w.WriteHeader(http.StatusSeeOther)
	})
	return s.sweep()
}

// Link turns the link to the dashboard, which may sign in, into one to the demo.
func Link(dashboard string) string {
	if strings.Contains(dashboard, "?") {
		return dashboard + "&next=" + shortcut
	}
	return dashboard + shortcut
}

func (s *stage) serveShop(w http.ResponseWriter, r *http.Request) {
	account, _, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, shopPath), "/")
	if run := s.find(account); run != nil {
		run.shop.ServeHTTP(w, r)
		return
	}
	http.Error(w, "This story is over, and its shop has closed. Pick a story to start again.", http.StatusNotFound)
}
