package demo_test

import (
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/demo"
	"paysandbox/internal/test/sandboxtest"
)

// visitor uses the demo shop, and the providers' pages, over plain HTTP.
type visitor struct {
	t       *testing.T
	sandbox *sandboxtest.Sandbox
	shop    *demo.Shop
	client  *http.Client
}

func visit(t *testing.T) *visitor {
	t.Parallel()
	jar, _ := cookiejar.New(nil) // fails for no reason
	v := &visitor{t: t, sandbox: sandboxtest.Start(t), client: &http.Client{Jar: jar}}
	v.startShop("")
	t.Cleanup(func() { _ = v.shop.Close() })
	return v
}

// startShop stops the shop that runs, if any.
func (v *visitor) startShop(data string) {
	if v.shop != nil {
		_ = v.shop.Close()
		v.client.CloseIdleConnections()
	}
	shop, err := demo.StartShop(v.t.Context(), demo.ShopConfig{Sandbox: v.sandbox.Client, Data: data, Translate: true})
	if err != nil {
		v.t.Fatal(err)
	}
	v.shop = shop
}

type page struct {
	*goquery.Document
	v       *visitor
	address *url.URL
}

func (v *visitor) read(resp *http.Response, err error) page {
	v.t.Helper()
	if err != nil {
		v.t.Fatal(err)
	}
	defer resp.Body.Close()
	document, err := goquery.NewDocumentFromReader(io.LimitReader(resp.Body, 1<<20))
	if err != nil {
		v.t.Fatal(err)
	}
	return page{document, v, resp.Request.URL}
}

func (v *visitor) open(path string) page { return v.read(v.client.Get(v.shop.URL() + path)) }

func (v *visitor) order() page { return v.open("/order/" + v.shop.Latest().ID) }

// payments lists the sandbox's, newest first.
func (v *visitor) payments() []model.Payment {
	list, err := v.sandbox.Client.Payments(v.t.Context(), client.PaymentQuery{})
	if err != nil {
		v.t.Fatal(err)
	}
	return list.Payments
}

// act waits for the callbacks too.
func (v *visitor) act(payment, action string) {
	v.sandbox.Act(payment, action)
	v.sandbox.Settle(payment)
}

// press follows a link, or sends a button's form with some names set to other values.
func (p page) press(selector string, changes ...string) page {
	p.v.t.Helper()
	button := p.see(selector, "").Find(selector).First()
	form := button.Closest("form")
	target, _ := p.address.Parse(button.AttrOr("href", button.AttrOr("formaction", form.AttrOr("action", ""))))
	if button.Is("a") {
		return p.v.read(p.v.client.Get(target.String()))
	}
	values := url.Values{}
	for _, field := range form.Find("input, select").AddSelection(button).Filter("[name]").EachIter() {
		values.Set(field.AttrOr("name", ""), field.AttrOr("value", field.Find("option").AttrOr("value", "")))
	}
	for i := 0; i < len(changes); i += 2 {
		values.Set(changes[i], changes[i+1])
	}
	if form.AttrOr("method", "") == "post" {
		return p.v.read(p.v.client.PostForm(target.String(), values))
	}
	target.RawQuery = values.Encode()
	return p.v.read(p.v.client.Get(target.String()))
}

func (p page) see(selector, text string) page {
	p.v.t.Helper()
	if found := p.Find(selector); found.Length() == 0 || !strings.Contains(found.Text(), text) {
		p.v.t.Fatalf("%s has no %s with %q:\n%s", p.address, selector, text, strings.Join(strings.Fields(p.Find("main").Text()), " "))
	}
	return p
}
