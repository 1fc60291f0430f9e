package browser

import (
	"testing"

	"github.com/chromedp/chromedp/kb"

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
