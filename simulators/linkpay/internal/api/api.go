// Package api serves EveryPay's API, which openapi.yaml describes.
package api

import (
	"net/http"
	"regexp"
	"strings"

	"paysandbox/internal/sim"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/openapi"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

type object = map[string]any

// Mount serves the API, and the icons that it refers to.
func Mount(host sim.Host, spec *openapi.Spec, processor *payment.Processor) error {
	creator := creator{processor}
	routes := map[string]gateway.Route{"chargeV4": post(creator.charge)}
	for name, route := range map[string]gateway.Route{
		"oneoff":                post(creator.oneOff),
		"cit":                   post(creator.withStoredCard(payment.RouteCIT)),
		"mit":                   post(creator.withStoredCard(payment.RouteMIT)),
		"refund":                post(refund),
		"capture":               post(capture),
		"void":                  post(void),
		"readPayment":           gateway.InTx(readPayment),
		"readPaymentWithSlash":  gateway.InTx(readPayment),
		"readProcessingAccount": gateway.Stateless(readProcessingAccount),
		"listShops":             gateway.Stateless(listShops),
		"readShop":              gateway.Stateless(readShop),
	} {
		routes[name+"V3"] = route
		routes[name+"V4"] = route
	}
	host.Public.Methods(http.MethodGet, http.MethodHead).Path(iconsPath + "{name:card|bank}.svg").HandlerFunc(serveIcon)
	return host.Gateway.Mount(host.Public, &gateway.API{
		Provider: settings.Provider, Prefix: "/api/", Spec: spec, Routes: routes,
		Authenticate: authenticate, Admit: admit, Refuse: errorReply, LeftOut: leftOut(),
		Identify: func(r *http.Request) *engine.Account { return accountOf(host.Engine, r) },
	})
}

func leftOut() []gateway.LeftOut {
	part := func(path, name string) gateway.LeftOut {
		return gateway.LeftOut{Path: regexp.MustCompile("^" + path + "(/|$)"), Name: name}
	}
	const api = "/api/v[34]/"
	return []gateway.LeftOut{
		part("/transactions", "EveryPay's retired form gateway"),
		part(api+"google_pay", "Google Pay"),
		part(api+"mobile_payments", "EveryPay's payments within an app"),
		part(api+"payments/credit", "EveryPay's credit payments"),
		part(api+"(agreements|tokens)", "EveryPay's management of agreements and tokens"),
	}
}

func post(handle func(*gateway.Call, *engine.Tx) (gateway.Reply, error)) gateway.Route {
	route := gateway.InTx(handle)
	route.Tolerate = tolerate
	return route
}

func isV4(call *gateway.Call) bool { return strings.HasSuffix(call.Operation.ID, "V4") }
