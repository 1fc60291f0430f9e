package browser

import (
	"encoding/json"
	"net/http"
	"path"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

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
	b.Type("[name=amount]", "20,50")
	b.Press(kb.Enter)
	b.See(".alert", "20.50 has been paid back")
	b.Shoot("shop-order")
	b.Open(shop.URL() + "/history")
	b.See(".rows", "1\u00a0shipped")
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
