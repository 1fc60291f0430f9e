package report

import (
	"strings"
	"testing"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/result"
)

func TestTrafficSaysWhereEachRequestWent(t *testing.T) {
	e := result.Exchange{From: result.Harness, To: result.Shop, Label: "start order"}
	e.Request = model.Message{Method: "POST", URL: "http://shop.test/checkout?step=2"}
	e.Response = &model.Message{Status: 200}
	if got := traffic([]result.Exchange{e}); !strings.HasSuffix(got[0], "start order: 200  POST /checkout?step=2") {
		t.Errorf("got %q", got)
	}
}

func TestTerminalGroupsFindingsAndTamesTheShopsText(t *testing.T) {
	run := &result.Run{Scenarios: []result.Scenario{
		{ID: "p/forged/a", Rule: "p/forged", Level: result.Must, Outcome: result.Failed, Message: "it said \x1b[2Jhello", Fix: "Verify."},
		{ID: "p/forged/b", Rule: "p/forged", Level: result.Must, Outcome: result.Failed, Fix: "Verify."},
		{ID: "p/later", Level: result.Must, Outcome: result.Inconclusive, BlockedBy: "p/forged/a"},
		{ID: "p/refund", Level: result.Must, Outcome: result.Skipped, Message: "no refunds"},
	}}
	var out strings.Builder
	(&Terminal{Out: &out}).Summary(run)
	for want, times := range map[string]int{
		"Verify.": 1, "Also     p/forged/b": 1, "Blocks   p/later,": 1, "no refunds": 1,
		"2 failed, 1 skipped, 1 inconclusive": 1, "?[2Jhello": 1, "\x1b": 0, "passed": 0,
	} {
		if got := strings.Count(out.String(), want); got != times {
			t.Errorf("%q stands %d times, want %d, in:\n%s", want, got, times, out.String())
		}
	}
}
