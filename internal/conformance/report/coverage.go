package report

import (
	"fmt"
	"strings"

	"paysandbox/internal/conformance/result"
)

// levels is shown wherever a report names a MUST or a SHOULD.
const levels = "A MUST is a rule that no correct shop breaks, so it fails the run. " +
	"A SHOULD has exceptions, so it only warns."

func isOffered(s result.Scenario) bool { return s.Need != result.NeedProvider }

// offered leaves out the providers that the shop does not offer.
func offered(run *result.Run) []result.Scenario { return filter(run.Scenarios, isOffered) }

// coverage says how much was judged, what would let the suite judge the most, and
// which providers were left out. Each is one sentence.
func coverage(run *result.Run) []string {
	var lines []string
	c := run.Coverage()
	for _, e := range run.Explored {
		lines = append(lines, explored(e))
	}
	if c.Offered > 0 && len(run.Explored) == 0 {
		line := fmt.Sprintf("Judged %d of %s", c.Judged, scenarioCount(c.Offered))
		if c.Partly > 0 {
			line += fmt.Sprintf(", %d of them only in part", c.Partly)
		}
		lines = append(lines, line+".")
	}
	var tried result.Tried
	for _, s := range run.Scenarios {
		tried = tried.Plus(s.Tried)
	}
	if tried.All > 0 {
		lines = append(lines, fmt.Sprintf("For races and crashes, the suite %s.", tried))
	}
	if gaps := filter(c.Gaps, func(gap result.Gap) bool { return gap.Need.Setting() == "" }); len(gaps) > 0 {
		lines = append(lines, advice(gaps[0]))
	}
	lines = append(lines, settingsHint(c.Gaps)...)
	absent := filter(run.Scenarios, func(s result.Scenario) bool { return !isOffered(s) })
	for _, scenarios := range byProvider(absent) {
		lines = append(lines, fmt.Sprintf("Left out %s, because %s.", scenarioCount(len(scenarios)), scenarios[0].Message))
	}
	return lines
}

func explored(e result.Explored) string {
	line := fmt.Sprintf("Explored %d histories of %s, with %d of its %d triples of events (%d%%)",
		e.Histories, e.Provider, e.Covered, e.Triples, 100*e.Covered/max(e.Triples, 1))
	if e.Unjudged > 0 {
		line += fmt.Sprintf("; %d more could not be judged", e.Unjudged)
	}
	return line + "."
}

// settingsHint is one hint for all that conformance.yaml does not set up.
func settingsHint(gaps []result.Gap) []string {
	var settings []string
	skipped := 0
	for _, gap := range gaps {
		if setting := gap.Need.Setting(); setting != "" {
			settings = append(settings, "`"+setting+"`")
			skipped += gap.Skipped
		}
	}
	if skipped == 0 {
		return nil
	}
	const hint = "Skipped %s about races, crashes, mail or logs. For those, give conformance.yaml lines such as %s."
	return []string{fmt.Sprintf(hint, scenarioCount(skipped), strings.Join(settings, ", "))}
}

// advice says "up to", because a scenario may turn out to need something else as well.
func advice(gap result.Gap) string {
	gain := fmt.Sprintf("judge up to %d more, and finish %d", gap.Skipped, gap.Partly)
	if gap.Partly == 0 {
		gain = fmt.Sprintf("judge up to %d more", gap.Skipped)
	} else if gap.Skipped == 0 {
		gain = fmt.Sprintf("finish %d of them", gap.Partly)
	}
	change := fmt.Sprintf("Report `%s` in the read hook", gap.Need)
	if action, ok := gap.Need.Action(); ok {
		change = fmt.Sprintf("Add the action `%s`, if the shop has that feature", action)
	} else if gap.Need == result.NeedAmount {
		change = "Report `amount` in the start hook"
	}
	return change + ", and the suite can " + gain + "."
}

func scenarioCount(n int) string {
	if n == 1 {
		return "1 scenario"
	}
	return fmt.Sprintf("%d scenarios", n)
}
