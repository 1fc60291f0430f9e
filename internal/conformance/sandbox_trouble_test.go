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
	"paysandbox/internal/test/need"
)

// meddle puts a proxy between the harness and the sandbox, which answers one route itself.
func meddle(t *testing.T, opts conformance.Options, route string, handler http.HandlerFunc) {
	target, _ := url.Parse(opts.Sandbox.BaseURL)
	routes := http.NewServeMux()
	routes.Handle("/", httputil.NewSingleHostReverseProxy(target))
	routes.Handle(route, handler)
	proxy := httptest.NewServer(routes)
	t.Cleanup(proxy.Close)
	opts.Sandbox.BaseURL = proxy.URL
}

func TestClearingUpChangesNoOutcome(t *testing.T) {
	t.Parallel()
	opts := demoShop(t, "")
	meddle(t, opts, "DELETE /", hangUp)
	run := judge(t, opts, "lacent/never-returns")
	if s := run.Scenarios[0]; s.Outcome != result.Passed || !strings.Contains(s.Message, "could not be cleared up") {
		t.Errorf("got %s with %q, want passed with a note", s.Outcome, s.Message)
	}
}

func TestAnErrorOfTheSandboxIsNoVerdict(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	for id, route := range map[string]string{
		"inbank/provider-down/500":  "DELETE /_sandbox/v1/faults/{id}",
		"inbank/status-unavailable": "POST /_sandbox/v1/payments/{id}/actions/retry",
	} {
		opts := demoShop(t, "")
		meddle(t, opts, route, answer(http.StatusInsufficientStorage, `{"status": 507, "detail": "the disk is full"}`))
		if run := judge(t, opts, id); run.Count(result.Inconclusive) != 1 || !strings.Contains(account(run), "the disk is full") {
			t.Errorf("%s: %s", id, account(run))
		}
	}
}

func TestAFailedProbeOfLacentsReturnsWithholdsEveryReturn(t *testing.T) {
	t.Parallel()
	opts := serveQueryShop(t, &queryShop{signsOwn: true})
	meddle(t, opts, "POST /_sandbox/v1/holds", answer(http.StatusInternalServerError, `{"status": 500, "detail": "no holds today"}`))
	run := judge(t, opts, "lacent/never-returns", "lacent/forged-return/missing", "lacent/paid")
	wantOutcomes(t, run, map[string]result.Outcome{"lacent/forged-return/missing": result.Inconclusive, "lacent/paid": result.Inconclusive})
	if strings.Count(account(run), "expects its own parameters in callbackUrl to be signed") != 2 {
		t.Error(account(run))
	}
}

func TestATruncatedLogPassesNothing(t *testing.T) {
	t.Parallel()
	opts := demoShop(t, "")
	meddle(t, opts, "GET /_sandbox/v1/requests", answer(http.StatusOK, `{"truncated": true}`))
	opts.Scenarios = ownScenario(t, "@inbank", "Then no call needed the sandbox's tolerance")
	wantOutcomes(t, judge(t, opts), map[string]result.Outcome{"inbank/own": result.Inconclusive})
}
