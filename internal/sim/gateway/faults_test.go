package gateway_test

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"
	"testing/fstest"
	"testing/synctest"
	"time"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/openapi"
	"paysandbox/internal/sim/requestlog"
	"paysandbox/internal/sim/store"
)

// bank is a provider with one operation, which opens a payment.
type bank struct{ engine.Provider }

func (bank) Info() engine.Info {
	return engine.Info{Name: "bank", Defaults: []byte("{}"), Faults: []string{"open", "create", "status"}, SignsResponses: true}
}
func (b bank) ParseSettings(json.RawMessage) (engine.Settings, error) { return b, nil }
func (bank) LookupKeys() []string                                     { return nil }

func openPayment(call *gateway.Call, tx *engine.Tx) (gateway.Reply, error) {
	var r engine.Record[int]
	r.ID, r.Provider, r.Reference = tx.IDs.UUID(), "bank", call.Vars["reference"]
	if err := engine.Open(tx, &r); err != nil {
		return gateway.Reply{}, err
	}
	call.About(tx, &r.Payment)
	if r.Reference == "bad" {
		return gateway.Reply{}, model.Conflict("that cannot be paid")
	}
	return gateway.Reply{Status: http.StatusCreated}, nil
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func mountBank(t *testing.T, router *mux.Router) *gateway.Gateway {
	const spec = `{"openapi": "3.0.3", "paths": {"/{reference}": {"post": {"operationId": "open", "x-role": "create"}}}}`
	e := must(engine.New(engine.Config{
		Store: &store.Memory{}, Providers: []engine.Provider{bank{}}, Logger: slog.New(slog.DiscardHandler), Now: time.Now,
	}))
	g := &gateway.Gateway{Engine: e, Log: &requestlog.Log{}}
	err := g.Mount(router, &gateway.API{
		Provider: "bank",
		Spec:     must(openapi.LoadFS(fstest.MapFS{"openapi.yaml": {Data: []byte(spec)}})),
		Routes:   map[string]gateway.Route{"open": gateway.InTx(openPayment)},
		Authenticate: func(call *gateway.Call) (err error) {
			call.Account, err = e.Account(model.DefaultAccount)
			return err
		},
		Refuse: func(_ *gateway.Call, r *gateway.Refusal) gateway.Reply { return gateway.Reply{Status: r.Status} },
		Sign:   func(_ *gateway.Call, m *model.Message, badly bool) { m.Header.Set("Badly-Signed", fmt.Sprint(badly)) },
	})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// result is what came of one call.
type result struct {
	status      int // 0 if the connection was dropped
	badlySigned bool
	took        time.Duration
	stored      bool   // the call took effect
	cause       string // in the request log
	ruleLeft    bool
}

func (r *result) call(router http.Handler, reference string) {
	start := time.Now()
	defer func() {
		r.took = time.Since(start)
		if thrown := recover(); thrown != nil && thrown != any(http.ErrAbortHandler) {
			panic(thrown)
		}
	}()
	answer := httptest.NewRecorder()
	router.ServeHTTP(answer, httptest.NewRequest(http.MethodPost, "/"+reference, nil))
	r.status, r.badlySigned = answer.Code, answer.Header().Get("Badly-Signed") == "true"
}

func TestFaults(t *testing.T) {
	type fault = model.Fault
	const injected, minute = model.CauseInjected, model.Duration(time.Minute)
	untouched := result{status: 201, stored: true, ruleLeft: true}
	for name, c := range map[string]struct {
		fault             fault
		target, reference string // of the rule
		order             string // the reference of the call
		want              result
	}{
		"status":          {fault{Status: 401}, "", "", "x", result{status: 401, cause: injected}},
		"drop":            {fault{Drop: true}, "open", "", "x", result{cause: injected}},
		"commit, status":  {fault{Commit: true, Status: 502}, "create", "", "x", result{status: 502, stored: true, cause: injected}},
		"commit, drop":    {fault{Commit: true, Drop: true}, "", "x", "x", result{stored: true, cause: injected}},
		"delay":           {fault{Delay: minute}, "", "", "x", result{status: 201, took: time.Minute, stored: true}},
		"delay, status":   {fault{Delay: minute, Status: 503}, "", "", "x", result{status: 503, took: time.Minute, cause: injected}},
		"bad signature":   {fault{BadSignature: true}, "", "", "x", result{status: 201, badlySigned: true, stored: true}},
		"other target":    {fault{Status: 500}, "status", "", "x", untouched},
		"other reference": {fault{Status: 500}, "", "y", "x", untouched},
		"refused anyway":  {fault{Status: 500}, "", "", "bad", result{status: 409, cause: model.CauseState, ruleLeft: true}},
	} {
		synctest.Test(t, func(t *testing.T) {
			router := mux.NewRouter()
			g := mountBank(t, router)
			must(g.Engine.AddRule(model.Rule{
				Kind: model.RuleFault, Provider: "bank", Target: c.target, Reference: c.reference, Fault: c.fault, Times: 1,
			}))
			var got result
			got.call(router, c.order)
			logged := g.Log.List(requestlog.Query{Limit: 1}).Requests[0]
			got.cause = logged.Cause
			got.stored = len(must(g.Engine.Payments(engine.PaymentQuery{Limit: 1})).Payments) == 1
			got.ruleLeft = len(must(g.Engine.Rules(model.RuleFault, ""))) == 1
			if got != c.want {
				t.Errorf("%s: got %+v, want %+v", name, got, c.want)
			}
			if logged.Exchange.Millis != float64(got.took.Milliseconds()) || logged.Injected == got.ruleLeft {
				t.Errorf("%s: the log says %v ms, and injected is %t", name, logged.Exchange.Millis, logged.Injected)
			}
		})
	}
}
