package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"paysandbox/internal/harness/result"
)

// Terminal shows a run as it goes, and then its findings.
type Terminal struct {
	Out io.Writer
	// Live redraws one line of progress, instead of printing one for each scenario.
	Live   bool
	Colour bool
	Total  int

	done, findings int
}

const barWidth = 24

// Progress shows that a scenario has its verdict.
func (t *Terminal) Progress(s result.Scenario) {
	t.done++
	if s.Finding() {
		t.findings++
	}
	t.erase()
	if !t.Live || s.Finding() {
		fmt.Fprintf(t.Out, "%s %s\n", t.paint(s.Outcome, fmt.Sprintf("%-12s", s.Outcome)), s.ID)
	}
	if t.Live {
		filled := barWidth * min(t.done, t.Total) / max(t.Total, 1)
		fmt.Fprintf(t.Out, "%s%s %d/%d judged, %d to mend", strings.Repeat("█", filled), strings.Repeat("░", barWidth-filled), t.done, t.Total, t.findings)
	}
}

func (t *Terminal) erase() {
	if t.Live {
		fmt.Fprint(t.Out, "\r\x1b[K")
	}
}

// Summary prints what was not judged and why, each finding in full, and the verdict.
func (t *Terminal) Summary(run *result.Run) {
	t.erase()
	t.unjudged(run, result.Skipped)
	t.unjudged(run, result.Inconclusive)
	for _, outcome := range []result.Outcome{result.Warned, result.Failed} {
		for _, examples := range group(run, outcome, func(s result.Scenario) string { return s.Rule }) {
			t.finding(examples)
		}
	}
	var counts []string
	for _, outcome := range []result.Outcome{result.Passed, result.Failed, result.Warned, result.Skipped, result.Inconclusive} {
		if n := run.Count(outcome); n > 0 {
			counts = append(counts, t.paint(outcome, fmt.Sprintf("%d %s", n, outcome)))
		}
	}
	fmt.Fprintf(t.Out, "\n%s, in %.1f s\n%s\n", strings.Join(counts, ", "), run.Millis/1000, t.verdict(run))
}

func (t *Terminal) verdict(run *result.Run) string {
	switch code := run.ExitCode(); {
	case code == result.ExitPassed:
		return t.paint(result.Passed, "PASS") + ": the shop keeps every MUST that was run and applies to it."
	case code == result.ExitFailed && run.Count(result.Failed) == 0:
		return t.paint(result.Failed, "FAIL") + ": with --strict, a warning fails the run."
	case code == result.ExitFailed:
		return t.paint(result.Failed, "FAIL") + ": the shop breaks a MUST."
	case run.Count(result.Inconclusive) == 0 && run.Error == "":
		return t.paint(result.Inconclusive, "NO VERDICT") + ": none of the selected scenarios applies to this shop."
	}
	return t.paint(result.Inconclusive, "NO VERDICT") + ": not everything could be judged."
}

// unjudged prints each reason once, with the scenarios that share it.
func (t *Terminal) unjudged(run *result.Run, outcome result.Outcome) {
	reason := func(s result.Scenario) string {
		if s.BlockedBy != "" {
			return "cannot be judged until " + s.BlockedBy + " is mended"
		}
		return s.Message
	}
	const named = 4
	for _, scenarios := range group(run, outcome, reason) {
		// The run's own error is printed once, last, by the command.
		if run.Error != "" && strings.HasSuffix(scenarios[0].Message, run.Error) {
			continue
		}
		names := strings.Join(ids(scenarios[:min(named, len(scenarios))]), ", ")
		if len(scenarios) > named {
			names += fmt.Sprintf(" and %d more", len(scenarios)-named)
		}
		fmt.Fprintf(t.Out, "\n%s %s\n", t.paint(outcome, strings.ToUpper(string(outcome))), names)
		t.field("Why", wrap(reason(scenarios[0])))
	}
}

// group gives the scenarios with an outcome, by a key, in the run's order.
func group(run *result.Run, outcome result.Outcome, key func(result.Scenario) string) [][]result.Scenario {
	var groups [][]result.Scenario
	for _, s := range run.Scenarios {
		if s.Outcome != outcome {
			continue
		}
		if i := slices.IndexFunc(groups, func(g []result.Scenario) bool { return key(g[0]) == key(s) }); i >= 0 {
			groups[i] = append(groups[i], s)
		} else {
			groups = append(groups, []result.Scenario{s})
		}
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

func (t *Terminal) paint(outcome result.Outcome, text string) string {
	if !t.Colour {
		return text
	}
	codes := map[result.Outcome]string{result.Passed: "32", result.Failed: "1;31", result.Warned: "33", result.Skipped: "2", result.Inconclusive: "35"}
	return "\x1b[" + codes[outcome] + "m" + text + "\x1b[0m"
}

// Printable keeps a shop's text from steering the terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\t' {
			return '?'
		}
		return r
	}, text)
}
