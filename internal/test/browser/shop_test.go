package browser

import (
	"encoding/json"
	"net/http"
	"path"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/test/browsertest"
)

func TestTheShopsOwnPagesInABrowser(t *testing.T) {
	_, shop := startShop(t)
	b := browsertest.Start(t)
	for _, page := range []struct{ path, name string }{{"/", "home"}, {"/checkout/phone", "checkout"}, {"/membership", "membership"}, {"/till", "till"}} {
		b.Open(shop.URL() + page.path)
		b.OnPage("shop-" + page.name)
		b.Shoot("shop-" + page.name)
	}
	b.Type("[name=barcode]", "<b>2900</b>")
	b.Press(kb.Enter)
	b.See("#status", "paid")
	b.See("dd", "<b>2900</b>")
	b.Type("[name=amount]", "1,200")
	b.Press(kb.Enter)
	b.See("#fault", "two ways")
	b.Shoot("shop-ambiguous")
	b.Type("[name=amount]", "20,50")
	b.Press(kb.Enter)
	b.See("h1", "Pay back €20.50?")
	b.Shoot("shop-confirm")
	b.Click("#confirm")
	b.See(".alert", "20.50 has been paid back")
	b.Shoot("shop-order")
	b.Open(shop.URL() + "/history")
	b.See(".rows", "partly refunded")
	b.Shoot("shop-history")
}

func TestTheOrderPageFollowsTheOrder(t *testing.T) {
	sandbox, shop := startShop(t, "no-dedupe")
	resp, err := http.Post(shop.URL()+"/orders", "application/json", strings.NewReader(`{"provider":"inbank","amount":2000}`))
	if err != nil {
		t.Fatal(err)
	}
	defer resp.Body.Close()
	var order struct{ ID, RedirectURL string }
	if err := json.NewDecoder(resp.Body).Decode(&order); err != nil {
		t.Fatal(err)
	}
	session := path.Base(order.RedirectURL)
	browser := browsertest.Start(t)
	browser.Open(shop.URL() + "/order/" + order.ID)
	browser.See("#status", "pending")

	sandbox.Act(session, "complete")
	browser.See("#status", "paid")
	if _, err := sandbox.Client.BuildMessage(t.Context(), session, model.MessageSpec{Send: true}); err != nil {
		t.Fatal(err)
	}
	browser.See("#fulfilments", "2")
}

func TestADoubleClickInTheShop(t *testing.T) {
	sandbox, shop := startShop(t)
	b := browsertest.Start(t)
	b.Open(shop.URL() + "/till")
	// The first copy reaches the shop, and the browser drops its answer for the second's.
	b.Eval(`void fetch("", {method: "POST", body: new URLSearchParams(new FormData(document.querySelector("main form")))})`)
	b.Click("#charge")
	b.See("#status", "paid")
	b.ClickTwice("#refund", func() string {
		b.OnPage("shop-confirm")
		b.Eval(`addEventListener("click", (click) => document.title = click.defaultPrevented ? "dropped" : "taken")`)
		return "#confirm"
	})
	equal(t, "a second click on the next page", b.Eval("document.title"), "dropped")

	list, err := sandbox.Client.Payments(t.Context(), client.PaymentQuery{})
	if err != nil || len(list.Payments) != 1 || shop.Latest().Refunded != 0 {
		t.Errorf("the payments are %+v (%v), and the order is %+v", list, err, shop.Latest())
	}
}

func TestTheShopLeadsOnInEachLanguage(t *testing.T) {
	sandbox, shop := startShop(t)
	b := browsertest.Start(t)
	loseAnswers := func(role string) (stop func()) {
		fault := model.Fault{Drop: true, Commit: true}
		return sandbox.Rule(model.Rule{Kind: model.RuleFault, Provider: "lacent", Target: role, Fault: fault})
	}
	newest := func() string {
		return sandbox.Do(http.MethodGet, "/_sandbox/v1/payments", nil).Get("payments.0.id").String()
	}

	b.Open(shop.URL() + "/till")
	b.Click("[hreflang=et]")
	b.See("h1", "Kassa")
	stop := loseAnswers("create")
	b.Click("#charge")
	b.See("#status", "tulemus teadmata")
	b.Shoot("shop-sale-unknown")
	stop()
	b.Type("[name=payment]", newest())
	b.Press(kb.Enter)
	b.See("#status", "tasutud")
	loseAnswers("refund")
	b.Click("#refund")
	b.OnPage("shop-confirm")
	b.Click("#confirm")
	b.See("#open-refund", "1\u00a0499,00")
	b.Shoot("shop-refund-unknown")

	b.Open(shop.URL() + "/checkout/laptop?lang=nl")
	b.Click("#pay-lacent")
	b.OnPage("login")
	sandbox.Act(newest(), "complete")
	b.Open(shop.URL() + "/order/" + shop.Latest().ID)
	b.See("#amount-decides", "1.049,00")
	b.Shoot("shop-declined")
	b.Click("#again")
	b.See("h1", "Afrekenen")
	b.Shoot("shop-checkout-dutch")
}
