package demo_test

import (
	"fmt"
	"sync"
	"testing"

	"paysandbox/internal/api/model"
)

func (p page) pressTwice(selector string) {
	var clicks sync.WaitGroup
	clicks.Go(func() { p.press(selector) })
	clicks.Go(func() { p.press(selector) })
	clicks.Wait()
}

func (v *visitor) wantRefunded(cents string) {
	v.t.Helper()
	if got := fmt.Sprint(v.sandbox.Payment(v.payments()[0].ID).Details["refundedAmount"]); got != cents {
		v.t.Errorf("Lacent has refunded %s cents, want %s", got, cents)
	}
}

// loseAnswers lets the provider's calls take effect, and drops their answers.
func (v *visitor) loseAnswers(provider, role string, commit bool) (stop func()) {
	return v.sandbox.Rule(model.Rule{
		Kind: model.RuleFault, Provider: provider, Target: role, Fault: model.Fault{Drop: true, Commit: commit},
	})
}

func TestAFormThatIsSentTwiceActsOnce(t *testing.T) {
	v := visit(t)
	v.open("/checkout/phone").pressTwice("#pay-inbank")
	till := v.open("/till")
	till.pressTwice("#charge")
	if got := len(v.payments()); got != 2 {
		t.Errorf("a checkout and a sale made %d payments", got)
	}
	v.order().press("#refund", "amount", "1 000,50").see("h1", "Pay back €1,000.50?").press("a.quiet")
	v.wantRefunded("0")
	v.order().press("#refund", "amount", "20,50").pressTwice("#confirm")
	v.wantRefunded("2050")

	till.press("#charge", "product", "tablet").see("h2", "Tablet") // as after Back
}

func TestARefundedOrderIsListedSo(t *testing.T) {
	v := visit(t)
	order := v.open("/till").press("#charge")
	order.press("#refund", "amount", "1,400").see("#fault", "“1,400” can be read in two ways").see("[value='1,400']", "")
	order.press("#refund", "amount", "€1,500.00").see("#fault", "At most €1,499.00")
	order.press("#refund", "amount", "499").press("#confirm")
	v.open("/history").see(".tag", "partly refunded")
	v.order().press("#refund").press("#confirm").see("h1", "The order is refunded")
	if got := v.open("/history").Find(".tag").Text(); got != "refunded" {
		t.Errorf("it is listed as %q", got)
	}
}

func TestASaleOfUnknownOutcome(t *testing.T) {
	v := visit(t)
	v.open("/till").press("#charge")
	other := v.payments()[0].ID
	stop := v.loseAnswers("lacent", "create", true)
	order := v.open("/till").press("#charge").see("h1", "may have been charged").see("#status", "outcome unknown")
	stop()
	for _, wrong := range []string{other, "nonesuch"} {
		order.press("#resolve-sale", "payment", wrong).see("#fault", "no payment with this ID").see("#fulfilments", "0")
	}
	order.press("#resolve-sale", "payment", v.payments()[0].ID).see("h1", "The sale is paid").see("#fulfilments", "1")

	v.loseAnswers("lacent", "create", false)
	v.open("/till").press("#charge").press("#close-sale").see("h1", "as unpaid?").
		press("#confirm").see("h1", "did not go through").press("#again").see("h1", "Till")
}

func TestARefundOfUnknownOutcome(t *testing.T) {
	for name, made := range map[string]bool{"made": true, "not made": false} {
		t.Run(name, func(t *testing.T) {
			v := visit(t)
			question := v.open("/till").press("#charge").press("#refund", "amount", "20")
			stop := v.loseAnswers("lacent", "refund", made)
			order := question.press("#confirm").see("#open-refund", "€20.00 is not confirmed").see(".events", "not confirmed")
			if order.Find("#refund").Length() > 0 {
				t.Error("the page offers another refund")
			}
			order = order.press("#resolve-refund").see("#open-refund", "")
			stop()
			order.press("#resolve-refund").see("#refunded", "€20.00").see("#refund", "")
			v.wantRefunded("2000")
		})
	}
	t.Run("everypay", func(t *testing.T) {
		v := visit(t)
		v.open("/checkout/headphones").press("#pay-everypay")
		v.act(v.payments()[0].ID, "accept")
		v.loseAnswers("linkpay", "refund", false)
		order := v.order().press("#refund").press("#confirm").see("#open-refund", "€149.00")
		order.press("#resolve-refund").see(".events", "€149.00 was not made").see("#refund", "")
	})
}

