package result

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"paysandbox/internal/api/model"
)

func TestExitCode(t *testing.T) {
	must := func(o Outcome) Scenario { return Scenario{Level: Must, Outcome: o} }
	should := func(o Outcome) Scenario { return Scenario{Level: Should, Outcome: o} }
	known := Scenario{ID: "known", Level: Must, Outcome: Failed, Expected: true}
	blocked := Scenario{Level: Must, Outcome: Inconclusive, BlockedBy: "known"}
	for name, c := range map[string]struct {
		run  Run
		want int
	}{
		"passed and skipped":       {Run{Scenarios: []Scenario{must(Passed), must(Skipped)}}, 0},
		"warned":                   {Run{Scenarios: []Scenario{should(Warned)}}, 0},
		"a SHOULD inconclusive":    {Run{Scenarios: []Scenario{must(Passed), should(Inconclusive)}}, 0},
		"warned and strict":        {Run{Strict: true, Scenarios: []Scenario{should(Warned)}}, 1},
		"failed and inconclusive":  {Run{Scenarios: []Scenario{must(Inconclusive), must(Failed)}}, 1},
		"failed, then interrupted": {Run{Error: "interrupted", Scenarios: []Scenario{must(Failed)}}, 1},
		"a MUST inconclusive":      {Run{Scenarios: []Scenario{must(Passed), must(Inconclusive)}}, 2},
		"passed, then interrupted": {Run{Error: "interrupted", Scenarios: []Scenario{must(Passed)}}, 2},
		"all skipped":              {Run{Scenarios: []Scenario{must(Skipped)}}, 2},
		"expected, and its sequel": {Run{Strict: true, Scenarios: []Scenario{known, blocked}}, 0},
		"expected, and a new one":  {Run{Scenarios: []Scenario{known, must(Failed)}}, 1},
		"expected, and unjudged":   {Run{Scenarios: []Scenario{known, must(Inconclusive)}}, 2},
		"mended":                   {Run{Mended: []Entry{{}}, Scenarios: []Scenario{must(Passed)}}, 0},
		"mended and strict":        {Run{Strict: true, Mended: []Entry{{}}, Scenarios: []Scenario{must(Passed)}}, 1},
		"nothing":                  {Run{}, 2},
	} {
		if got := c.run.ExitCode(); got != c.want {
			t.Errorf("%s: exit code %d, want %d", name, got, c.want)
		}
	}
}

func TestRedactorFindsEverySpelling(t *testing.T) {
	s := Scenario{Message: "hush hush&1", Steps: []Step{{Message: "hush hush&amp;1"}}, Exchanges: []Exchange{{Exchange: model.Exchange{
		Request: model.Message{
			URL:    "/return?key=hush+hush%261",
			Header: http.Header{"Authorization": {"Basic hush"}, "Cookie": {"sid=hush; cart=hush"}},
		},
		// The secret straddles the point at which the body is cut.
		Response: &model.Message{Body: model.Body(strings.Repeat("x", maxBody-5) + `hush hush\u00261`), Header: http.Header{"Set-Cookie": {"sid=hush; SameSite=Lax"}}},
	}}}}
	NewRedactor("hush hush&1", "").Scenario(&s)
	written, err := json.Marshal(s)
	if err != nil || strings.Contains(string(written), "hush") || !strings.Contains(string(written), "sid=[redacted]; SameSite=Lax") {
		t.Errorf("got %s, %v", strings.ReplaceAll(string(written), "xx", ""), err)
	}
}
