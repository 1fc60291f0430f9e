package control_test

import (
	"fmt"
	"net/http"
	"sync/atomic"
	"testing"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/sandboxtest"
)

func statuses(d model.PaymentDetail) (all []string) {
	for _, c := range d.Callbacks {
		all = append(all, fmt.Sprint(c.State, " ", c.Status, " ", c.Attempts))
	}
	return all
}

func TestRetryAction(t *testing.T) {
	demo := start(t)
	demo.Patch(`{"callbacks":{"retries":["1h"]}}`)
	merchant := sandboxtest.NewMerchant(t, nil)
	demo.Rule(model.Rule{Kind: model.RuleFault, Provider: "inbank", Target: "callbacks", Fault: model.Fault{Drop: true}, Times: 1})
	id := demo.create(t, "x", merchant.URL)
	demo.Act(id, "complete", "approve")
	same(t, statuses(demo.Settle(id)), []string{"granted retrying 1", "completed queued 0"})
	demo.Act(id, "retry")
	same(t, statuses(demo.Settle(id)), []string{"granted delivered 2", "completed delivered 1"})
}

func TestHoldResendAndDiscard(t *testing.T) {
	demo := start(t)
	merchant := sandboxtest.NewMerchant(t, nil)
	release := demo.Rule(model.Rule{Kind: model.RuleHold, Provider: "inbank", Reference: "not used yet"})
	held := demo.create(t, "not used yet", merchant.URL)
	discarded := demo.create(t, "not used yet", merchant.URL)
	free := demo.create(t, "x", merchant.URL)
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
