package explore

import (
	"slices"

	"paysandbox/internal/conformance/blame"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/history"
	"paysandbox/internal/conformance/result"
)

// failure is a history that has broken a rule.
type failure struct {
	history history.History
	rule    history.Rule
	verdict result.Scenario
	// hasty is set if the shop had less than its timeout, and might yet have kept the rule.
	hasty bool
}

// failureOf gives the failure that a verdict on a history stands for, if any.
func failureOf(h history.History, j blame.Judged, hasty bool) (failure, bool) {
	if !j.Finding() {
		return failure{}, false
	}
	for _, rule := range history.Rules() {
		broken := func(s result.Step) bool { return s.Text == rule.Phrase && s.Outcome == j.Outcome }
		if slices.ContainsFunc(j.Steps, broken) {
			return failure{history: h, rule: rule, verdict: j.Scenario.Scenario, hasty: hasty && rule.Waits()}, true
		}
	}
	return failure{}, false
}

// outweighs reports whether f is at least as grave as the other.
func (f failure) outweighs(other failure) bool {
	return f.verdict.Outcome == result.Failed || other.verdict.Outcome != result.Failed
}

// isPartOf reports whether all that happens in f also happens in the other, in the
// same order. The two then have one cause, as far as anyone can tell from outside.
func (f failure) isPartOf(other failure) bool {
	if f.history.Plot != other.history.Plot || !f.outweighs(other) {
		return false
	}
	return happensIn(f.history, other.history, 0) || happensIn(f.history, other.history, 1)
}

// happensIn looks for part's events in whole, where part's order A is the one with an index.
func happensIn(part, whole history.History, index int) bool {
	rest := part.Events
	for _, e := range whole.Events {
		if len(rest) > 0 && rest[0].Order^index == e.Order && rest[0].Class() == e.Class() {
			rest = rest[1:]
		}
	}
	return len(rest) == 0
}

// scenarioOf gives a history as a scenario that checks some rules.
func scenarioOf(h history.History, rules ...history.Rule) catalog.Scenario {
	s := catalog.Scenario{Scenario: result.Scenario{ID: h.Plot.Provider + "/explored", Provider: h.Plot.Provider, Level: result.Must}}
	add := func(phase result.Phase, texts ...string) {
		for _, text := range texts {
			s.Steps = append(s.Steps, result.Step{Keyword: string(phase), Text: text, Outcome: result.Skipped})
			s.Phases = append(s.Phases, phase)
		}
	}
	add(result.Given, h.Givens()...)
	add(result.When, h.Whens()...)
	for _, rule := range rules {
		add(result.Then, rule.Phrase)
	}
	return s
}
