package inbank

import (
	"net/http"
	"regexp"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/openapi"
)

func newAPI(spec *openapi.Spec, e *engine.Engine) *gateway.API {
	create := gateway.Route{Tolerate: tolerateSession, Handle: createSession}
	api := &gateway.API{
		Provider: name, Prefix: "/partner/", Spec: spec,
		Authenticate: authenticate,
		Identify:     func(r *http.Request) *engine.Account { return accountOf(e, r) },
		Refuse:       errorReply,
		LeftOut: []gateway.LeftOut{
			{Path: regexp.MustCompile(`^/partner/v[23]/shops/[^/]+/applications(/|$)`), Name: "Inbank's Direct API"},
			{Path: regexp.MustCompile(`^/partner/.*/contracts/[^/]+/(change[-_]options|versions|[a-z_-]*withdrawal)(/|$)`),
				Name: "Inbank's partial returns and full refunds"},
		},
		Routes: map[string]gateway.Route{
			"ping":              gateway.Stateless(ping),
			"readProductV2":     gateway.Stateless(readProducts),
			"readProductsV3":    gateway.Stateless(readProducts),
			"calculateCreditV2": gateway.Stateless(calculateCredit),
			"calculateCreditV3": gateway.Stateless(calculateCredit),
			"readConditions":    gateway.Stateless(readConditions),
			"calculateRental":   gateway.Stateless(calculateRental),

			"createSessionV2": create,
			"createSessionV3": create,
			"readSessionV2":   gateway.InTx(readSession),
			"readSessionV3":   gateway.InTx(readSession),

			"readContractV2":    onContract(readContract),
			"readContractV3":    onContract(readContract),
			"approveContractV2": onContract(approveContract),
			"approveContractV3": onContract(approveContract),
			"activateRental":    onContract(approveContract),
			"cancelContractV2":  onContract(cancelContract),
			"cancelContractV3":  onContract(cancelContract),
			"identifyAsset":     gateway.InTx(identifyAsset),
			"identifyRental":    onContract(identifyRental),
		},
	}
	for id, route := range api.Routes {
		api.Routes[id] = tolerant(route)
	}
	return api
}

func ping(*gateway.Call) (gateway.Reply, error) { return ok(object{"response": "pong"}) }

func ok(body any) (gateway.Reply, error) {
	return gateway.Reply{Status: http.StatusOK, JSON: body}, nil
}

// timestamp writes a time as the guide's samples do, or null if it is not set.
func timestamp(t time.Time) any {
	if t.IsZero() {
		return nil
	}
	return t.In(time.FixedZone("", 2*60*60)).Format(time.RFC3339)
}

func notFound(code, format string, args ...any) *gateway.Refusal {
	return gateway.Refuse(http.StatusNotFound, model.CauseNotFound, code, format, args...)
}

// orNull writes null for what has not been assigned.
func orNull[T comparable](value T) any {
	if value == *new(T) {
		return nil
	}
	return value
}
