package conformance_test

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/report"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/demo"
	"paysandbox/internal/test/need"
)

// behind puts a handler in front of the shop's hooks.
func behind(t *testing.T, opts *conformance.Options, route string, handle func(w http.ResponseWriter, r *http.Request, hooks http.Handler)) {
	target, _ := url.Parse(opts.Merchant.URL)
	relay := httputil.NewSingleHostReverseProxy(target)
	routes := http.NewServeMux()
	routes.Handle("/", relay)
	routes.HandleFunc(route, func(w http.ResponseWriter, r *http.Request) { handle(w, r, relay) })
	front := httptest.NewServer(routes)
	t.Cleanup(front.Close)
	opts.Merchant = shop.Standard(front.URL)
}

func TestWhatNeverReachedTheShopIsSkipped(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	for id, c := range map[string]struct{ style, reason string }{
		"inbank/exact-amount/8.20":            {"fixed-price", "8.20, which would show a rounding bug, was not tried"},
		"lacent/awkward-but-valid/characters": {"own-references", "neither the reference nor the name got there"},
		"lacent/status-error":                 {"", "does not query the status"},
		"inbank/provider-silent":              {"", "--provider-timeout"},
	} {
		if run := judge(t, demoShop(t, c.style), id); run.Count(result.Skipped) != 1 || !strings.Contains(account(run), c.reason) {
			t.Errorf("want %s skipped with %q; got %s", id, c.reason, account(run))
		}
	}
}

func TestAJobThatDoesNothingPassesNothing(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	opts := demoShop(t, "")
	behind(t, &opts, "POST /orders/{id}/reconcile", func(http.ResponseWriter, *http.Request, http.Handler) {})
	wantOutcomes(t, judge(t, opts, "linkpay/reconcile-incomplete", "linkpay/reconcile-paid", "lacent/reconcile-lost"), map[string]result.Outcome{
		"linkpay/reconcile-incomplete": result.Skipped, "linkpay/reconcile-paid": result.Skipped, "lacent/reconcile-lost": result.Warned,
	})
}

func TestStarredStepsWaitLikeAnyOthers(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	opts := demoShop(t, "queue", "no-verify")
	opts.Scenarios = ownScenario(t, "@lacent", "* an order", "* the order does not become paid",
		"* a callback claims success with a signature that is made with another key", "* the order does not become paid")
	wantOutcomes(t, judge(t, opts), map[string]result.Outcome{"lacent/own": result.Failed})
	if _, err := withOwn(t, "", "* an order", "* the shopper pays"); !strings.Contains(fmt.Sprint(err), "needs a Then step") {
		t.Errorf("a scenario that checks nothing gives %v", err)
	}
}

func TestNoLinkPayScenarioHasAReturn(t *testing.T) {
	t.Parallel()
	for _, s := range choose(t, catalog.Selection{Providers: []string{"linkpay"}}) {
		for _, step := range s.Steps {
			if strings.Contains(step.Text, "returns to") || strings.Contains(step.Text, "back to the shop") {
				t.Errorf("%s has the step %q", s.ID, step.Text)
			}
		}
	}
}

func TestAnotherVATRateIsNamedAndNotBlamed(t *testing.T) {
	t.Parallel()
	opts := demoShop(t, "estonian")
	const advice = "inbank.vatRate to 0.24"
	run := judge(t, opts, "inbank/exact-amount/1499.95")
	var shown strings.Builder
	(&report.Terminal{Out: &shown}).Summary(run)
	if run.Count(result.Passed) != 1 || !strings.Contains(strings.Join(strings.Fields(shown.String()), " "), advice) {
		t.Error(shown.String())
	}
}

func TestCheckNoticesAWrongAmount(t *testing.T) {
	t.Parallel()
	opts := demoShop(t, "", "truncates-cents")
	opts.Amounts = map[string]int64{"lacent": 8_20}
	opts.Scenarios = choose(t, catalog.Selection{Providers: []string{"lacent"}})
	reports, err := conformance.Check(t.Context(), opts)
	if want := "{note amount the order is for 8.20 EUR, but Lacent was asked for 8.19"; !strings.Contains(fmt.Sprint(reports), want) {
		t.Errorf("got %v, %v; want %s", reports, err, want)
	}
}

func TestAnAmountThatTheProviderRefusesFails(t *testing.T) {
	t.Parallel()
	sandbox := startSandbox(t)
	// This shop has its provider behind a library that writes small sums with a decimal comma.
	target, _ := url.Parse(sandbox.BaseURL)
	relay := httputil.NewSingleHostReverseProxy(target)
	library := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		body = regexp.MustCompile(`:"?8\.20?"?`).ReplaceAll(body, []byte(`:"8,20"`))
		r.Body, r.ContentLength, r.Host = io.NopCloser(bytes.NewReader(body)), int64(len(body)), target.Host
		relay.ServeHTTP(w, r)
	}))
	defer library.Close()
	merchant := httptest.NewServer(newPlainShop(library.URL, "hire_purchase"))
	defer merchant.Close()
	run := judge(t, conformance.Options{Sandbox: sandbox, Merchant: shop.Standard(merchant.URL)}, "inbank/exact-amount/8.20", "inbank/exact-amount/19.99")
	wantOutcomes(t, run, map[string]result.Outcome{"inbank/exact-amount/8.20": result.Failed})
}

func TestAShopThatGivesUpOnASilentProviderPasses(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	sandbox := startSandbox(t)
	merchant, err := demo.StartShop(t.Context(), demo.ShopConfig{Sandbox: sandbox, ProviderTimeout: 2 * time.Second})
	if err != nil {
		t.Fatal(err)
	}
	defer merchant.Close()
	opts := conformance.Options{Sandbox: sandbox, Merchant: shop.Standard(merchant.URL()), ProviderTimeout: time.Minute}
	wantOutcomes(t, judge(t, opts, "inbank/provider-silent", "inbank/status-silent"), map[string]result.Outcome{})
}

func TestAGatewayErrorIsNotTakenForTheProvidersOutage(t *testing.T) {
	t.Parallel()
	opts := demoShop(t, "")
	var starts atomic.Int32
	behind(t, &opts, "POST /orders", func(w http.ResponseWriter, r *http.Request, hooks http.Handler) {
		if starts.Add(1) == 1 {
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		hooks.ServeHTTP(w, r)
	})
	wantOutcomes(t, judge(t, opts, "lacent/provider-down/500"), map[string]result.Outcome{})
}
