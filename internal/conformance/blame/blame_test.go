package blame

import (
	"errors"
	"strings"
	"testing"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
)

func judged(name string, level result.Level, err error, tags ...string) Judged {
	s := result.Scenario{Provider: "p", ID: "p/" + name, Level: level, Tags: tags, Outcome: result.OutcomeOf(err, result.Then, level)}
	return Judged{Scenario: catalog.Scenario{Scenario: s}, Err: err}
}

func must(name string, err error, tags ...string) Judged {
	return judged(name, result.Must, err, tags...)
}

func TestWhoIsBlamed(t *testing.T) {
	wrong, stuck := result.Fail("wrong"), result.Stuck("stuck")
	refused := &result.Verdict{Kind: result.KindStuck, Refused: true}
	const explained, blocked = "@explained-by:a", "@blocked-by:a"
	for name, c := range map[string]struct {
		verdicts Verdicts
		want     string // each blamed scenario, and the one that it points to
	}{
		"both do wrong":         {Verdicts{must("a", wrong), must("b", wrong, explained)}, "p/b>p/a"},
		"both get stuck":        {Verdicts{must("a", stuck), must("b", stuck, explained)}, "p/b>p/a"},
		"a second fault":        {Verdicts{must("a", wrong), must("b", stuck, explained)}, ""},
		"the suspect passes":    {Verdicts{must("a", nil), must("b", wrong, explained)}, ""},
		"the suspect warns":     {Verdicts{judged("a", result.Should, wrong), must("b", wrong, explained)}, ""},
		"two SHOULDs warn":      {Verdicts{judged("a", result.Should, wrong), judged("b", result.Should, wrong, explained)}, "p/b>p/a"},
		"a MUST only warns":     {Verdicts{must("a", result.Warn("open")), must("b", result.Warn("open"), explained)}, ""},
		"cannot start":          {Verdicts{must("a", wrong), must("b", errors.New("no order"), blocked)}, "p/b>p/a"},
		"stuck on a refusal":    {Verdicts{must("a", wrong), must("b", refused, blocked)}, "p/b>p/a"},
		"stuck for no reason":   {Verdicts{must("a", wrong), must("b", stuck, blocked)}, ""},
		"each blames the other": {Verdicts{must("a", wrong, "@explained-by:b"), must("b", wrong, explained)}, ""},
		"the gate is shut":      {Verdicts{must("a", stuck, "@gate"), must("b", driver.ErrBlocked)}, "p/b>p/a"},
		"the gate has a cause": {
			Verdicts{must("c", driver.ErrBlocked), must("b", refused, "@gate", blocked), must("a", wrong)},
			"p/b>p/a p/c>p/a",
		},
	} {
		var got []string
		for _, s := range c.verdicts.Resolve() {
			if s.BlockedBy != "" && s.Outcome == result.Inconclusive {
				got = append(got, s.ID+">"+s.BlockedBy)
			}
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
