package conformance_test

import (
	"io"
	"log"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/test/need"
)

func wantBrokenOff(t *testing.T, run *result.Run, cause string) {
	t.Helper()
	if run.ExitCode() != result.ExitNoVerdict || !strings.Contains(run.Error, cause) || slices.ContainsFunc(run.Scenarios, result.Scenario.Finding) {
		t.Errorf("want no finding, and the error %q; got %s", cause, account(run))
	}
}

// afterFirstVerdict judges Inbank, and interferes once the run is under way.
func afterFirstVerdict(t *testing.T, opts conformance.Options, interfere func()) *result.Run {
	once := sync.OnceFunc(interfere)
	opts.Progress = func(result.Scenario) { once() }
	opts.Scenarios = choose(t, catalog.Selection{Providers: []string{"inbank"}})
	return judge(t, opts)
}

func TestAChangeToTheAccountIsNotBlamedOnTheShop(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	advanced, reset := demoShop(t, ""), demoShop(t, "")
	wantBrokenOff(t, afterFirstVerdict(t, advanced, func() {
		_, _ = advanced.Sandbox.Advance(t.Context(), "demo", model.Duration(8*24*time.Hour))
	}), "clock was")
	wantBrokenOff(t, afterFirstVerdict(t, reset, func() { _ = reset.Sandbox.Reset(t.Context(), "demo") }), "The account was reset")
}

func TestASandboxThatDiesEndsTheRun(t *testing.T) {
	t.Parallel()
	opts := demoShop(t, "")
	target, _ := url.Parse(opts.Sandbox.BaseURL)
	relay := httputil.NewSingleHostReverseProxy(target)
	relay.ErrorLog = log.New(io.Discard, "", 0)
	proxy := httptest.NewServer(relay)
	defer proxy.Close()
	opts.Sandbox.BaseURL = proxy.URL
	wantBrokenOff(t, afterFirstVerdict(t, opts, func() { proxy.Config.Close() }), "stopped answering during the run")
}

func TestASecondRunOnOneAccountIsTurnedAway(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	opts := demoShop(t, "")
	first := opts
	first.Progress = func(result.Scenario) {
		wantBrokenOff(t, judge(t, opts, "lacent/paid"), "another run is using Lacent")
		wantOutcomes(t, judge(t, opts, "linkpay/paid"), map[string]result.Outcome{})
	}
	wantOutcomes(t, judge(t, first, "lacent/paid"), map[string]result.Outcome{})
	wantOutcomes(t, judge(t, opts, "lacent/paid"), map[string]result.Outcome{})
}

func TestOnlyAKilledRunsRulesAreRemoved(t *testing.T) {
	t.Parallel()
	opts := demoShop(t, "")
	outage := model.Rule{Kind: model.RuleFault, Provider: "inbank", Target: model.RoleCreate, Fault: model.Fault{Status: 500}}
	leftover, somebodys := outage, outage
	leftover.Owner, somebodys.Reference = "conformance", "order-9"
	for _, rule := range []model.Rule{leftover, somebodys} {
		if _, err := opts.Sandbox.AddRule(t.Context(), rule); err != nil {
			t.Fatal(err)
		}
	}
	wantOutcomes(t, judge(t, opts, "inbank/paid"), map[string]result.Outcome{})
	if left, err := opts.Sandbox.Rules(t.Context(), model.RuleFault, ""); len(left) != 1 || left[0].Reference != "order-9" {
		t.Errorf("got the rules %+v, %v; want only the one that a person set", left, err)
	}
}
