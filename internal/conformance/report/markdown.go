package report

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"paysandbox/internal/conformance/result"
)

const (
	// GitHub drops a step's summary that is over 1 MiB. The margin leaves room
	// for what the job adds.
	markdownLimit = 1_000_000
	markdownField = 4000
)

// Markdown writes the summary of a CI job, with what matters most first. A
// shop's text stands only in code, where no link, image or mention is made of it.
func Markdown(w io.Writer, run *result.Run) error {
	sections := []string{markdownHead(run)}
	for _, outcome := range []result.Outcome{result.Failed, result.Warned} {
		for _, c := range findings(run, outcome) {
			sections = append(sections, markdownFinding(c))
		}
	}
	for _, entry := range run.Mended {
		sections = append(sections, fmt.Sprintf("### 🔧 Mended: %s\n\nIt no longer fails. Remove line %d of %s.\n", code(entry.ID), entry.Line, code(entry.File)))
	}
	if known := expected(run); len(known) > 0 {
		sections = append(sections, "### ⏳ Expected failures, still to mend\n\n"+markdownList(known))
	}
	for _, outcome := range []result.Outcome{result.Inconclusive, result.Skipped} {
		for _, scenarios := range unjudged(run, outcome) {
			sections = append(sections, markdownFold(scenarios, fence("text", wrap(clip(whyUnjudged(scenarios[0]), markdownField)))))
		}
	}
	for _, scenarios := range remarks(run) {
		remark := scenarios[len(scenarios)-1].Remark
		sections = append(sections, markdownFold(scenarios, fence("text", wrap(clip(remark, markdownField)))))
	}
	if passed := filter(run.Scenarios, func(s result.Scenario) bool { return s.Outcome == result.Passed }); len(passed) > 0 {
		sections = append(sections, markdownFold(passed, ""))
	}
	var text strings.Builder
	for i, section := range sections {
		if text.Len()+len(section) > markdownLimit {
			fmt.Fprintf(&text, "**%d more sections are left out for size.** The HTML and JSON reports have them all.\n", len(sections)-i)
			break
		}
		text.WriteString(section + "\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func icon(outcome result.Outcome) string {
	return map[result.Outcome]string{result.Passed: "✅", result.Failed: "❌", result.Warned: "⚠️", result.Skipped: "➖", result.Inconclusive: "❔"}[outcome]
}

func markdownHead(run *result.Run) string {
	v := verdictOf(run)
	text := fmt.Sprintf("## %s Payment conformance: %s\n\n%s Exit code %d", icon(v.Outcome), v.Word, sentence(v.Reason), run.ExitCode())
	if run.Merchant != "" {
		text += fmt.Sprintf(", after %.1f s with %s", run.Millis/1000, code(run.Merchant))
	}
	text += ".\n"
	if run.Error != "" {
		text += "\n**The run broke off:**\n\n" + fence("text", wrap(clip(run.Error, markdownField)))
	}
	columns := tally(offered(run))
	if len(columns) == 0 {
		return text
	}
	text += "\n"
	for _, line := range append(coverage(run), levels) {
		text += "- " + prose(line) + "\n"
	}
	text += "\n| Provider |"
	for _, column := range columns {
		text += " " + sentence(column.Standing()) + " |"
	}
	text += "\n|---|" + strings.Repeat("--:|", len(columns))
	for _, scenarios := range byProvider(offered(run)) {
		text += "\n| " + prose(scenarios[0].Provider) + " |"
		for _, column := range columns {
			alike := filter(scenarios, func(s result.Scenario) bool { return standing(s) == column.Standing() })
			text += fmt.Sprintf(" %d |", len(alike))
		}
	}
	return text + "\n"
}

func markdownFinding(c cause) string {
	s := c.First
	parts := []string{
		fmt.Sprintf("### %s %s: %s\n", icon(s.Outcome), sentence(string(s.Outcome)), prose(c.Heading())),
		fmt.Sprintf("%s (%s): %s\n", code(s.ID), strings.ToUpper(string(s.Level)), prose(s.Title)),
		fence("text", wrap(clip(s.Message, markdownField))),
	}
	if s.Diff != "" {
		parts = append(parts, fence("diff", []string{"# - wanted, + found", strings.TrimRight(clip(s.Diff, markdownField), "\n")}))
	}
	if s.Interleaving != nil {
		parts = append(parts, fence("text", columns(s.Interleaving)))
	}
	if len(s.Log) > 0 {
		parts = append(parts, "<details><summary>The shop's log</summary>\n\n"+fence("text", s.Log)+"\n</details>\n")
	}
	for _, field := range [][2]string{{"Rule", s.Ground}, {"Fix", s.Fix}} {
		if field[1] != "" {
			parts = append(parts, fmt.Sprintf("**%s:** %s\n", field[0], prose(field[1])))
		}
	}
	if lines := traffic(s.Exchanges); len(lines) > 0 {
		for i, line := range lines {
			lines[i] = clip(line, markdownField)
		}
		parts = append(parts, "<details><summary>Traffic</summary>\n\n"+fence("text", lines)+"\n</details>\n")
	}
	if s.Rerun != "" {
		parts = append(parts, fence("sh", []string{s.Rerun}))
	}
	if len(c.Also) > 0 {
		parts = append(parts, "The same fix also mends:\n\n"+markdownList(c.Also))
	}
	if len(c.Blocked) > 0 {
		parts = append(parts, "These cannot be judged until it is mended:\n\n"+markdownFold(c.Blocked, ""))
	}
	return strings.Join(parts, "\n")
}

func markdownFold(scenarios []result.Scenario, reason string) string {
	outcome := scenarios[0].Outcome
	summary := fmt.Sprintf("<details><summary>%s %d %s</summary>\n\n%s\n</details>\n", icon(outcome), len(scenarios), outcome, markdownList(scenarios))
	if reason == "" {
		return summary
	}
	return summary + "\n" + reason
}

func markdownList(scenarios []result.Scenario) string {
	var text strings.Builder
	for _, s := range scenarios {
		fmt.Fprintf(&text, "- %s %s", code(s.ID), prose(s.Title))
		switch {
		case s.Expected && s.Note != "":
			fmt.Fprintf(&text, " (%s: %s)", s.Outcome, code(s.Note))
		case s.Expected:
			fmt.Fprintf(&text, " (%s)", s.Outcome)
		case s.Outcome == result.Passed && s.Message != "":
			fmt.Fprintf(&text, " (%s)", code(s.Message))
		}
		text.WriteString("\n")
	}
	return text.String()
}

var (
	backticks   = regexp.MustCompile("`+")
	punctuation = regexp.MustCompile("[\\\\`*_\\[\\]<>&|~$]")
)

// ticks gives a run of backticks that nothing in text can close.
func ticks(text string, least int) string {
	for _, run := range backticks.FindAllString(text, -1) {
		least = max(least, len(run)+1)
	}
	return strings.Repeat("`", least)
}

func fence(language string, lines []string) string {
	text := visible(strings.Join(lines, "\n"))
	edge := ticks(text, 3)
	return edge + language + "\n" + text + "\n" + edge + "\n"
}

func code(text string) string {
	text = oneLine(clip(text, markdownField))
	edge := ticks(text, 1)
	if len(edge) > 1 {
		text = " " + text + " "
	}
	return edge + text + edge
}

// prose writes a feature's own words, in which only backticks are markup.
func prose(text string) string {
	parts := codeSpans(oneLine(text))
	for i, part := range parts {
		if i%2 == 1 {
			parts[i] = "`" + part + "`"
		} else {
			parts[i] = punctuation.ReplaceAllString(part, `\$0`)
		}
	}
	return strings.Join(parts, "")
}

// codeSpans splits a text so that the odd parts are those between backticks.
func codeSpans(text string) []string {
	parts := strings.Split(text, "`")
	if len(parts)%2 == 0 || len(parts) > 1 && slices.Contains(parts[1:len(parts)-1], "") {
		return []string{text}
	}
	return parts
}

// sentence gives one of our own phrases a capital.
func sentence(text string) string { return strings.ToUpper(text[:1]) + text[1:] }
