// Package tour is the demo for people who look rather than read: the demo shop
// in a frame, beside a diagram and captions.
//
// Nothing is recorded beforehand. The page's script presses the real buttons in
// the frame, and the diagram is drawn from the sandbox's timelines and the shop's
// orders. So the presenter can take the mouse at any point. What the providers would
// do by themselves is held back, and let through one slide at a time.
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

//go:embed tour.html on-the-way.html show
var files embed.FS

type tour struct {
	site   sandbox.Site
	engine *engine.Engine

	mu   sync.Mutex
	runs []*run // the least recently used comes first
}

// Mount adds the demo to a sandbox. The shops are served on the sandbox's own
// port, since a script reaches only into a frame of its own origin.
func Mount(site sandbox.Site) error {
	t := &tour{site: site, engine: site.UI.Engine}
	site.UI.AddLink(ui.Link{Group: ui.GroupTools, Title: "Demo", Path: pagePath})
	pages := site.UI.Pages(files, nil, "tour.html")
	pages.Static("show", files)
	pages.Get(pagePath, t.show)
	pages.Post(pagePath, t.start)
	pages.Post(pagePath+"/switch", t.onRun(t.switchBug))
	pages.Post(pagePath+"/provider-action", t.onRun(t.providerAction))

	site.Steering.Use(t.leaveEndedStories)
	site.Public.PathPrefix(shopPath).HandlerFunc(t.serveShop)
	site.Public.Path("/" + shortcut).Methods(http.MethodGet).HandlerFunc(redirectToTour)
	return t.deleteOldAccounts()
}

func redirectToTour(w http.ResponseWriter, _ *http.Request) {
	// The location is relative, to keep a proxy's path prefix.
	w.Header().Set("Location", "."+ui.Prefix+model.DefaultAccount+"/"+pagePath)
	w.WriteHeader(http.StatusSeeOther)
}

// leaveEndedStories leads back to the list from a story whose account is gone, after
// a restart or because newer stories have taken its place.
func (t *tour) leaveEndedStories(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		account, page, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, ui.Prefix), "/")
		if r.Method == http.MethodGet && page == pagePath && strings.HasPrefix(account, accountPrefix) {
			if _, err := t.engine.Account(account); err != nil {
				w.Header().Set("Location", "../"+model.DefaultAccount+"/"+pagePath+"?over=1")
				w.WriteHeader(http.StatusSeeOther)
				return
			}
		}
		next.ServeHTTP(w, r)
	})
}

// Link turns the link to the dashboard, which may sign in, into one to the demo.
func Link(dashboard string) string {
	if strings.Contains(dashboard, "?") {
		return dashboard + "&next=" + shortcut
	}
	return dashboard + shortcut
}

func (t *tour) serveShop(w http.ResponseWriter, r *http.Request) {
	account, page, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, shopPath), "/")
	provider, _, isReturn := strings.Cut(page, "/return/")
	switch run := t.find(account); {
	case run == nil:
		http.Error(w, "This story is over, and its shop has closed. Pick a story to start again.", http.StatusNotFound)
	case isReturn:
		t.serveReturn(w, r, run, provider)
	default:
		run.shop.ServeHTTP(w, r)
	}
}
