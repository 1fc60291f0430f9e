package browser

import (
	"testing"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/browsertest"
)

func TestLacentInABrowser(t *testing.T) {
	sandbox, shop := startShop(t)
	b := browsertest.Start(t)
	checkOut := func() (request string) {
		b.Open(shop.URL())
		b.Click("#buy-phone")
		b.Click("#pay-lacent")
		b.OnPage("login")
		return b.Eval(`location.pathname.split("/").pop()`)
	}
	pass := func(shots string, pages ...string) {
		for _, page := range pages {
			b.OnPage(page)
			b.Shoot(shots + page)
			b.FillExamples()
			b.Click("[data-step=next]")
		}
	}
	wantOrder := func(request, decision, status, parcels string) {
		t.Helper()
		b.See("#status", "")
		if state := sandbox.Settle(request).State; state != decision {
			t.Errorf("the payment request is %s, want %s", state, decision)
		}
		b.Open(b.Eval("location.href"))
		if gotStatus, gotParcels := b.Text("#status"), b.Text("#fulfilments"); gotStatus != status || gotParcels != parcels {
			t.Errorf("after %s the order is %q with %q parcels, want %s with %s", decision, gotStatus, gotParcels, status, parcels)
		}
	}

	request := checkOut()
	pass("lacent-", "login", "income", "decision")
	wantOrder(request, "Accepted", "paid", "1")

	request = checkOut()
	b.Click("[data-step=cancel]")
	wantOrder(request, "Cancelled", "cancelled", "0")

	request = checkOut()
	sandbox.Patch(`{"lacent": {"language": "nl"}}`)
	sandbox.Rule(model.Rule{Kind: model.RulePreset, Payment: request, Outcome: "pending-accept"})
	b.Click("[value=to-register]")
	pass("lacent-nl-", "register", "income", "decision")
	wantOrder(request, "Pending", "under review", "0")
	b.Open(sandbox.URL + sandbox.Payment(request).Checkout)
	b.See("[data-state=Pending]", "")
	sandbox.Advance("1m")
	b.See("[data-state=Accepted]", "") // the page has reloaded by itself
	b.Shoot("lacent-nl-result")
	b.Click("[data-step=return]")
	wantOrder(request, "Accepted", "paid", "1")
}
