package conformance_test

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"testing"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

func TestAJobMayLeaveAnOrderAlone(t *testing.T) {
	t.Parallel()
	for status, want := range map[int]result.Outcome{http.StatusConflict: result.Skipped, http.StatusInternalServerError: result.Inconclusive} {
		sandbox := startSandbox(t)
		plain := newPlainShop(sandbox.BaseURL, "hire_purchase")
		plain.can.Actions = []string{shop.ActionReconcile}
		plain.Handle("POST /orders/{id}/reconcile", answer(status, "no"))
		merchant := httptest.NewServer(plain)
		t.Cleanup(merchant.Close)
		run := judge(t, conformance.Options{Sandbox: sandbox, Merchant: shop.Standard(merchant.URL)}, "inbank/reconcile-paid")
		wantOutcomes(t, run, map[string]result.Outcome{"inbank/reconcile-paid": want})
	}
}

func TestACancelURLOutOfReachIsSkipped(t *testing.T) {
	t.Parallel()
	sandbox := startSandbox(t)
	plain := newPlainShop(sandbox.BaseURL, "hire_purchase")
	elsewhere := httptest.NewTLSServer(http.NotFoundHandler()) // with a certificate that the harness does not trust
	defer elsewhere.Close()
	plain.cancelURL = elsewhere.URL
	merchant := httptest.NewServer(plain)
	defer merchant.Close()
	run := judge(t, conformance.Options{Sandbox: sandbox, Merchant: shop.Standard(merchant.URL)}, "inbank/cancel-url-after-paying")
	wantOutcomes(t, run, map[string]result.Outcome{"inbank/cancel-url-after-paying": result.Skipped})
}

func TestClearingUpChangesNoOutcome(t *testing.T) {
	t.Parallel()
	opts := demoShop(t, "")
	target, _ := url.Parse(opts.Sandbox.BaseURL)
	routes := http.NewServeMux()
	routes.Handle("/", httputil.NewSingleHostReverseProxy(target))
	routes.HandleFunc("DELETE /", hangUp)
	proxy := httptest.NewServer(routes)
	defer proxy.Close()
	opts.Sandbox.BaseURL = proxy.URL
	run := judge(t, opts, "lacent/never-returns")
	if s := run.Scenarios[0]; s.Outcome != result.Passed || !strings.Contains(s.Message, "could not be cleared up") {
		t.Errorf("got %s with %q, want passed with a note", s.Outcome, s.Message)
	}
}
