package shop_test

import (
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"

	"paysandbox/internal/demo/shop"
)

// TestPagesKeepTextAndStayUnderThePrefix follows every link from the front page.
func TestPagesKeepTextAndStayUnderThePrefix(t *testing.T) {
	t.Parallel()
	shop := startShop(t, shop.Config{SandboxPublicURL: "http://sandbox.test"})
	const markup = `'><b>bold</b>`
	var offered struct{ Providers []string }
	shop.decode(http.MethodGet, "/capabilities", "", &offered)
	for _, provider := range offered.Providers {
		kind := strconv.Quote(provider)
		if provider == "lacent" {
			kind += `,"kind":"barcode"`
		}
		shop.create(`{"provider":` + kind + `,"amount":500,"reference":"` + markup + `","barcode":"` + markup +
			`","customer":{"firstName":"` + markup + `","email":"` + markup + `"}}`)
	}

	seen := map[string]bool{"/": true}
	var showing []string
	for paths := []string{"/"}; len(paths) > 0; paths = paths[1:] {
		status, body := shop.do(http.MethodGet, paths[0], "")
		if status != http.StatusOK {
			t.Errorf("%s answered %d", paths[0], status)
		}
		page, err := goquery.NewDocumentFromReader(strings.NewReader(body))
		if err != nil {
			t.Fatal(err)
		}
		if page.Find("b").Length() > 0 {
			t.Errorf("%s shows someone's text as markup", paths[0])
		}
		if strings.Contains(page.Text(), markup) {
			showing = append(showing, paths[0])
		}
		base, _ := url.Parse(shop.url + paths[0])
		for _, link := range page.Find("[href]:not(#pay, [hreflang]), [src]").EachIter() {
			target, err := base.Parse(link.AttrOr("href", link.AttrOr("src", "")))
			if err != nil {
				t.Fatal(err)
			}
			path, inside := strings.CutPrefix(target.String(), shop.url)
			if !inside {
				t.Errorf("%s links out of the shop, to %s", paths[0], target)
			} else if !seen[path] {
				seen[path], paths = true, append(paths, path)
			}
		}
	}
	if len(showing) != 2+len(offered.Providers) {
		t.Errorf("%q show the text, want the list, one order for each provider, and the question before the sale is closed", showing)
	}
}

func TestCheckoutLeadsToTheInvoice(t *testing.T) {
	t.Parallel()
	shop := startShop(t, shop.Config{SandboxPublicURL: "http://sandbox.test"})
	status, page := shop.do(http.MethodPost, "/checkout/phone", "provider=linkpay")
	if status != http.StatusOK || !strings.Contains(page, `href="http://sandbox.test/lp?`) || !strings.Contains(page, "transaction_amount=1499.00") {
		t.Errorf("got %d:\n%s", status, page)
	}
}
