// Package gateway handles every call to a provider's API in the same steps:
// authenticate, validate, run one transaction, log, and respond.
package gateway

import (
	"fmt"
	"net/http"
	"runtime"
	"strings"
	"sync"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/jsontree"
	"paysandbox/internal/sim/openapi"
	"paysandbox/internal/sim/requestlog"
)

// Gateway serves the APIs of all providers.
type Gateway struct {
	Engine *engine.Engine
	Log    *requestlog.Log
	// PublicURL is where browsers reach the sandbox. If it is empty, the host that
	// the caller used is assumed to work for browsers too.
	PublicURL string

	apis   []*API
	parser jsontree.Parser
	pauses sync.Map // of *Pause, by payment
}

// API is one provider's routes, and what it does in its own way.
type API struct {
	Provider string
	Prefix   string // of all its paths
	Spec     *openapi.Spec
	Routes   map[string]Route // by operation id
	LeftOut  []LeftOut

	// Authenticate sets call.Account, or returns a Refusal. With a refusal it
	// sets the account too if it can tell whose the call is.
	Authenticate func(*Call) error
	// Admit, if set, runs in the call's transaction before its work, and may
	// refuse it. What it stores, such as a nonce, stays even if the work fails.
	Admit func(*Call, *engine.Tx) error
	// Identify finds the account of a call that cannot be authenticated, or returns nil.
	Identify func(*http.Request) *engine.Account
	// Refuse puts a refusal into the provider's error shape. call.Operation is
	// nil for an unknown route.
	Refuse func(*Call, *Refusal) Reply
	// Sign is nil unless responses are signed. call.Account may be nil.
	Sign func(call *Call, response *model.Message, badly bool)
}

// Route answers one operation.
type Route struct {
	// Tolerate, if set, may rewrite call.JSON before it is validated.
	Tolerate func(*Call)
	// Handle does what needs no transaction, and returns the rest. It runs for
	// an invalid request too, so that it can add the faults that a schema cannot
	// find. Whatever it does, such a request is refused and changes nothing.
	Handle func(*Call) (Work, error)
}

// Work is the part of a call that runs in a transaction. If it returns an
// error, all that it did is taken back.
type Work func(*engine.Tx) (Reply, error)

// InTx is the Route of a handler that has no work to do beforehand.
func InTx(handle func(*Call, *engine.Tx) (Reply, error)) Route {
	return Route{Handle: func(call *Call) (Work, error) {
		return func(tx *engine.Tx) (Reply, error) { return handle(call, tx) }, nil
	}}
}

// Stateless is the Route of a handler that needs only the account's settings.
func Stateless(handle func(*Call) (Reply, error)) Route {
	return Route{Handle: func(call *Call) (Work, error) {
		reply, err := handle(call)
		return func(*engine.Tx) (Reply, error) { return reply, nil }, err
	}}
}

// Reply is a response before it is encoded.
type Reply struct {
	Status int
	JSON   any    // nil for no body
	Text   string // a plain-text body, instead of JSON
	Header http.Header
}

// Mount routes every operation of an API. Call it before serving.
func (g *Gateway) Mount(router *mux.Router, api *API) error {
	if len(api.Routes) != len(api.Spec.Operations) {
		return fmt.Errorf("%s has %d routes for %d operations", api.Provider, len(api.Routes), len(api.Spec.Operations))
	}
	// By default mux matches the decoded path, where a %2F splits a parameter.
	router = router.NewRoute().Subrouter().UseEncodedPath()
	for _, op := range api.Spec.Operations {
		route, ok := api.Routes[op.ID]
		if !ok {
			return fmt.Errorf("%s has no route for the operation %s", api.Provider, op.ID)
		}
		matched := router.MatcherFunc(resembles(op.Path)).Methods(op.Method).Path(op.Path)
		matched.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			// Yield, or a busy connection keeps its core for request after request
			// while others wait, which doubles the slowest answers under load.
			runtime.Gosched()
			g.newCall(api, op, r).serve(w, route)
		})
	}
	g.apis = append(g.apis, api)
	return nil
}

// resembles compares a path's fixed ends, which spares mux a regular expression
// for each route that does not match.
func resembles(template string) mux.MatcherFunc {
	start, _, _ := strings.Cut(template, "{")
	end := template[strings.LastIndexByte(template, '}')+1:]
	return func(r *http.Request, _ *mux.RouteMatch) bool {
		return strings.HasSuffix(r.URL.Path, end) && strings.HasPrefix(r.URL.Path, start)
	}
}

// Spec returns a provider's OpenAPI file, or nil if there is no such provider.
func (g *Gateway) Spec(provider string) []byte {
	for _, api := range g.apis {
		if api.Provider == provider {
			return api.Spec.Source
		}
	}
	return nil
}
