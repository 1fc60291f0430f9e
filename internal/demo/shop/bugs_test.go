package shop_test

import (
	"net/http"
	"path"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/demo/shop"
	"paysandbox/internal/test/sandboxtest"
)

const settledForm = "order_reference=A&payment_reference=1&payment_state=settled&amount=5.00"

func TestOnlyTheKeyBugsAcceptAGuessableKey(t *testing.T) {
	t.Parallel()
	bugOfKey := map[string]string{
		"": "empty-key", "undefined": "undefined-key", "null": "undefined-key", "None": "undefined-key",
		"0123456789abcdef": "public-id-key",
	}
	for _, bugs := range [][]string{nil, {"empty-key"}, {"undefined-key"}, {"public-id-key"}} {
		merchant := startShop(t, shop.Config{Bugs: bugs})
		merchant.create(`{"provider":"linkpay","amount":500,"reference":"A"}`)
		for key, bug := range bugOfKey {
			status, _ := merchant.do(http.MethodPost, "/linkpay/callback", signedWith(key, settledForm))
			if want := len(bugs) > 0 && bugs[0] == bug; (status == http.StatusOK) != want {
				t.Errorf("with bugs %q, the key %q got %d", bugs, key, status)
			}
		}
		merchant.want(http.StatusOK, http.MethodPost, "/linkpay/callback", signedForm(settledForm))
	}
}

func TestACallbackAheadOfTheStatusIsNotAcknowledged(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		config       shop.Config
		method, body string
	}{
		"signed":   {shop.Config{Style: "polling"}, http.MethodPost, signedForm(settledForm)},
		"unsigned": {shop.Config{Style: "waits-for-settled"}, http.MethodGet, ""},
	} {
		t.Run(name, func(t *testing.T) {
			const callback = "/linkpay/callback?payment_reference=1"
			provider := startFakeProvider(t)
			c.config.SandboxURL = provider.url
			merchant := startShop(t, c.config)
			id, _ := merchant.create(`{"provider":"linkpay","amount":500,"reference":"A"}`)
			provider.answer("/api/v4/payments/1", `{"order_reference":"A","payment_state":"initial"}`)
			merchant.want(http.StatusServiceUnavailable, c.method, callback, c.body)
			merchant.setBugs("gives-up-on-lag")
			merchant.want(http.StatusOK, c.method, callback, c.body)
			merchant.await(id, orderState{Status: "pending"})

			merchant.setBugs()
			provider.answer("/api/v4/payments/1", `{"order_reference":"A","payment_state":"settled","initial_amount":5}`)
			merchant.want(http.StatusOK, c.method, callback, c.body)
			merchant.await(id, orderState{Status: "paid", Fulfilments: 1})
		})
	}
}

func TestTheShopGivesUpOnACallUnlessItHasNoTimeout(t *testing.T) {
	t.Parallel()
	provider := startFakeProvider(t)
	provider.answer(sessionsPath, `{"uuid":"u","redirect_url":"http://sandbox.test/u"}`)
	// No answer can come within this timeout.
	merchant := startShop(t, shop.Config{
		SandboxURL: provider.url, ProviderTimeout: time.Nanosecond, Inbank: shop.InbankConfig{ShopUUID: "s"},
	})
	const order = `{"provider":"inbank","amount":500}`
	if answer := merchant.want(http.StatusBadGateway, http.MethodPost, "/orders", order); !strings.Contains(answer, "exceeded") {
		t.Errorf("the shop answered %s", answer)
	}
	merchant.setBugs("no-timeout")
	merchant.want(http.StatusCreated, http.MethodPost, "/orders", order)
}

func TestLacentOrdersWhoseNotificationIsLostOrBare(t *testing.T) {
	t.Parallel()
	sandbox := sandboxtest.Start(t)
	merchant := startShop(t, shop.Config{SandboxURL: sandbox.URL})
	sandbox.Patch(`{"lacent":{"notificationUrl":"` + merchant.NotificationURLs().Lacent + `"}}`)
	sandbox.Rule(model.Rule{Kind: model.RuleHold, Provider: "lacent"})
	for bug, prompt := range map[string]func(id, payment string){
		"reconcile-ignores-lost": func(id, _ string) {
			merchant.want(http.StatusOK, http.MethodPost, "/orders/"+id+"/reconcile", "")
		},
		"needs-request-reference": func(_, payment string) {
			const bare = `{"send":true,"fields":{"merchantRequestReference":null}}`
			sandbox.Do(http.MethodPost, "/_sandbox/v1/payments/"+payment+"/messages", bare).Want(http.StatusOK)
		},
	} {
		id, checkout := merchant.create(`{"provider":"lacent","amount":2000}`)
		payment := path.Base(checkout)
		sandbox.Act(payment, "complete")
		merchant.setBugs(bug)
		prompt(id, payment)
		merchant.await(id, orderState{Status: "pending"})
		merchant.setBugs()
		prompt(id, payment)
		merchant.await(id, orderState{Status: "paid", Fulfilments: 1})
	}
}
