package report

import (
	"cmp"
	"fmt"
	"slices"

	"paysandbox/internal/conformance/result"
)

// verdict is the exit code in words. Outcome gives it its colour.
type verdict struct {
	Word, Reason string
	Outcome      result.Outcome
}

func verdictOf(run *result.Run) verdict {
	fail := func(reason string) verdict { return verdict{"FAIL", reason, result.Failed} }
	open := func(reason string) verdict { return verdict{"NO VERDICT", reason, result.Inconclusive} }
	switch code := run.ExitCode(); {
	case code == result.ExitPassed && len(expected(run)) > 0:
		return verdict{"NO NEW FAILURE", "the shop still has the faults that are listed as expected.", result.Warned}
	case code == result.ExitPassed:
		return verdict{"PASS", "the shop keeps every MUST that was run and applies to it.", result.Passed}
	case len(findings(run, result.Failed)) > 0:
		return fail("the shop breaks a MUST.")
	case code == result.ExitFailed && len(findings(run, result.Warned)) > 0:
		return fail("with --strict, a warning fails the run.")
	case code == result.ExitFailed:
		return fail("with --strict, an expected failure that is mended fails the run until its line is removed.")
	case run.Count(result.Inconclusive) == 0 && run.Error == "":
		return open("none of the selected scenarios applies to this shop.")
	}
	return open("not everything could be judged.")
}

// standing is a scenario's outcome in words, which tell an expected finding from a new one.
func standing(s result.Scenario) string {
	if s.Expected {
		return string(s.Outcome) + " as expected"
	}
	return string(s.Outcome)
}

// count is how many scenarios have one standing.
type count struct {
	Outcome  result.Outcome
	Expected bool
	N        int
}

func (c count) Standing() string {
	return standing(result.Scenario{Outcome: c.Outcome, Expected: c.Expected})
}

func (c count) String() string { return fmt.Sprintf("%d %s", c.N, c.Standing()) }

// tally counts the standings that occur.
func tally(scenarios []result.Scenario) []count {
	var counts []count
	for _, outcome := range []result.Outcome{result.Passed, result.Failed, result.Warned, result.Skipped, result.Inconclusive} {
		for _, known := range []bool{false, true} {
			alike := filter(scenarios, func(s result.Scenario) bool { return s.Outcome == outcome && s.Expected == known })
			if len(alike) > 0 {
				counts = append(counts, count{outcome, known, len(alike)})
			}
		}
	}
	return counts
}

// cause is one fault of the shop's, with all that it accounts for.
type cause struct {
	First result.Scenario
	// Also are the other findings that the same fix mends.
	Also []result.Scenario
	// Blocked are the scenarios that cannot be judged until it is mended.
	Blocked []result.Scenario
}

// findings gives the unexpected findings with an outcome, by their cause.
func findings(run *result.Run, outcome result.Outcome) []cause {
	found := filter(run.Scenarios, func(s result.Scenario) bool { return s.Outcome == outcome && !s.Expected })
	var causes []cause
	for _, alike := range group(found, func(s result.Scenario) string { return cmp.Or(s.Fix, s.Rule) }) {
		blocked := filter(run.Scenarios, func(s result.Scenario) bool { return slices.Contains(ids(alike), s.BlockedBy) })
		causes = append(causes, cause{First: alike[0], Also: alike[1:], Blocked: blocked})
	}
	return causes
}

// Heading opens with what the fault costs, if the scenario says so.
func (c cause) Heading() string {
	if c.First.Finding() && c.First.Cost != "" {
		return c.First.Cost
	}
	return c.First.Title
}

func expected(run *result.Run) []result.Scenario {
	return filter(run.Scenarios, func(s result.Scenario) bool { return s.Expected })
}

// unjudged gives the skipped or the inconclusive scenarios, those with one reason
// together. It leaves out those that are listed under their cause, and
// those that the coverage sums up because conformance.yaml lacks a setting.
func unjudged(run *result.Run, outcome result.Outcome) [][]result.Scenario {
	causes := ids(filter(run.Scenarios, func(s result.Scenario) bool { return s.Finding() && !s.Expected }))
	return group(filter(offered(run), func(s result.Scenario) bool {
		return s.Outcome == outcome && !slices.Contains(causes, s.BlockedBy) && s.Need.Setting() == ""
	}), whyUnjudged)
}

// remarks gives the scenarios that have a remark, those of one rule together.
func remarks(run *result.Run) [][]result.Scenario {
	remarked := filter(run.Scenarios, func(s result.Scenario) bool { return s.Remark != "" })
	return group(remarked, func(s result.Scenario) string { return s.Rule })
}

func whyUnjudged(s result.Scenario) string {
	if s.BlockedBy != "" {
		return "cannot be judged until " + s.BlockedBy + " is mended"
	}
	return s.Message
}

func mended(entry result.Entry) string {
	return fmt.Sprintf("%s no longer fails; remove line %d of %s", entry.ID, entry.Line, entry.File)
}

func byProvider(scenarios []result.Scenario) [][]result.Scenario {
	return group(scenarios, func(s result.Scenario) string { return s.Provider })
}

func filter[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// group keeps the order in which the keys first occur.
func group(scenarios []result.Scenario, key func(result.Scenario) string) [][]result.Scenario {
	var groups [][]result.Scenario
	index := map[string]int{}
	for _, s := range scenarios {
		i, seen := index[key(s)]
		if !seen {
			i = len(groups)
			index[key(s)] = i
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], s)
	}
	return groups
}

func ids(scenarios []result.Scenario) []string {
	var list []string
	for _, s := range scenarios {
		list = append(list, s.ID)
	}
	return list
}
