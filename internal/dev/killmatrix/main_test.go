package main

import (
	"cmp"
	"slices"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/providers"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/test/dbtest"
	"paysandbox/internal/test/need"
)

func wantRun(t *testing.T, opts options) string {
	t.Helper()
	var out strings.Builder
	opts.Repeat, opts.Parallel = 1, cmp.Or(opts.Parallel, 8)
	if err := opts.run(t.Context(), catches(), &out); err != nil {
		t.Errorf("%v\n%s", err, out.String())
	}
	return out.String()
}

func TestEveryBugIsCaughtAndEveryMustCanFail(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	out := strings.Join(strings.Fields(wantRun(t, options{Quick: true, Shop: "demo"})), " ")
	heading := "BUG SCENARIO"
	for _, provider := range providers.All() {
		heading += " " + strings.ToUpper(provider.Profile().Name)
	}
	for _, want := range []string{heading, "trusts-return forged-return failed 5/5 failed 5/5 - - 0"} {
		if !strings.Contains(out, want) {
			t.Errorf("the table lacks %q:\n%s", want, out)
		}
	}
}

// One provider is enough here, since the bugs are in the code that all share.
func TestBugsAreCaughtOnRealParts(t *testing.T) {
	t.Parallel()
	needServers(t)
	wantRun(t, options{Quick: true, Shop: "real", Provider: []string{"lacent"}, Parallel: 4, Timeout: 5 * time.Second})
}

func TestCorrectDesignsPassOnRealParts(t *testing.T) {
	t.Parallel()
	needServers(t)
	for _, style := range []string{"mariadb/row-lock", "postgres/redis-queue"} {
		wantRun(t, options{Correct: true, Style: style, Provider: []string{"lacent"}, Tags: "@interleaving or @crash", MaxSteps: 3})
	}
}

func needServers(t *testing.T) {
	t.Helper()
	need.FullRun(t)
	for _, kind := range []dbtest.Kind{dbtest.Postgres, dbtest.MariaDB, dbtest.Redis} {
		if err := dbtest.Installed(kind); err != nil {
			need.Skip(t, "%v", err)
		}
	}
}

// This is the quick tier's sample of the matrix.
func TestTheCostliestBugsAreCaught(t *testing.T) {
	t.Parallel()
	wantRun(t, options{Quick: true, Bug: []string{"no-dedupe", "check-then-act", "verifies-if-present"}})
}

func TestBugsAreCaughtBehindAQueue(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	wantRun(t, options{Quick: true, Style: "queue", Bug: []string{"verifies-if-present", "check-then-act", "locks-one-channel", "no-nonce-check"}})
}

func TestEveryRowOfTheTableIsUsed(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	scenarios, err := conformance.Catalog()
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range catches() {
		if !slices.ContainsFunc(bugTrials(scenarios, []catch{c}, ""), func(t trial) bool { return len(t.want)+len(t.may) > 0 }) {
			t.Errorf("no provider has both the bug %s and the scenario %s", c.bug, c.scenario)
		}
	}
}

func TestAMissAndAGapFailTheMatrix(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	table := slices.DeleteFunc(catches(), func(c catch) bool { return c.scenario == "secret-kept" })
	table = append(table, fails("truncates-cents", "declined"))
	var out strings.Builder
	err := options{Quick: true, Bug: []string{"truncates-cents"}, Provider: []string{"lacent"}, Repeat: 1, Parallel: 1}.run(t.Context(), table, &out)
	for _, want := range []string{"a miss: lacent/declined is passed", "no bug has to fail lacent/secret-kept", "no lacent scenario is named for leaks-secret"} {
		if err == nil || !strings.Contains(out.String(), want) {
			t.Errorf("want an error and %q; got %v\n%s", want, err, out.String())
		}
	}
}

func TestFlaws(t *testing.T) {
	t.Parallel()
	bug := trial{bug: "b", want: map[string]result.Outcome{"p/rule/1": result.Failed}}
	caught := result.Scenario{ID: "p/rule/1", Rule: "p/rule", Outcome: result.Failed}
	for _, c := range []struct {
		trial trial
		other result.Scenario
		want  string
	}{
		{bug, result.Scenario{Rule: "p/rule", Outcome: result.Failed}, ""},
		{bug, result.Scenario{Rule: "p/other", Outcome: result.Warned}, "a finding too many"},
		{bug, result.Scenario{Outcome: result.Inconclusive, BlockedBy: caught.ID}, ""},
		{bug, result.Scenario{Outcome: result.Inconclusive}, "no verdict"},
		{trial{}, result.Scenario{Outcome: result.Warned}, ""},
		{trial{}, result.Scenario{Outcome: result.Inconclusive, BlockedBy: "p/warned"}, "no verdict"},
		{trial{}, result.Scenario{Outcome: result.Failed}, "a false alarm"},
		{trial{}, result.Scenario{Level: result.Must, Outcome: result.Skipped}, "not judged"},
	} {
		if got := c.trial.flaw(&result.Run{Scenarios: []result.Scenario{caught, c.other}}, c.other); got != c.want {
			t.Errorf("bug %q, %+v: got %q, want %q", c.trial.bug, c.other, got, c.want)
		}
	}
}
