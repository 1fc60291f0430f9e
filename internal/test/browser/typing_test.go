package browser

import (
	"testing"

	"github.com/chromedp/chromedp"

	"paysandbox/internal/test/browsertest"
	"paysandbox/internal/test/need"
	"paysandbox/internal/test/sandboxtest"
)

func TestPagesAsPeopleTypeAndRead(t *testing.T) {
	m := merchant{startVisit(t)}
	m.sandbox.Patch(`{"linkpay": {"links": {"sub123": {"language": "nl"}, "open01": {"language": "et"}}}}`)

	m.Open(m.home + "/lp/open01")
	m.FillExamples()
	m.Type("#transaction_amount", "1 499,95")
	m.Press("\r")
	m.See(".amount", "1\u00a0499,95")

	payment, id := m.begin("sub123", object{
		"customer_name": "Sanne Voorbeeld", "customer_email": "sanne.van.voorbeeld@example.com",
		"merchants_subscription_id": "member-0123456789abcdef",
	})
	m.sandbox.Act(id, "complete")
	for name, path := range map[string]string{"receipt": m.sandbox.Payment(payment).Checkout, "page": m.sandbox.Payment(id).Checkout} {
		m.Open(m.home + path)
		m.Shoot("linkpay-dutch-" + name)
		m.Do("sizing the window", chromedp.EmulateViewport(360, 800))
		equal(t, name+" overflows", m.Eval(`[...document.querySelectorAll("html, .summary div")].some(e => e.scrollWidth > e.clientWidth)`), "false")
	}

	m.open("/subscriptions/" + id)
	m.Until(`/:\d\d \D+/.test(document.querySelector("time").textContent)`)
	m.See("#billing-day", "Day 1")
	m.Shoot("linkpay-subscription-facts")
}

func TestAnErrorPageHasAWayOut(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	s := sandboxtest.Start(t)
	s.Patch(`{"linkpay": {"links": {"open01": {"language": "et", "customerUrl": "https://shop.example/return"}}}}`)
	b := browsertest.Start(expectingRefusals{t})
	b.Open(s.URL + "/lp/sub123")
	b.Open(s.URL + "/lp?linkpay_token=open01&hmac=00")
	b.See(`#shop[href="https://shop.example/"]`, "Tagasi")
	equal(t, "developer text is shown", b.Eval(`document.body.innerText.includes("hmac")`), "false")
	b.Shoot("linkpay-problem")
	b.Click("#back")
	b.OnPage("details")
}
