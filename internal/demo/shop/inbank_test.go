package shop_test

import (
	"net/http"
	"path"
	"slices"
	"strings"
	"testing"

	"paysandbox/internal/api/model"
	"paysandbox/internal/demo/shop"
	"paysandbox/internal/test/sandboxtest"
)

func TestEveryStyleRentsThroughInbank(t *testing.T) {
	t.Parallel()
	shared := sandboxtest.Start(t)
	// These change the amount, the keys or the pace, and have tests of their own.
	others := []string{"estonian", "open-keys", "fixed-price", "rate-limited"}
	for _, style := range shop.Styles() {
		if slices.Contains(others, style) {
			continue
		}
		t.Run(style, func(t *testing.T) {
			t.Parallel()
			sandbox, shop := shared.For(t), startShop(t, shop.Config{SandboxURL: shared.URL, Style: style})
			id, checkout := shop.create(`{"provider":"inbank","amount":149995}`)
			session := path.Base(checkout)
			// The first status query fails, so the callback or the queue has to retry.
			sandbox.Rule(model.Rule{
				Kind: model.RuleFault, Payment: session, Target: model.RoleStatus, Times: 1,
				Fault: model.Fault{Status: http.StatusInternalServerError},
			})
			sandbox.Act(session, "complete")
			shop.await(id, orderState{Status: "paid", Fulfilments: 1})

			payment := sandbox.Settle(session)
			if payment.Amount != 149995 || payment.State != "completed" {
				t.Errorf("Inbank has %d cents, %s", payment.Amount, payment.State)
			}
			for _, event := range payment.Timeline {
				if event.Kind == model.EventWarning {
					t.Errorf("the sandbox had to tolerate: %s", event.Summary)
				}
			}
		})
	}
}

func TestADeclinedOrderCanBeTriedAgain(t *testing.T) {
	t.Parallel()
	sandbox := sandboxtest.Start(t)
	shop := startShop(t, shop.Config{SandboxURL: sandbox.URL, Style: "retry-declined"})
	id, checkout := shop.create(`{"provider":"inbank","amount":2000}`)
	sandbox.Act(path.Base(checkout), "decline")
	sandbox.Settle(path.Base(checkout))

	if status, page := shop.do(http.MethodPost, "/order/"+id+"/retry", ""); status != http.StatusOK {
		t.Fatalf("trying again answered %d: %s", status, page)
	}
	newest := sandbox.Do(http.MethodGet, "/_sandbox/v1/payments", nil).Get("payments.0.id").String()
	sandbox.Act(newest, "complete")
	shop.await(id, orderState{Status: "paid", Fulfilments: 1})
}

func TestCheckoutShowsTheMonthlyPayment(t *testing.T) {
	t.Parallel()
	shop := startShop(t, shop.Config{SandboxURL: sandboxtest.Start(t).URL})
	if _, page := shop.do(http.MethodGet, "/checkout/phone", ""); !strings.Contains(page, " a month for 24 months") {
		t.Errorf("no monthly payment in:\n%s", page)
	}
}
