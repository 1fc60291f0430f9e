package browser

import (
	"testing"

	"paysandbox/internal/demo"
	"paysandbox/internal/test/browsertest"
	"paysandbox/internal/test/sandboxtest"
)

func startShop(t *testing.T) (*sandboxtest.Sandbox, *demo.Shop) {
	t.Helper()
	sandbox := sandboxtest.Start(t)
	shop, err := demo.StartShop(t.Context(), demo.ShopConfig{Sandbox: sandbox.Client})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := shop.Close(); err != nil {
			t.Error(err)
		}
	})
	return sandbox, shop
}

func TestInbankInABrowser(t *testing.T) {
	sandbox, shop := startShop(t)
	b := browsertest.Start(t)
	checkOut := func() (session string) {
		b.Open(shop.URL())
		b.Click("#buy-phone")
		b.Click("#pay-inbank")
		b.OnPage("offer")
		return b.Eval(`location.pathname.split("/").pop()`)
	}

	session := checkOut()
	for _, page := range []string{"offer", "applicant", "decision", "signing"} {
		b.OnPage(page)
		b.Shoot("inbank-" + page)
		b.FillExamples()
		b.Click("[data-step=next]")
	}
	b.OnPage("result")
	b.Shoot("inbank-result")
	b.Click("[data-step=return]")
	b.See("#status", "paid")
	// Both callbacks and the return have reached the shop by now.
	if payment := sandbox.Settle(session); payment.State != "completed" || len(payment.Callbacks) != 2 {
		t.Errorf("the session is %s, with callbacks %+v", payment.State, payment.Callbacks)
	}
	b.Open(b.Eval("location.href"))
	if status, parcels := b.Text("#status"), b.Text("#fulfilments"); status != "paid" || parcels != "1" {
		t.Errorf("the order is %q with %q parcels, want paid with 1", status, parcels)
	}

	session = checkOut()
	b.Click("[data-step=cancel]")
	b.See("#status", "")
	if state := sandbox.Settle(session).State; state != "cancelled" {
		t.Errorf("after cancelling, the session is %s", state)
	}
	b.Open(b.Eval("location.href"))
	b.See("#status", "failed")
}
