// Package dashboard shows what happens in the sandbox, and has a button for
// what the control API can do. It knows no provider: it draws from the engine's
// descriptions and timelines.
package dashboard

import (
	"embed"
	"html/template"
	"net/http"
	"strconv"
	"time"

	"github.com/gorilla/mux"

	"paysandbox/internal/sim"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/requestlog"
	"paysandbox/internal/sim/ui"
)

//go:embed pages assets
var files embed.FS

type dashboard struct {
	engine  *engine.Engine
	gateway *gateway.Gateway
	guides  map[string]sim.Guide
	started time.Time
}

// Mount adds the dashboard's pages to the kit, and its front page to the router.
func Mount(kit *ui.Kit, router *mux.Router, simulators []sim.Simulator) {
	d := &dashboard{engine: kit.Engine, gateway: kit.Gateway, guides: map[string]sim.Guide{}, started: kit.Engine.Now()}
	for _, simulator := range simulators {
		if guide, ok := simulator.(sim.Guide); ok {
			d.guides[simulator.Info().Name] = guide
		}
	}
	kit.AddLink(ui.Link{Title: "Payments", Path: "payments"})
	kit.AddLink(ui.Link{Title: "Rejected requests", Path: "requests", Badge: d.rejectedBadge})
	kit.AddLink(ui.Link{Title: "Clock and faults", Path: "controls", Badge: d.controlsBadge})
	kit.AddLink(ui.Link{Title: "Connect a shop", Path: "connect"})

	pages := kit.Pages(files, template.FuncMap{"provider": d.title, "rule": engine.DescribeRule}, "pages/*.html")
	pages.Static("assets", files)
	router.Path("/").Methods(http.MethodGet, http.MethodHead).Handler(pages.Page(styled(d.listPayments)))
	for path, show := range map[string]func(*ui.Request) (ui.View, error){
		"": d.listPayments, "payments": d.listPayments, "payments/{id}": d.showPayment, "connect": d.showConnect,
		"requests": d.listRequests(true), "requests/all": d.listRequests(false), "controls": d.showControls,
	} {
		pages.Get(path, styled(show))
	}
	for path, submit := range map[string]func(*ui.Request) (ui.Result, error){
		"payments/{id}/act":                              d.onPayment(d.act),
		"payments/{id}/forge":                            d.onPayment(d.forge),
		"payments/{id}/discard":                          d.onPayment(d.discard),
		"payments/{id}/callbacks/{callback:[0-9]{1,18}}": d.onPayment(d.resend),
		"rules/{kind:hold|preset|fault}":                 d.addRule,
		"rules/{kind}/{id}/remove":                       d.removeRule,
		"clock":                                          d.advance,
		"reset":                                          d.reset,
	} {
		pages.Post(path, submit)
	}
}

func styled(show func(*ui.Request) (ui.View, error)) func(*ui.Request) (ui.View, error) {
	return func(r *ui.Request) (ui.View, error) {
		view, err := show(r)
		view.Styles = []string{ui.DiagramStyles, "assets/dashboard.css"}
		return view, err
	}
}

func (d *dashboard) title(provider string) string {
	info, _ := d.engine.Info(provider) // a request may have been for no provider
	return info.Title
}

func (d *dashboard) rejectedBadge(account string) string {
	if _, n := d.gateway.Log.Latest(requestlog.Query{Account: account, Rejected: true}); n > 0 {
		return strconv.Itoa(n)
	}
	return ""
}
