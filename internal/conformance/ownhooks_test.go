package conformance_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/config"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/test/need"
)

// withFile has a conformance.yaml drive the shop at an address.
func withFile(t *testing.T, opts conformance.Options, address, text string) conformance.Options {
	t.Helper()
	path := filepath.Join(t.TempDir(), config.Name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := config.Load(path, os.LookupEnv)
	if err != nil {
		t.Fatal(err)
	}
	opts.Merchant = file.Shop
	opts.Merchant.URL = address
	return opts
}

// phoneShop puts a checkout with prices in its form in front of the demo shop.
// charge gives the cents for what the form sent, or 0 to refuse it.
func phoneShop(t *testing.T, behind string, charge func(price, total money.Cents, quantity int) money.Cents) string {
	target, _ := url.Parse(behind)
	routes := http.NewServeMux()
	routes.Handle("/", httputil.NewSingleHostReverseProxy(target))
	routes.HandleFunc("GET /phone", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `<form method=post action=/buy><input name=unit_price value=34.90><input name=te_betalen value=349.00>
			<input name=amount value=10><input name=product_id value=349></form>`)
	})
	routes.HandleFunc("POST /buy", func(w http.ResponseWriter, r *http.Request) {
		price, _ := money.Parse(r.FormValue("unit_price"))
		total, _ := money.Parse(r.FormValue("te_betalen"))
		quantity, _ := strconv.Atoi(r.FormValue("amount"))
		cents := charge(price, total, quantity)
		if cents == 0 || r.FormValue("product_id") != "349" {
			http.Error(w, "the price has changed", http.StatusConflict)
			return
		}
		order, _ := json.Marshal(object{
			"provider": "inbank", "kind": "online", "reference": driver.FreshID(), "amount": int64(cents), "currency": "EUR",
			"customer": object{"firstName": "Mari", "lastName": "Maasikas", "email": "mari@example.com"},
		})
		forward := httptest.NewRequestWithContext(r.Context(), http.MethodPost, "/orders", bytes.NewReader(order))
		forward.Header.Set("Content-Type", "application/json")
		forward.Host = target.Host
		routes.ServeHTTP(w, forward)
	})
	server := httptest.NewServer(routes)
	t.Cleanup(server.Close)
	return server.URL
}

func TestLoweredPrices(t *testing.T) {
	need.FullRun(t)
	const price, total = money.Cents(34_90), money.Cents(349_00)
	demo := demoShop(t, "")
	for name, c := range map[string]struct {
		charge  func(price, total money.Cents, quantity int) money.Cents
		form    string
		want    result.Outcome
		message string
	}{
		"looks the price up": {func(_, _ money.Cents, n int) money.Cents { return price * money.Cents(n) }, "", result.Passed, ""},
		"refuses another total": {func(_, sent money.Cents, _ int) money.Cents {
			return map[money.Cents]money.Cents{total: total}[sent]
		}, "", result.Passed, ""},
		"believes the total": {func(_, sent money.Cents, _ int) money.Cents { return sent }, "", result.Warned, "314.10 EUR in place of 349.00"},
		"checks the total, and believes the price": {func(p, sent money.Cents, n int) money.Cents {
			return map[money.Cents]money.Cents{total: p * money.Cents(n)}[sent]
		}, "", result.Warned, "[unit_price from 34.90 to 31.41]"},
		"gets its prices from the hook": {
			func(_, sent money.Cents, _ int) money.Cents { return sent },
			`unit_price: "{{euros}}", te_betalen: "{{amount|decimal}}"`, result.Skipped, "no price",
		},
	} {
		opts := withFile(t, demo, phoneShop(t, demo.Merchant.URL, c.charge), `shop: {providers: inbank}
hooks:
  start:
    - set: {euros: "{{amount|decimal}}"}
    - get: /phone?budget={{euros}}
    - submit: form
      form: {`+c.form+`}
      extract: {id: {json: id}, redirectUrl: {json: redirectUrl}}
`)
		got := judge(t, opts, "inbank/tampered-price").Scenarios[0]
		if got.Outcome != c.want || !strings.Contains(got.Message, c.message) {
			t.Errorf("a shop that %s: %s, %s", name, got.Outcome, got.Message)
		}
	}
}

func TestATeamsOwnSteps(t *testing.T) {
	need.FullRun(t)
	demo := demoShop(t, "")
	opts := withFile(t, demo, demo.Merchant.URL, `steps:
  - phrase: the staff refund {sum:amount} EUR
    act: {post: "/orders/{{id}}/refund", json: {amount: "{{sum}}"}}
  - phrase: the books show {cents:int} cents and say {word}
    check: {get: "/orders/{{id}}", extract: {back: {json: refunded}, state: {json: status}}}
    expect: {back: "{{cents}}", state: "{{word}}"}
  - phrase: the provider knows the order by its reference
    check: {get: "/orders/{{id}}", set: {known: "{{paymentReference}}"}}
    expect: {known: "{{reference}}"}
  - phrase: the shop has the page {page:history|nowhere}
    check: {get: "/{{page}}"}
`)
	feature := func(scenarios map[string]string) fstest.MapFS {
		text := "Feature: Ours\n"
		for id, steps := range scenarios {
			text += "@id:" + id + " @must @lacent @ours\nScenario: " + id + "\nGiven an order\nWhen the shopper pays\nThen the order becomes paid\n" + steps + "\n"
		}
		return fstest.MapFS{"ours.feature": {Data: []byte(text)}}
	}
	all, err := conformance.CatalogWith(opts.Merchant.Phrases, feature(map[string]string{
		"right":   "When the staff refund 5.00 EUR\nThen the books show 500 cents and say \"paid\"\nAnd the shop has the page history",
		"named":   "And the provider knows the order by its reference",
		"wrong":   "When the staff refund 5.00 EUR\nThen the books show 501 cents and say \"paid\"",
		"refused": "When the staff refund 9999.00 EUR\nThen the shop has the page history",
		"missing": "And the shop has the page nowhere",
	}))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := conformance.CatalogWith([]shop.Phrase{{Text: "the order becomes {state:paid|lost}"}}); err == nil || !strings.Contains(err.Error(), "reword") {
		t.Errorf("a step with two meanings gives %v", err)
	}
	opts.Scenarios, err = catalog.Selection{Tags: "@ours"}.Select(all)
	if err != nil {
		t.Fatal(err)
	}
	opts.Timeout = brief
	run := judge(t, opts)
	want := map[string]result.Outcome{"lacent/wrong": result.Failed, "lacent/refused": result.Inconclusive, "lacent/missing": result.Failed}
	if diff := cmp.Diff(want, notPassed(run)); diff != "" || !strings.Contains(account(run), `back is "500", not "501"`) {
		t.Errorf("%s\n%s", diff, account(run))
	}
}