func TestAnUnpaidOrderSaysWhyAndLeadsOn(t *testing.T) {
	v := visit(t)
	v.open("/checkout/camera").press("#pay-lacent", "firstName", "Jüri")
	v.act(v.payments()[0].ID, "cancel")
	v.order().see("h1", "cancelled").press("#again").see("[value=Jüri]", "").press("#pay-lacent")
	v.act(v.payments()[0].ID, "complete")
	v.order().see("h1", "under review").see("#review", "Lacent has not decided")
	v.act(v.payments()[0].ID, "decline")
	v.order().see("h1", "declined").press("#again").press("#pay-inbank").see("main", "Camera")

	v.open("/checkout/laptop").press("#pay-linkpay").press("#pay").press("[data-step=next]")
	v.act(v.payments()[0].ID, "complete")
	v.order().see("#pay", "Try another card").see("#amount-decides", "€1,049.00 is declined with any card")
}

func TestAMemberCancelsAndComesBack(t *testing.T) {
	v := visit(t)
	invoice := v.open("/membership").press("#join")
	signUp := func() (subscription string) {
		invoice.press("#pay").press("[data-step=next]")
		for _, p := range v.payments() {
			if p.Reference == v.shop.Latest().Reference && subscription == "" {
				subscription = p.ID
			}
		}
		v.act(subscription, "complete")
		return subscription
	}
	first := signUp()
	v.order().see("#access", "open").press("#receipt").see("main[data-page=receipt]", "")
	v.order().press("#manage").see("main[data-page=subscription]", "")
	v.sandbox.Advance("32d")
	v.sandbox.Settle(first)
	v.order().see("#fulfilments", "2").press("#receipt").see("main[data-page=receipt]", "")
	v.act(first, "unsubscribe")
	v.order().see("#access", "closed").press("#join-again").see("h1", "Join the club")
	v.sandbox.Advance("1m")
	v.act(first, "reactivate")
	v.order().see("#access", "open")

	v.act(first, "cancel")
	second := signUp() // by the old link
	v.order().see("#access", "open").see("#manage[href$='"+second+"']", "")
}

func TestTheLanguageReachesTheProvider(t *testing.T) {
	v := visit(t)
	for language, headphones := range map[string]string{"et": "Kõrvaklapid", "nl": "Koptelefoon"} {
		inLanguage := "html[lang=" + language + "]"
		v.open("/").press("[hreflang=" + language + "]")
		checkout := v.open("/checkout/headphones").see(inLanguage, headphones)
		checkout.press("#pay-inbank").see(inLanguage, headphones).see("main[data-page=offer]", "")
		checkout.press("#pay-everypay").see(inLanguage+" main[data-page=card]", "")
		checkout.press("#pay-linkpay").press("#pay").see(inLanguage+" main[data-page=details]", "")
		v.open("/membership").press("#join").press("#pay").see(inLanguage+" main[data-page=details]", "")
		v.open("/order/nonesuch").see(inLanguage+" #problem", "").see("details", "there is no order")
	}
}

func TestOrdersOutlastARestart(t *testing.T) {
	v := visit(t)
	data := t.TempDir()
	v.startShop(data)
	till := v.open("/till")
	till.press("#charge")
	v.open("/checkout/phone").press("#pay-inbank")
	address := v.shop.URL()

	v.startShop(data)
	if v.shop.URL() != address {
		t.Fatalf("the shop has moved from %s to %s", address, v.shop.URL())
	}
	till.press("#charge").see("#status", "paid")
	if got := len(v.payments()); got != 2 {
		t.Errorf("there are %d payments", got)
	}
	session := v.payments()[0].ID
	v.act(session, "complete")
	v.sandbox.Await(session, func(p model.PaymentDetail) bool { return p.State == "completed" && p.Settled() })
	v.order().see("#fulfilments", "1")
}
