//go:build unix

package browser

import (
	"testing"

	"paysandbox/internal/test/browsertest"
	"paysandbox/internal/test/exampleshop"
)

// pay goes through a provider's pages, all of which must be under base.
func pay(b *browsertest.Browser, base string, pages ...string) {
	for _, page := range pages {
		b.OnPage(page)
		b.Until(`location.href.startsWith("` + base + `/")`)
		b.FillExamples()
		b.Click("[data-step=next]")
	}
}

// payWithInbank goes from Inbank's first page back to the shop.
func payWithInbank(b *browsertest.Browser, base string) {
	pay(b, base, "offer", "applicant", "decision", "signing")
	b.OnPage("result")
	b.Click("[data-step=return]")
	b.See("#status", "")
}

// awaitStatus reloads the order's page until it shows the status.
func awaitStatus(b *browsertest.Browser, status string) {
	b.Until(`document.querySelector("#status").textContent.trim() === "` + status + `" || void (window.reloading ||= !location.reload())`)
}

func TestExampleShops(t *testing.T) {
	t.Parallel()

	t.Run("node-shop, with the sandbox behind a proxy", func(t *testing.T) {
		shop := exampleshop.Node().Start(t, exampleshop.Variant{Proxied: true})
		b := browsertest.Start(t)
		b.Open(shop.URL)
		b.Shoot("node-shop-home")
		b.Click("button[value=inbank]")
		payWithInbank(b, shop.PublicURL)
		b.See("main", "Your contract is signed")
		b.Shoot("node-shop-order")
		b.Eval(`fetch(location.pathname.replace("/order/", "/orders/") + "/approve", {method: "POST"}).then(r => window.approval = r.status)`)
		b.Until("window.approval === 204")
		b.Open(shop.URL + "/order/last")
		awaitStatus(b, "paid")

		shop.Sandbox.Patch(`{"lacent": {"notificationUrl": "` + shop.URL + `/lacent/notification"},
			"linkpay": {"notificationUrl": "` + shop.URL + `/linkpay/notification"}}`)
		b.Open(shop.URL)
		b.Click("button[value=lacent]")
		pay(b, shop.PublicURL, "login", "income", "decision")
		b.See("#status", "paid")

		b.Open(shop.URL)
		b.Click("button[value=linkpay]")
		pay(b, shop.PublicURL, "details", "card", "3ds")
		b.OnPage("receipt")
		b.Open(shop.URL + "/order/last")
		awaitStatus(b, "paid")
	})

	t.Run("php-shop", func(t *testing.T) {
		shop := exampleshop.PHP().Start(t, exampleshop.Variant{})
		b := browsertest.Start(t)
		b.Open(shop.URL)
		b.Shoot("php-shop-home")
		b.Type("[name=first_name]", "<b>Jan</b>")
		b.Click("form button")
		b.See("td", "<b>Jan</b>")
		b.Shoot("php-shop-order")
		b.Click(`form[action="/pay"] button`)
		payWithInbank(b, shop.Sandbox.URL)
		awaitStatus(b, "dispatched")

		b.Open(shop.URL + "/admin")
		b.Type("[name=password]", "demo-admin")
		b.Click("form button")
		b.Type("[name=amount]", "8,20")
		b.Type("[name=barcode]", "4711")
		b.Shoot("php-shop-admin")
		b.Click("form button")
		b.See("#status", "dispatched")
		b.Type("[name=amount]", "1.1")
		b.Click(`form[action="/admin/refund"] button`)
		b.See("#refunded", "1.10")
		b.Shoot("php-shop-admin-order")
	})

	t.Run("django-shop", func(t *testing.T) {
		shop := exampleshop.Django().Start(t, exampleshop.Variant{})
		shop.Sandbox.Patch(`{"lacent": {"notificationUrl": "` + shop.URL + `/lacent/notification/"}}`)
		b := browsertest.Start(t)
		b.Open(shop.URL)
		for name, text := range map[string]string{
			"first_name": "<b>Jan</b>", "last_name": "Voorbeeld", "email": "jan@example.com",
			"street": "Voorbeeldstraat", "house_number": "1", "postal_code": "1234 AB", "city": "Zwolle",
		} {
			b.Type("[name="+name+"]", text)
		}
		b.Shoot("django-shop-checkout")
		b.Click("#checkout button")
		b.Click("#pay button")
		pay(b, shop.Sandbox.URL, "login", "income", "decision")
		b.See("main", "Your order is paid")
		b.Shoot("django-shop-order")

		b.Open(shop.URL + "/staff/")
		b.Type("[name=username]", "admin")
		b.Type("[name=password]", "demo-admin")
		b.Click("#login button")
		b.See("main", "9999 left")
		b.Shoot("django-shop-staff")
		b.Click("td a")
		b.See("#shipments", "1")
		b.See("main", "<b>Jan</b>")
		b.Shoot("django-shop-staff-order")
	})
}
