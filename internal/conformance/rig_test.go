package conformance_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"paysandbox/internal/api/client"
	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/demo"
	"paysandbox/internal/sandbox"
)

// brief is the timeout of runs in which the shop is expected to get stuck.
const brief = 1500 * time.Millisecond

func startSandbox(t testing.TB) *client.Client {
	t.Helper()
	sandbox, err := sandbox.Start(sandbox.Config{Listen: "127.0.0.1:0"})
	if err != nil {
		t.Fatal(err)
	}
	transport := &http.Transport{MaxIdleConnsPerHost: 64, IdleConnTimeout: client.IdleTimeout}
	t.Cleanup(func() {
		transport.CloseIdleConnections()
		sandbox.Close()
	})
	return &client.Client{BaseURL: sandbox.URL(), HTTP: &http.Client{Transport: transport}}
}

// demoShop gives the options for judging a new demo shop with its own sandbox.
func demoShop(t testing.TB, style string, bugs ...string) conformance.Options {
	t.Helper()
	sandbox := startSandbox(t)
	merchant, err := demo.StartShop(t.Context(), demo.ShopConfig{Listen: "127.0.0.1:0", Sandbox: sandbox, Style: style, Bugs: bugs})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { merchant.Close() })
	return conformance.Options{Sandbox: sandbox, Merchant: shop.Standard(merchant.URL())}
}

func choose(t testing.TB, selection catalog.Selection) []catalog.Scenario {
	t.Helper()
	all, err := conformance.Catalog()
	if err != nil {
		t.Fatal(err)
	}
	chosen, err := selection.Select(all)
	if err != nil {
		t.Fatal(err)
	}
	return chosen
}

// judge runs the scenarios with these ids, or all of them.
func judge(t testing.TB, opts conformance.Options, ids ...string) *result.Run {
	t.Helper()
	if opts.Scenarios == nil {
		opts.Scenarios = choose(t, catalog.Selection{Scenarios: ids})
	}
	return conformance.Run(t.Context(), opts)
}

// notPassed gives the outcome of each scenario that did not pass.
func notPassed(run *result.Run) map[string]result.Outcome {
	outcomes := map[string]result.Outcome{}
	for _, s := range run.Scenarios {
		if s.Outcome != result.Passed {
			outcomes[s.ID] = s.Outcome
		}
	}
	return outcomes
}

// account says what a run found, for a failing test's message.
func account(run *result.Run) string {
	var text strings.Builder
	fmt.Fprintf(&text, "exit code %d %s\n", run.ExitCode(), run.Error)
	for _, s := range run.Scenarios {
		if s.Outcome != result.Passed {
			fmt.Fprintf(&text, "%s %s: %s\n", s.Outcome, s.ID, s.Message)
		}
	}
	return text.String()
}

// overlapped runs several subtests at once. They mostly wait, so t.Parallel's
// one for each core would leave the machine idle.
func overlapped(t *testing.T, cases ...func(*testing.T)) {
	var group errgroup.Group
	group.SetLimit(6)
	for _, run := range cases {
		group.Go(func() error {
			run(t)
			return nil
		})
	}
	_ = group.Wait()
}
