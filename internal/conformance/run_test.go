package conformance_test

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/providers"
	"paysandbox/internal/conformance/report"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/test/need"
)

func wantNoRules(t *testing.T, opts conformance.Options) {
	t.Helper()
	for _, kind := range []string{model.RuleHold, model.RulePreset, model.RuleFault} {
		if rules, err := opts.Sandbox.Rules(t.Context(), kind, ""); err != nil || len(rules) > 0 {
			t.Errorf("left in the sandbox: %+v, %v", rules, err)
		}
	}
}

func wantNoSecrets(t *testing.T, opts conformance.Options, run *result.Run) {
	t.Helper()
	var written bytes.Buffer
	if err := report.JSON(&written, run); err != nil {
		t.Fatal(err)
	}
	demo, err := opts.Sandbox.Account(t.Context(), model.DefaultAccount)
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range providers.All() {
		secrets := driver.Secrets(demo, p.Profile())
		if len(secrets) == 0 {
			t.Errorf("%s has no secret to look for", p.Profile().Name)
		}
		for key, secret := range secrets {
			if strings.Contains(written.String(), secret) {
				t.Errorf("the report holds %s", key)
			}
		}
	}
}

func TestCorrectShopPasses(t *testing.T) {
	opts := demoShop(t, "")
	heard := 0
	opts.Strict, opts.Seed, opts.Progress = true, 7, func(result.Scenario) { heard++ }
	run := judge(t, opts)
	if run.ExitCode() != result.ExitPassed || run.Count(result.Inconclusive) > 0 {
		t.Fatal(account(run))
	}
	for _, s := range run.Scenarios {
		maySkip := slices.Contains(s.Tags, "@slow") || s.Need.Setting() != "" || s.Rule == "inbank/tampered-price"
		if s.Provider == "inbank" && s.Outcome != result.Passed && !maySkip {
			t.Errorf("%s is %s: %s", s.ID, s.Outcome, s.Message)
		}
	}
	if heard != len(run.Scenarios) {
		t.Errorf("progress told of %d scenarios, want %d", heard, len(run.Scenarios))
	}
	wantNoRules(t, opts)
	wantNoSecrets(t, opts, run)

	var talked []string
	for _, e := range run.Scenarios[slices.IndexFunc(run.Scenarios, func(s result.Scenario) bool { return s.ID == "inbank/paid" })].Exchanges {
		if pair := e.From + ">" + e.To; !slices.Contains(talked, pair) {
			talked = append(talked, pair)
		}
	}
	slices.Sort(talked)
	if diff := cmp.Diff([]string{"harness>shop", "provider>shop", "shop>provider", "shopper>provider", "shopper>shop"}, talked); diff != "" {
		t.Errorf("the parties in the evidence (-want +got):\n%s", diff)
	}
}

func TestShopThatBelievesNothingPassesNoForgery(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	opts := demoShop(t, "", "ignores-callbacks")
	opts.Timeout = brief
	if run := judge(t, opts, "inbank/forged-callback/wrong-key"); run.Count(result.Inconclusive) != 1 || run.ExitCode() != result.ExitNoVerdict {
		t.Error(account(run))
	}
}

func TestLeakedSecretStaysOutOfTheReport(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	opts := demoShop(t, "", "leaks-secret")
	run := judge(t, opts, "inbank/secret-kept")
	if run.Count(result.Failed) != 1 {
		t.Fatal(account(run))
	}
	wantNoSecrets(t, opts, run)
}

func TestInterruptedRunAccountsForEveryScenario(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	opts := demoShop(t, "")
	ctx, interrupt := context.WithCancelCause(t.Context())
	defer interrupt(nil)
	opts.Scenarios = choose(t, catalog.Selection{Providers: []string{"inbank"}})
	opts.Progress = func(s result.Scenario) {
		if !slices.Contains(s.Tags, "@first") {
			interrupt(errors.New("interrupted"))
		}
	}
	run := conformance.Run(ctx, opts)
	judged, unjudged := run.Count(result.Passed)+run.Count(result.Skipped), run.Count(result.Inconclusive)
	if run.Error != "interrupted" || judged == 0 || unjudged == 0 || judged+unjudged != len(opts.Scenarios) || run.ExitCode() != result.ExitNoVerdict {
		t.Error(account(run))
	}
	wantNoRules(t, opts)
}

func TestEveryScenarioSaysWhyAndHow(t *testing.T) {
	t.Parallel()
	all := choose(t, catalog.Selection{})
	for _, s := range all {
		if s.Cost == "" || s.Ground == "" || s.Fix == "" {
			t.Errorf("%s lacks its Cost, its Ground or its Fix", s.ID)
		}
	}
}

// BenchmarkWholeSuite includes starting the sandbox and the shop.
func BenchmarkWholeSuite(b *testing.B) {
	for _, style := range []string{"handler", "queue", "serial"} {
		b.Run(style, func(b *testing.B) {
			for b.Loop() {
				if run := judge(b, demoShop(b, style)); run.ExitCode() != result.ExitPassed {
					b.Fatal(account(run))
				}
			}
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N), "s/run")
		})
	}
}

func TestASkipSaysWhatTheShopLacks(t *testing.T) {
	t.Parallel()
	_, opts := serveHabit(t, "hire_purchase", func(*habitShop, news) int { return 0 })
	got := judge(t, opts, "lacent/paid", "inbank/paid", "inbank/reconcile-open").Coverage()
	want := result.Coverage{Offered: 2, Judged: 1, Gaps: []result.Gap{{Need: "action:reconcile", Skipped: 1}}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
