package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode"

	"paysandbox/internal/conformance/result"
)

// Terminal shows a run as it goes, and then its findings.
type Terminal struct {
	Out io.Writer
	// Live redraws one line of progress, instead of printing one for each scenario.
	Live   bool
	Colour bool
	Total  int

	done, findings int
	printed        time.Time
}

const barWidth = 24

// Progress shows that a scenario has its verdict.
func (t *Terminal) Progress(s result.Scenario) {
	if !isOffered(s) {
		t.Total--
		return
	}
	t.done++
	if s.Finding() {
		t.findings++
	}
	t.erase()
	if !t.Live || s.Finding() {
		name := s.ID
		if s.Expected {
			name += " (expected)"
		}
		fmt.Fprintf(t.Out, "%s %s\n", t.paint(s.Outcome, fmt.Sprintf("%-12s", s.Outcome)), name)
	}
	if t.Live {
		filled := barWidth * min(t.done, t.Total) / max(t.Total, 1)
		fmt.Fprintf(t.Out, "%s%s %d/%d judged, %d to mend", strings.Repeat("█", filled), strings.Repeat("░", barWidth-filled), t.done, t.Total, t.findings)
	}
	t.printed = time.Now()
}

// Activity shows what a long scenario is doing. A log gets a line only after a silence.
func (t *Terminal) Activity(text string) {
	const silence = 5 * time.Second
	if t.Live {
		t.erase()
		fmt.Fprintf(t.Out, "%d/%d %s", t.done, t.Total, text)
	} else if t.printed.IsZero() {
		t.printed = time.Now()
	} else if time.Since(t.printed) > silence {
		fmt.Fprintf(t.Out, "%-12s %s\n", "…", text)
		t.printed = time.Now()
	}
}

// Status shows how far a search has got, in place of the last such line if the terminal is live.
func (t *Terminal) Status(line string) {
	t.erase()
	if t.Live {
		fmt.Fprint(t.Out, line)
	} else {
		fmt.Fprintln(t.Out, line)
	}
}

// Found announces a search's finding.
func (t *Terminal) Found(s result.Scenario) {
	t.erase()
	fmt.Fprintf(t.Out, "%s %s, in %s\n", t.paint(s.Outcome, fmt.Sprintf("%-12s", standing(s))), s.ID, Printable(s.File))
}

func (t *Terminal) erase() {
	if t.Live {
		fmt.Fprint(t.Out, "\r\x1b[K")
	}
}

// Summary prints what was not judged and why, each finding in full, and the verdict.
func (t *Terminal) Summary(run *result.Run) {
	t.erase()
	for _, outcome := range []result.Outcome{result.Skipped, result.Inconclusive} {
		for _, scenarios := range unjudged(run, outcome) {
			t.unjudged(run, scenarios)
		}
	}
	for _, scenarios := range remarks(run) {
		fmt.Fprintf(t.Out, "\n%s %s\n", t.paint(result.Passed, "NOTE"), someIDs(scenarios))
		t.field("Seen", wrap(scenarios[len(scenarios)-1].Remark))
	}
	if known := expected(run); len(known) > 0 {
		fmt.Fprintf(t.Out, "\n%s to fail, and still to mend\n", t.paint(result.Warned, "EXPECTED"))
		for _, s := range known {
			t.field(string(s.Outcome), []string{strings.TrimSuffix(s.ID+": "+s.Note, ": ")})
		}
	}
	for _, outcome := range []result.Outcome{result.Warned, result.Failed} {
		for _, c := range findings(run, outcome) {
			t.finding(c)
		}
	}
	for _, entry := range run.Mended {
		fmt.Fprintf(t.Out, "\n%s %s\n", t.paint(result.Warned, "MENDED"), Printable(mended(entry)))
	}
	var counts []string
	for _, count := range tally(offered(run)) {
		counts = append(counts, t.paint(count.Outcome, count.String()))
	}
	fmt.Fprintf(t.Out, "\n%s, in %.1f s\n", strings.Join(counts, ", "), run.Millis/1000)
	for _, line := range append(coverage(run), levels) {
		fmt.Fprintln(t.Out, Printable(line))
	}
	v := verdictOf(run)
	fmt.Fprintf(t.Out, "%s: %s\n", t.paint(v.Outcome, v.Word), v.Reason)
}

// unjudged prints one reason, with the scenarios that share it.
func (t *Terminal) unjudged(run *result.Run, scenarios []result.Scenario) {
	first := scenarios[0]
	// The run's own error is printed once, last, by the command.
	if run.Error != "" && strings.HasSuffix(first.Message, run.Error) {
		return
	}
	// A failure that did not repeat has nothing to show for itself but its messages.
	if slices.Contains(first.Tags, result.TagUnconfirmed) {
		t.finding(cause{First: first})
		return
	}
	fmt.Fprintf(t.Out, "\n%s %s\n", t.paint(first.Outcome, strings.ToUpper(string(first.Outcome))), someIDs(scenarios))
	t.field("Why", wrap(whyUnjudged(first)))
}

// someIDs names the first few scenarios, and counts the rest.
func someIDs(scenarios []result.Scenario) string {
	const named = 4
	if len(scenarios) <= named {
		return strings.Join(ids(scenarios), ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(ids(scenarios[:named]), ", "), len(scenarios)-named)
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
