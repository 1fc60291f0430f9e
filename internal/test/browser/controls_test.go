package browser

import (
	"testing"
	"time"

	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/browsertest"
	"paysandbox/internal/test/need"
	"paysandbox/internal/test/sandboxtest"
	"paysandbox/internal/test/traffic"
)

func TestAPlanIsPreviewedAndARefundDecided(t *testing.T) {
	m := merchant{startVisit(t)}
	m.open("/plans/monthly/edit")
	m.Type("#price", "12,50")
	m.See("#preview", "€12.50")
	m.Type("#endDate", "1.1.2020")
	m.See("#preview", "has passed")
	m.Type("#trialLength", "60")
	soon := time.Now().AddDate(0, 0, 10).Format(time.DateOnly)
	m.Eval(`(p => (p.value = "` + soon + `", p.dispatchEvent(new Event("change", {bubbles: true}))))(document.querySelector("[data-picker]"))`)
	m.See("#preview", "inside the trial")
	m.Click("[data-pick]")
	m.Shoot("linkpay-plan-preview")

	shop := traffic.NewShop(m.sandbox.URL, m.merchant.URL)
	id, err := shop.CreateLacent(t.Context(), "order-1")
	if err != nil {
		t.Fatal(err)
	}
	m.sandbox.Act(id, "accept")
	m.Open(m.home + "/_sandbox/ui/demo/portals/lacent/requests/" + id)
	m.Click("#next-refund")
	m.See("#flash", "will be rejected")
	if err := shop.RefundLacent(t.Context(), id, "first"); err != nil {
		t.Fatal(err)
	}
	m.See("#refunds", "Rejected")
	m.See("#next-refund", "Reject the next")
	m.Shoot("lacent-next-refund")
}

func TestTheDashboardKeepsItsReadersPlace(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	s := sandboxtest.StartWith(t, sandbox.Config{Token: "secret"})
	if _, err := traffic.NewShop(s.URL, "http://127.0.0.1:9").CreateLacent(t.Context(), "order-1"); err != nil {
		t.Fatal(err)
	}
	b := browsertest.Start(expectingRefusals{t})
	b.Open(sandboxtest.BehindPrefix(t, s.URL) + "/_sandbox/ui/demo/payments?q=order#list")
	b.Type("#token", "secret\r")
	b.See("#untried", "Inbank or LinkPay")
	equal(t, "the fragment", b.Eval("location.hash"), "#list")
	b.Shoot("dashboard-signed-in")

	b.Activate("tbody a")
	b.See(`a.url-setting[href^="portals/lacent/service"]`, "")
	b.See(`a.back[href$="payments?q=order"]`, "Payments")
	b.Activate("#sign-out")
	b.OnPage("sign-in")
}
