package conformance_test

import (
	"net/http"
	"net/http/httptest"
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
