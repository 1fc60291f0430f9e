// Package control serves the API under /_sandbox, by which tests and tools
// steer the sandbox. openapi.yaml describes it.
package control

import (
	"context"
	_ "embed"
	"net/http"
	"strings"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/lib/version"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
)

// Prefix is where the control API is.
const Prefix = "/_sandbox"

//go:embed openapi.yaml
var document string

// API is the control API of one sandbox.
type API struct {
	Engine  *engine.Engine
	Gateway *gateway.Gateway
	// Closing ends when the sandbox starts to stop.
	Closing context.Context
	// CA is the certificate of the sandbox's own CA, in PEM, if it serves with one.
	CA []byte

	claims claims
}

// Mount adds the routes to a router for Prefix.
func (a *API) Mount(router *mux.Router) {
	const get, post, patch, remove = http.MethodGet, http.MethodPost, http.MethodPatch, http.MethodDelete
	route := func(method, path string, status int, handle rest.Handler) {
		router.Handle(path, rest.Serve(status, handle)).Methods(method)
	}
	// Tools that wait for a server ask with HEAD, which mux does not take for GET.
	router.Handle("/health", rest.Serve(http.StatusOK, a.health)).Methods(get, http.MethodHead)
	router.HandleFunc("/ca.pem", a.authority).Methods(get)
	router.HandleFunc("/openapi.yaml", a.openAPI).Methods(get)
	router.HandleFunc("/openapi/{provider}.yaml", a.openAPI).Methods(get)

	route(get, "/v1/accounts", http.StatusOK, a.listAccounts)
	route(post, "/v1/accounts", http.StatusCreated, a.createAccount)
	route(get, "/v1/accounts/{name}", http.StatusOK, a.readAccount)
	route(patch, "/v1/accounts/{name}", http.StatusOK, a.patchAccount)
	route(remove, "/v1/accounts/{name}", http.StatusNoContent, a.deleteAccount)
	router.HandleFunc("/v1/accounts/{name}/claims/{provider}", a.claim).Methods(post)
	route(post, "/v1/reset", http.StatusNoContent, a.reset)
	route(get, "/v1/clock", http.StatusOK, a.clock)
	route(post, "/v1/clock/advance", http.StatusOK, a.advance)

	route(get, "/v1/payments", http.StatusOK, a.listPayments)
	route(get, "/v1/payments/{id}", http.StatusOK, a.readPayment)
	route(get, "/v1/payments/{id}/wait", http.StatusOK, a.wait)
	route(post, "/v1/payments/{id}/actions/{action}", http.StatusOK, a.act)
	route(post, "/v1/payments/{id}/messages", http.StatusOK, a.buildMessage)
	route(remove, "/v1/payments/{id}/callbacks", http.StatusNoContent, a.discardCallbacks)
	route(post, "/v1/payments/{id}/callbacks/{callback}/resend", http.StatusOK, a.resend)
	router.HandleFunc("/v1/payments/{id}/paused-calls", a.pauseCalls).Methods(post)
	route(remove, "/v1/payments/{id}/paused-calls/{call}", http.StatusNoContent, a.resumeCall)

	for _, kind := range []string{model.RuleHold, model.RulePreset, model.RuleFault} {
		rules := rules{a.Engine, kind}
		route(get, "/v1/"+kind+"s", http.StatusOK, rules.list)
		route(post, "/v1/"+kind+"s", http.StatusCreated, rules.add)
		route(remove, "/v1/"+kind+"s/{id}", http.StatusNoContent, rules.remove)
	}

	route(get, "/v1/requests", http.StatusOK, a.listRequests)
	router.HandleFunc("/v1/events", a.streamEvents).Methods(get)
}

// IsOpen reports whether a request is for one of the routes that hold no secret
// and change nothing, and so need no token.
func IsOpen(r *http.Request) bool {
	path, ours := strings.CutPrefix(r.URL.Path, Prefix)
	return ours && (path == "/health" || path == "/ca.pem" || path == "/openapi.yaml" || strings.HasPrefix(path, "/openapi/"))
}

func (a *API) health(*http.Request) (any, error) {
	if a.Closing.Err() != nil {
		return nil, rest.Stopping()
	}
	return map[string]string{"service": "paysandbox", "status": "ready", "version": version.String()}, nil
}

func (a *API) authority(w http.ResponseWriter, _ *http.Request) {
	if a.CA == nil {
		rest.WriteError(w, model.NotFound("this sandbox has no CA: it makes one with --tls-listen, unless --tls-cert is given"))
		return
	}
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	_, _ = w.Write(a.CA) // a caller that has gone needs no answer
}

func (a *API) openAPI(w http.ResponseWriter, r *http.Request) {
	source := []byte(document)
	if provider, named := mux.Vars(r)["provider"]; named {
		source = a.Gateway.Spec(provider)
		if source == nil {
			rest.WriteError(w, model.NotFound("there is no provider %.100q", provider))
			return
		}
	}
	w.Header().Set("Content-Type", "application/yaml")
	_, _ = w.Write(source) // a caller that has gone needs no answer
}
