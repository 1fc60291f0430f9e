package conformance_test

import (
	"slices"
	"strings"
	"testing"

	"paysandbox/internal/conformance/result"
	"paysandbox/internal/test/need"
)

func TestEachFaultGivesOneFinding(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	ids := []string{"inbank/paid", "inbank/never-returns", "inbank/granted-then-completed", "inbank/identifiers-then-approval",
		"inbank/forged-return/missing", "inbank/duplicate-callback", "inbank/resigned-duplicate", "inbank/valid-requests"}
	var runs []func(*testing.T)
	for bugs, want := range map[string]string{
		"skips-identifiers":   "identifiers-then-approval",
		"no-dedupe":           "duplicate-callback",
		"ignores-callbacks":   "paid",
		"needs-return":        "never-returns",
		"first-callback-only": "granted-then-completed",
		// A second fault stays in sight.
		"ignores-callbacks invalid-request": "paid valid-requests",
		"needs-return trusts-return":        "forged-return/missing never-returns",
	} {
		runs = append(runs, func(t *testing.T) {
			t.Run(bugs, func(t *testing.T) {
				opts := demoShop(t, "", strings.Fields(bugs)...)
				opts.Timeout = brief
				run := judge(t, opts, ids...)
				var findings []string
				for _, s := range run.Scenarios {
					if s.Finding() {
						findings = append(findings, strings.TrimPrefix(s.ID, "inbank/"))
					}
					if s.Outcome == result.Inconclusive && !slices.Contains(strings.Fields(want), strings.TrimPrefix(s.BlockedBy, "inbank/")) {
						t.Errorf("%s points at %q, not at a finding", s.ID, s.BlockedBy)
					}
				}
				slices.Sort(findings)
				if strings.Join(findings, " ") != want || run.Count(result.Inconclusive) == 0 || run.ExitCode() != result.ExitFailed {
					t.Errorf("want the findings %s, and something inconclusive; got %s", want, account(run))
				}
			})
		})
	}
	overlapped(t, runs...)
}
