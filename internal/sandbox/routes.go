package sandbox

import (
	"net/http"
	"strings"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/sandbox/control"
	"paysandbox/internal/sandbox/dashboard"
	"paysandbox/internal/sim"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/requestlog"
	"paysandbox/internal/sim/ui"
)

// Site is what a program can add its own routes to.
type Site struct {
	URL      string      // the sandbox's address on this machine
	UI       *ui.Kit     // pages behind the token
	Public   *mux.Router // routes that shops and shoppers reach
	Steering *mux.Router // the routes behind the token, those of UI included
}

// routes builds two routers. The public one serves shops and shoppers. The
// steering one serves the control API and the dashboard.
func (s *Server) routes(config Config, url string, simulators []sim.Simulator) (http.Handler, error) {
	gate := &gateway.Gateway{Engine: s.engine, Log: &requestlog.Log{}, PublicURL: config.PublicURL}

	// Cleaning a path would redirect, and so turn a POST into a GET. A hint
	// about the doubled slash helps more.
	public, steering := mux.NewRouter().SkipClean(true), mux.NewRouter().SkipClean(true)
	api := &control.API{Engine: s.engine, Gateway: gate, Closing: s.closing, CA: s.ca}
	api.Mount(steering.PathPrefix(control.Prefix).Subrouter())
	kit := ui.New(s.closing, steering, gate)
	kit.HasToken = s.token != ""
	kit.Configured = s.configured
	steering.Use(kit.RefreshAfterWrites)
	dashboard.Mount(kit, steering, simulators)
	for _, simulator := range simulators {
		own := steering.PathPrefix(control.Prefix + "/v1/" + simulator.Info().Name).Subrouter()
		host := sim.Host{Engine: s.engine, Gateway: gate, Public: public, Control: own, UI: kit}
		if err := simulator.Mount(host); err != nil {
			return nil, err
		}
	}
	if config.Extend != nil {
		if err := config.Extend(Site{URL: url, UI: kit, Public: public, Steering: steering}); err != nil {
			return nil, err
		}
	}

	onUnrouted(steering, func(w http.ResponseWriter, r *http.Request) { unrouted(w, r, steering) })
	onUnrouted(public, func(w http.ResponseWriter, r *http.Request) {
		if !gate.Unrouted(w, r) {
			unrouted(w, r, public)
		}
	})
	return s.dispatch(config, public, steering)
}

func onUnrouted(router *mux.Router, handler http.HandlerFunc) {
	router.NotFoundHandler, router.MethodNotAllowedHandler = handler, handler
}

// unrouted answers a request that is neither routed nor meant for a provider's API.
func unrouted(w http.ResponseWriter, r *http.Request, router *mux.Router) {
	var allowed []string
	for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete} {
		other := r.Clone(r.Context())
		other.Method = method
		var match mux.RouteMatch
		if router.Match(other, &match) && match.MatchErr == nil {
			allowed = append(allowed, method)
		}
	}
	problem := model.NewProblem(http.StatusNotFound,
		"there is no route %.200s; %s/openapi.yaml describes the control API, and %[2]s/openapi/PROVIDER.yaml each provider's",
		r.URL.Path, control.Prefix)
	if len(allowed) > 0 {
		problem = model.NewProblem(http.StatusMethodNotAllowed,
			"%.200s takes %s, not %s", r.URL.Path, strings.Join(allowed, " or "), r.Method)
		w.Header().Set("Allow", strings.Join(allowed, ", "))
	}
	w.Header().Set(gateway.HintHeader, gateway.HeaderText(problem.Detail))
	rest.WriteError(w, problem)
}
