package control_test

import (
	"fmt"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/sandboxtest"
)

func attempts(d model.PaymentDetail) (events []model.Event) {
	for _, event := range d.Timeline {
		if event.Kind == model.EventCallback {
			events = append(events, event)
		}
	}
	return events
}

func statuses(d model.PaymentDetail) (all []string) {
	for _, c := range d.Callbacks {
		all = append(all, fmt.Sprint(c.State, " ", c.Status, " ", c.Attempts))
	}
	return all
}

func TestRetriesKeepTheirScheduleAndOrder(t *testing.T) {
	demo := start(t)
	elsewhere := sandboxtest.NewMerchant(t, nil)
	merchant := sandboxtest.NewMerchant(t, func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, elsewhere.URL, http.StatusTemporaryRedirect)
	})
	id := demo.create(t, "x", merchant.URL)
	demo.Act(id, "complete", "approve")
	demo.Advance("146h") // all of the first callback's retries, and the second's first three

	detail := demo.Payment(id)
	same(t, statuses(detail), []string{"granted abandoned 7", "completed retrying 3"})
	var gaps []time.Duration
	events := attempts(detail)
	for i := 2; i < 7; i++ {
		gaps = append(gaps, events[i].At.Sub(events[i-1].At).Truncate(time.Minute))
	}
	same(t, gaps, []time.Duration{5 * time.Minute, time.Hour, 24 * time.Hour, 48 * time.Hour, 72 * time.Hour})
	same(t, len(elsewhere.Received()), 0)
}

func TestFirstRetryComesByItself(t *testing.T) {
	demo := start(t)
	merchant := sandboxtest.NewMerchant(t, nil)
	id := demo.create(t, "x", merchant.URL)
	demo.Rule(model.Rule{Kind: model.RuleFault, Payment: id, Target: "callbacks", Fault: model.Fault{Drop: true}, Times: 1})
	demo.Act(id, "complete")
	events := attempts(demo.Await(id, func(d model.PaymentDetail) bool { return !d.Callbacks[0].Open() }))
	if len(events) != 2 || !events[0].Injected || string(events[0].Exchange.Request.Body) == string(events[1].Exchange.Request.Body) {
		t.Errorf("want a lost answer, and then a retry with a new signature; got %+v", events)
	}
}

func TestRetryAction(t *testing.T) {
	demo := start(t)
	demo.Patch(`{"callbacks":{"timeout":"50ms","retries":["1h"]}}`)
	var answers atomic.Bool
	merchant := sandboxtest.NewMerchant(t, func(_ http.ResponseWriter, r *http.Request) {
		if !answers.Load() {
			<-r.Context().Done()
		}
	})
	id := demo.create(t, "x", merchant.URL)
	demo.Act(id, "complete", "approve")
	waiting := demo.Settle(id)
	same(t, statuses(waiting), []string{"granted retrying 1", "completed queued 0"})
	same(t, attempts(waiting)[0].Exchange.Error, "no answer within 50ms")

	answers.Store(true)
	demo.Patch(`{"callbacks":null}`)
	demo.Act(id, "retry")
	demo.Advance("2h")
	same(t, statuses(demo.Payment(id)), []string{"granted delivered 2", "completed delivered 1"})
}

func TestHoldResendAndDiscard(t *testing.T) {
	demo := start(t)
	merchant := sandboxtest.NewMerchant(t, nil)
	release := demo.Rule(model.Rule{Kind: model.RuleHold, Provider: "inbank", Reference: "not used yet"})
	held, discarded, free := demo.create(t, "not used yet", merchant.URL), demo.create(t, "not used yet", merchant.URL), demo.create(t, "x", merchant.URL)
	for _, id := range []string{held, discarded, free} {
		demo.Act(id, "complete", "approve")
	}
	demo.Advance("1h")
	same(t, statuses(demo.Payment(held)), []string{"granted held 0", "completed held 0"})
	same(t, len(merchant.Received()), 2)

	demo.Do(remove, "/_sandbox/v1/payments/"+discarded+"/callbacks", nil).Want(http.StatusNoContent)
	release()
	demo.Advance("1h")
	same(t, statuses(demo.Payment(held)), []string{"granted delivered 1", "completed delivered 1"})
	sent := merchant.Received()
	same(t, len(sent), 2)

	if _, err := demo.Client.Resend(t.Context(), held, 1, true); err != nil {
		t.Fatal(err)
	}
	same(t, string(merchant.Next().Body), string(sent[0].Body))
	forged := demo.Do(post, "/_sandbox/v1/payments/"+held+"/messages", `{"signature":"missing","send":true}`).Want(http.StatusOK)
	same(t, string(merchant.Next().Body), forged.Get("request.body").String())
}

func TestASlowMerchantDelaysNobodyElse(t *testing.T) {
	demo := start(t)
	demo.Patch(`{"callbacks":{"timeout":"5m"}}`)
	stuck := sandboxtest.NewMerchant(t, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	for range 80 { // more than one host's share of workers
		demo.Act(demo.create(t, "x", stuck.URL), "complete")
	}
	stuck.Next()

	// This one calls back into the API from its handler, as real shops do.
	var id atomic.Value
	lively := sandboxtest.NewMerchant(t, func(w http.ResponseWriter, _ *http.Request) {
		resp, _ := demo.Try(get, demo.sessions+"/"+id.Load().(string), nil, "Authorization", demo.bearer)
		w.WriteHeader(resp.Status)
	})
	id.Store(demo.create(t, "x", lively.URL))
	demo.Act(id.Load().(string), "complete")
	same(t, statuses(demo.Settle(id.Load().(string))), []string{"granted delivered 1"})
}
