package browser

import (
	"net/http"
	"testing"

	"paysandbox/internal/test/browsertest"
)

func TestLinkPayInABrowser(t *testing.T) {
	sandbox, shop := startShop(t)
	b := browsertest.Start(t)
	next := func(page, shot string) {
		t.Helper()
		b.OnPage(page)
		if shot != "" {
			b.Shoot("linkpay-" + shot)
		}
		b.Click("[data-step=next]")
	}
	// LinkPay has no way back to the shop, so the order's page is remembered.
	followLink := func() (order string) {
		t.Helper()
		b.See("#pay", "")
		order = b.Eval("location.href")
		b.Open(b.Eval(`document.querySelector("#pay").href`))
		return order
	}
	receipt := func(state string) (id string) {
		t.Helper()
		b.See("[data-state="+state+"]", "")
		return b.Eval(`document.querySelector("[data-payment]").dataset.payment`)
	}

	b.Open(shop.URL())
	b.Click("#buy-phone")
	b.Click("#pay-linkpay")
	order := followLink()
	next("details", "details")
	b.Click("[data-card='9045']")
	b.Until(`document.querySelector("#number")?.value.endsWith("9045")`)
	next("card", "card")
	next("3ds", "3ds")
	sandbox.Settle(receipt("failed"))
	b.Shoot("linkpay-failed")
	b.Click("[data-step=retry]")
	next("card", "")
	b.Type("#password", "secret")
	next("3ds", "")
	paid := receipt("settled")
	b.Shoot("linkpay-receipt")
	sandbox.Settle(paid)
	b.Open(order)
	if status, parcels := b.Text("#status"), b.Text("#fulfilments"); status != "paid" || parcels != "1" {
		t.Errorf("the order is %q with %q parcels, want paid with 1", status, parcels)
	}

	b.Open(sandbox.URL + "/_sandbox/ui/demo/payments/" + paid)
	b.See("#details", "Name: Mari Maasikas")

	sandbox.Patch(`{"linkpay": {
		"terms": {"club": {"title": "Klubi tingimused", "text": "Liikmesus kestab, kuni selle lõpetad."}},
		"plans": {"yearly": {"name": "Aastapakett", "price": 99, "cycleUnit": "year", "trialLength": 14, "trialUnit": "day"}},
		"links": {"sub123": {"language": "et", "terms": "club", "plans": ["monthly", "yearly"]}}}}`)
	b.Open(shop.URL() + "/membership")
	b.Click("#join")
	order = followLink()
	b.Click("[name=terms]")
	b.FillExamples()
	next("details", "choose-plan")
	next("card", "")
	next("3ds", "")
	subscription := sandbox.Payment(receipt("settled")).Details["subscription"].(string)
	b.Click("[data-step=manage]")
	b.See("[data-state=active]", "Püsitellimus on aktiivne")
	b.See(".summary", "Kuupakett")
	b.Shoot("linkpay-own-subscription")
	manage := b.Eval("location.href")
	access := func(want bool) {
		t.Helper()
		sandbox.Settle(subscription)
		b.Open(order)
		if got := b.Text("#access"); (got == "open") != want {
			t.Errorf("access is %q, want %v", got, want)
		}
	}
	access(true)
	b.Open(manage)
	b.Click(".question summary")
	b.Shoot("linkpay-subscription-question")
	b.Click("[data-step=cancel]")
	b.See("[data-state=cancelled_by_customer]", "")
	access(false)
	if n := sandbox.Do(http.MethodGet, "/_sandbox/v1/linkpay/outbox", nil).Get("messages.#").Int(); n != 3 {
		t.Errorf("%d receipts were mailed, want 3", n)
	}
}
