package report

import (
	"cmp"
	"slices"
	"strings"

	"paysandbox/internal/conformance/result"
)

// mark is a status that JUnit and Cucumber viewers know. They have fewer than we have outcomes.
type mark int

const (
	markPassed  mark = iota
	markSkipped      // does not apply
	markPending      // has not passed, but does not decide the exit code
	markFailed
	markError
)

func markOf(run *result.Run, s result.Scenario) mark {
	switch {
	case s.Outcome == result.Passed:
		return markPassed
	case s.Outcome == result.Skipped:
		return markSkipped
	case run.Fails(s):
		return markFailed
	case run.Open(s) && s.BlockedBy == "":
		// A blocked one is left pending, so that one fault is one red test.
		return markError
	}
	return markPending
}

// cases gives the scenarios, followed by extra tests that stand for the run's own
// problems. A viewer does not see the exit code, so it must find a red test exactly
// when the code is not 0.
func cases(run *result.Run) []result.Scenario {
	all := slices.Clone(run.Scenarios)
	add := func(id, title string, level result.Level, outcome result.Outcome, message string) {
		all = append(all, result.Scenario{
			ID: "run/" + id, Provider: "run", Feature: "The run", File: "run", Line: len(all) + 1, Title: title,
			Level: level, Outcome: outcome, Message: message,
			Steps: []result.Step{{Keyword: "Then", Text: strings.ToLower(title), Line: len(all) + 1, Outcome: outcome}},
		})
	}
	for _, entry := range run.Mended {
		add("mended/"+entry.ID, "An expected failure still fails", result.Should, result.Warned, mended(entry))
	}
	red := slices.ContainsFunc(all, func(s result.Scenario) bool { return markOf(run, s) >= markFailed })
	if run.Error != "" || !red && run.ExitCode() != result.ExitPassed {
		add("verdict", "The run reaches a verdict", result.Must, result.Inconclusive, cmp.Or(run.Error, verdictOf(run).Reason))
	}
	return all
}

// headline starts with the true outcome, which a mark may not be able to tell.
func headline(s result.Scenario) string {
	if s.Finding() && s.Cost != "" {
		return oneLine(standing(s) + ": " + s.Cost + " Found: " + s.Message)
	}
	return oneLine(standing(s) + ": " + s.Message)
}

// details describes a scenario in plain text, as the terminal does.
func details(s result.Scenario) string {
	if !s.Finding() {
		return visible(strings.TrimSpace(headline(s) + "\n" + s.Rerun))
	}
	var text strings.Builder
	terminal := Terminal{Out: &text}
	terminal.finding(cause{First: s})
	terminal.field("Levels", wrap(levels))
	return visible(strings.TrimSpace(text.String()))
}
