// Package api serves EveryPay's API, which openapi.yaml describes.
package api

import (
	"cmp"
	"net/http"

	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/openapi"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

type object = map[string]any

// New returns the routes, for the gateway to mount.
func New(e *engine.Engine, spec *openapi.Spec) *gateway.API {
	return &gateway.API{
		Provider: settings.Provider, Prefix: "/api/", Spec: spec, Authenticate: authenticate, Refuse: errorReply,
		Identify: func(r *http.Request) *engine.Account { return accountOf(e, r) },
		Routes: map[string]gateway.Route{
			"readPaymentV3": gateway.InTx(readPayment), "readPaymentV4": gateway.InTx(readPayment),
		},
	}
}

// errorReply has the three shapes of recorded traffic. The code is made up.
func errorReply(_ *gateway.Call, r *gateway.Refusal) gateway.Reply {
	status := cmp.Or(r.Status, http.StatusBadRequest)
	switch status {
	case http.StatusUnauthorized:
		return gateway.Reply{Status: status}
	case http.StatusNotFound:
		return gateway.Reply{Status: status, JSON: object{"status": status, "error": "Not Found"}}
	}
	message := cmp.Or(http.StatusText(status), "Error")
	return gateway.Reply{Status: status, JSON: object{"error": payment.Error{Code: 4999, Message: message}}}
}
