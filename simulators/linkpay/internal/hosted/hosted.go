// Package hosted serves the pages that a payer sees: a link's form, the card
// page, 3-D Secure, the receipt, and the page of a subscription.
package hosted

import (
	"embed"
	"net/http"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/gateway"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

//go:embed pages messages
var files embed.FS

// NewSite returns the templates and their translations.
func NewSite() *checkout.Site { return checkout.NewSite("LinkPay", "#1f6f43", files) }

type pages struct {
	sim.Host
	processor *payment.Processor
}

// Mount serves the pages.
func Mount(host sim.Host, processor *payment.Processor) {
	p := pages{host, processor}
	methods := []string{http.MethodGet, http.MethodHead, http.MethodPost}
	route := func(path string, serve http.HandlerFunc) {
		host.Public.Methods(methods...).Path(payment.PagesPath + path).Handler(serve)
	}
	route("", p.serveLink)
	route("/{token}", p.serveLink)
	route("/{token}/{reference}", p.serveAttempt)
	flow := checkout.Flow{Provider: settings.Provider, Show: showSubscription, Submit: submitSubscription}
	processor.Site.Mount(host.Public, host.Engine, flow)
}

func steps() []string { return []string{"Details", "Card", "Confirmation"} }

// refusalPage leaves the hint out where nothing is wrong with the shop, as with a link that has been paid.
func refusalPage(r *gateway.Refusal, locale, shopURL string) checkout.Outcome {
	problem := checkout.Problem{Status: r.Status, Locale: locale, Title: r.Code, ShopURL: shopURL}
	if r.Cause != model.CauseState {
		problem.Detail = r.Hint
	}
	return problem.Outcome()
}
