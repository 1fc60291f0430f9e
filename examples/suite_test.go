//go:build unix

package examples_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"paysandbox/internal/test/browsertest"
	// So that a change to the harness voids a cached result of these tests.
	_ "paysandbox/internal/conformance"
)

// verdict is a run's exit code, and its scenario ids by outcome.
type verdict struct {
	exitCode int
	ids      map[string][]string
}

func (s shop) judge(t *testing.T, conformance string, selection ...string) verdict {
	t.Helper()
	file := filepath.Join(t.TempDir(), "report.json")
	sandbox := s.sandbox.URL
	if s.publicURL != "" {
		sandbox = browsertest.BehindPrefix(t, sandbox) // a third name, beside the shop's and the browsers'
	}
	addresses := []string{"run", "--merchant", s.url, "--sandbox", sandbox, "--report", "json:" + file}
	cmd := exec.CommandContext(t.Context(), conformance, slices.Concat(addresses, s.flags, selection)...)
	cmd.Dir, cmd.Env = s.dir, []string{}
	output, runErr := cmd.CombinedOutput()
	t.Logf("conformance: %v\n%s", runErr, output)

	data, err := os.ReadFile(file)
	must(t, err)
	var report struct {
		Scenarios []struct{ ID, Outcome, Message string }
	}
	must(t, json.Unmarshal(data, &report))
	v := verdict{exitCode: cmd.ProcessState.ExitCode(), ids: map[string][]string{}}
	for _, scenario := range report.Scenarios {
		// On a starved machine any shop is slow, and no test may go by the clock.
		if scenario.Outcome == "warned" && strings.Contains(scenario.Message, "was answered only after") {
			continue
		}
		v.ids[scenario.Outcome] = append(v.ids[scenario.Outcome], scenario.ID)
	}
	return v
}

// wantClean allows no outcome but passed, apart from the skips that are named.
func (v verdict) wantClean(t *testing.T, skipped ...string) {
	t.Helper()
	if v.exitCode != 0 || len(v.ids["passed"]) == 0 {
		t.Errorf("exit code %d with %d passed, want 0 and some", v.exitCode, len(v.ids["passed"]))
	}
	for _, outcome := range []string{"failed", "warned", "inconclusive"} {
		if ids := v.ids[outcome]; len(ids) > 0 {
			t.Errorf("%s: %v", outcome, ids)
		}
	}
	unordered := cmpopts.SortSlices(func(a, b string) bool { return a < b })
	if diff := cmp.Diff(skipped, v.ids["skipped"], unordered); diff != "" {
		t.Errorf("skipped scenarios (-want +got):\n%s", diff)
	}
}

func TestSuite(t *testing.T) {
	t.Parallel()
	conformance := filepath.Join(t.TempDir(), "conformance")
	if output, err := exec.Command("go", "build", "-o", conformance, "../cmd/conformance").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}

	for _, tt := range []struct {
		example
		skipped []string
		// faults are by the scenario that must name them. The READMEs invite some.
		faults map[string]edit
	}{
		{nodeShop(), nil, map[string]edit{
			"inbank/duplicate-callback":     {"src/orders.js", "if (!['pending', 'failed'].includes(this.status)) return;", ""},
			"lacent/refund-rejected":        {"src/providers/lacent.js", "response === 'Accepted'", "true"},
			"linkpay/subscription-renewals": {"src/orders.js", "if (this.#charges.has(paymentReference)) return;", ""},
		}},
		// It believes a signed callback, and so has no status query that could fail, and it does not poll LinkPay.
		{phpShop(), []string{"lacent/status-unavailable", "linkpay/status-unavailable", "linkpay/reconcile-paid", "linkpay/reconcile-incomplete"}, map[string]edit{
			"inbank/duplicate-callback":         {"src/Orders.php", " AND status IN $unpaid", ""},
			"lacent/stale-callback":             {"src/Providers/Lacent.php", " && self::isFresh($timestamp)", ""},
			"linkpay/forged-callback/truncated": {"src/Providers/LinkPay.php", "!hash_equals(", "!str_starts_with("},
		}},
	} {
		t.Run(tt.folder+" passes", func(t *testing.T) {
			t.Parallel()
			tt.start(t, variant{proxied: true}).judge(t, conformance).wantClean(t, tt.skipped...)
		})

		for _, style := range []string{"form-sha256", "reference"} {
			t.Run(tt.folder+" takes callbacks in style "+style, func(t *testing.T) {
				t.Parallel()
				shop := tt.start(t, variant{callbackStyle: style})
				shop.judge(t, conformance, "--scenario", "linkpay/paid", "--scenario", "linkpay/subscription-renewals").wantClean(t)
			})
		}

		for id, fault := range tt.faults {
			t.Run(tt.folder+" with one line broken fails "+id, func(t *testing.T) {
				t.Parallel()
				v := tt.start(t, variant{fault: fault}).judge(t, conformance, "--strict", "--scenario", id)
				if v.exitCode != 1 || !slices.Equal(append(v.ids["failed"], v.ids["warned"]...), []string{id}) {
					t.Errorf("exit code %d and %v, want 1 and a finding of %s", v.exitCode, v.ids, id)
				}
			})
		}
	}
}
