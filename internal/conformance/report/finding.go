package report

import (
	"fmt"
	"net/url"
	"strings"
	"unicode/utf8"

	"paysandbox/internal/conformance/result"
)

const (
	lineWidth = 88
	// The terminal shows only the last exchanges. The HTML report has them all.
	shownExchanges = 10
	shownBody      = 400
	shownTarget    = 70
)

// finding prints a cause's first finding in full, and names the rest.
func (t *Terminal) finding(c cause) {
	s := c.First
	outcome, level := strings.ToUpper(string(s.Outcome)), strings.ToUpper(string(s.Level))
	fmt.Fprintf(t.Out, "\n%s %s (%s): %s\n", t.paint(s.Outcome, outcome), s.ID, level, Printable(c.Heading()))
	if c.Heading() != s.Title {
		t.field("Scenario", wrap(s.Title))
	}
	t.field("Found", wrap(s.Message))
	if s.Diff != "" {
		t.field("Diff", strings.Split("- wanted, + found\n"+strings.TrimRight(s.Diff, "\n"), "\n"))
	}
	if s.Interleaving != nil {
		t.field("Steps", columns(s.Interleaving))
	} else {
		t.field("Traffic", traffic(s.Exchanges))
	}
	t.field("Log", s.Log)
	t.field("Rule", wrap(s.Ground))
	t.field("Fix", wrap(s.Fix))
	t.field("Also", wrap(strings.Join(ids(c.Also), ", ")))
	if len(c.Blocked) > 0 {
		t.field("Blocks", wrap(someIDs(c.Blocked)+", which cannot be judged until this is mended"))
	}
	if s.Rerun != "" {
		t.field("Rerun", []string{s.Rerun})
	}
}

func (t *Terminal) field(name string, lines []string) {
	for _, line := range lines {
		fmt.Fprintf(t.Out, "  %-8s %s\n", name, Printable(line))
		name = ""
	}
}

// traffic gives a line for each exchange with the shop, and spells out the last
// message that the shop was sent.
func traffic(all []result.Exchange) []string {
	exchanges := filter(all, func(e result.Exchange) bool { return e.From == result.Shop || e.To == result.Shop })
	var lines []string
	if hidden := len(exchanges) - shownExchanges; hidden > 0 {
		lines = append(lines, fmt.Sprintf("… %d earlier exchanges are in --report html:FILE", hidden))
		exchanges = exchanges[hidden:]
	}
	last := -1
	for i, e := range exchanges {
		if e.Request.Signed != "" && e.To == result.Shop && !strings.HasPrefix(e.Label, controlOrder) {
			last = i
		}
	}
	for i, e := range exchanges {
		status := message{Exchange: e}.Status()
		line := fmt.Sprintf("%-8s → %-8s %s", e.From, e.To, e.Label)
		if e.From != result.Provider && !strings.Contains(e.Label, status) {
			line += ": " + status
		}
		if e.From != result.Provider && i != last {
			line += "  " + requestLine(e)
		}
		lines = append(lines, line)
		if i == last {
			lines = append(lines, "    "+e.Request.Method+" "+e.Request.URL)
			if body := string(e.Request.Body); body != "" {
				lines = append(lines, fmt.Sprintf("    %.*s", shownBody, strings.Join(strings.Fields(body), " ")))
			}
		}
	}
	return lines
}

// requestLine says where a request went. The host is left out, since the line names the party.
func requestLine(e result.Exchange) string {
	target := e.Request.URL
	if u, err := url.Parse(target); err == nil && u.Host != "" {
		target = u.RequestURI()
	}
	if utf8.RuneCountInString(target) > shownTarget {
		target = fmt.Sprintf("%.*s…", shownTarget, target)
	}
	return e.Request.Method + " " + target
}

func wrap(text string) []string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if n := len(lines) - 1; n >= 0 && utf8.RuneCountInString(lines[n]+word) < lineWidth {
			lines[n] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
