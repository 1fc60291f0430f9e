package lacent

import (
	"net/http"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/openapi"
)

const roleHealth = "health"

type object = map[string]any

func newAPI(spec *openapi.Spec, e *engine.Engine) *gateway.API {
	return &gateway.API{
		Provider: name, Prefix: "/merchant-api/", Spec: spec,
		Authenticate: authenticate,
		Admit:        spendNonce,
		Identify:     func(r *http.Request) *engine.Account { return accountOf(e, r) },
		Refuse:       errorReply,
		Sign:         signResponse,
		Routes: map[string]gateway.Route{
			"requestOnlinePayment":  withBody(requestOnline),
			"requestOfflinePayment": withBody(requestOffline),
			"requestRefund":         withBody(requestRefund),
			"readStatus":            gateway.InTx(readStatus),
			"checkHealth":           gateway.Stateless(checkHealth),
		},
	}
}

// withBody reads the body before the transaction starts. It refuses an invalid
// one only inside the transaction, so that the request's nonce is still spent.
func withBody[T any](handle func(*gateway.Call, *engine.Tx, *T) (gateway.Reply, error)) gateway.Route {
	return gateway.Route{Tolerate: tolerate, Handle: func(call *gateway.Call) (gateway.Work, error) {
		checkValues(call)
		request := new(T)
		invalid := call.Decode(request)
		return func(tx *engine.Tx) (gateway.Reply, error) {
			if invalid != nil {
				return gateway.Reply{}, invalid
			}
			return handle(call, tx, request)
		}, nil
	}}
}

func ok(body any) (gateway.Reply, error) {
	return gateway.Reply{Status: http.StatusOK, JSON: body}, nil
}

// find loads the payment request that a call is about.
func find(call *gateway.Call, tx *engine.Tx, id string) (*payment, error) {
	p, err := load(tx, id)
	if err != nil {
		return nil, gateway.Refuse(http.StatusNotFound, model.CauseNotFound, "",
			"this merchant has no such payment request: %v", err)
	}
	call.About(tx, &p.Payment)
	return p, nil
}

func checkHealth(call *gateway.Call) (gateway.Reply, error) {
	if health := settingsOf(call.Account).Health; health != healthy {
		return gateway.Reply{Status: http.StatusServiceUnavailable, Text: health}, nil
	}
	return gateway.Reply{Status: http.StatusOK, Text: healthy}, nil
}
