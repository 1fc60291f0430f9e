package browser

import (
	"net/http"
	"testing"

	"paysandbox/internal/test/browsertest"
)

func TestTheDemoShopSellsThroughEveryPay(t *testing.T) {
	sandbox, shop := startShop(t)
	b := browsertest.Start(t)
	checkOut := func() (payment string) {
		b.Open(shop.URL() + "/checkout/headphones")
		b.Shoot("shop-checkout")
		b.Click("#pay-everypay")
		b.OnPage("card")
		return sandbox.Do(http.MethodGet, "/_sandbox/v1/payments", nil).Get("payments.0.id").String()
	}

	card := checkOut()
	b.Click("[data-step=next]")
	b.OnPage("3ds")
	b.FillExamples()
	b.Click("[data-step=next]")
	b.See("#status", "paid")
	sandbox.Act(card, "chargeback")
	b.See("#charged-back", "taken the payment back")
	b.See("#fulfilments", "1")
	b.Shoot("shop-charged-back")

	// The bank sends the payer back before it has decided.
	bank := checkOut()
	b.Click(`[href$=seb_ob_ee]`)
	b.OnPage("bank")
	b.Click("[data-step=next]")
	b.OnPage("bank-confirm")
	b.Click("[data-step=delay]")
	b.See(".events", "sent_for_processing")
	b.See("#status", "under review")
	sandbox.Act(bank, "accept")
	b.See("#status", "paid")
}
