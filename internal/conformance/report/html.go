package report

import (
	_ "embed"
	"html/template"
	"io"
	"slices"
	"strings"

	"paysandbox/internal/conformance/result"
	"paysandbox/internal/lib/diagram"
)

var (
	//go:embed report.html
	htmlTemplate string
	//go:embed report.css
	htmlStyle string
)

// section is a part of the page that shows scenarios in full.
type section struct {
	Title string
	// Rules holds each rule's examples together, of which the first is unfolded.
	Rules  [][]result.Scenario
	Folded bool
}

// HTML writes one page that holds no script and loads nothing.
func HTML(w io.Writer, run *result.Run) error {
	page, err := template.New("report").Funcs(template.FuncMap{
		"anchor": anchor, "evidence": evidenceOf, "spellOut": spellOut, "visible": visible, "codeSpans": codeSpans,
		"standing": standing, "sentence": sentence, "tally": tally, "why": whyUnjudged, "mended": mended, "diffLines": diffLines,
		"seconds": func(millis float64) float64 { return millis / 1000 },
		"odd":     func(i int) bool { return i%2 == 1 },
		"card":    func(s result.Scenario, open bool) any { return map[string]any{"Scenario": s, "Open": open} },
	}).Parse(htmlTemplate)
	if err != nil {
		return err
	}
	// An inconclusive scenario that ran has traffic to show. The others have only a reason.
	ran := func(s result.Scenario) bool {
		return s.Outcome == result.Inconclusive && s.BlockedBy == "" && len(s.Exchanges) > 0
	}
	others := *run
	others.Scenarios = slices.DeleteFunc(slices.Clone(run.Scenarios), ran)
	sections := []section{
		{Title: "Failures", Rules: findings(run, result.Failed)},
		{Title: "Warnings", Rules: findings(run, result.Warned)},
		{Title: "Expected failures, still to mend", Rules: byProvider(expected(run)), Folded: true},
		{Title: "Run, but inconclusive", Rules: byProvider(filter(run.Scenarios, ran)), Folded: true},
	}
	return page.Execute(w, map[string]any{
		"Run": run, "Verdict": verdictOf(run), "Style": template.CSS(htmlStyle + diagram.CSS), "Sections": sections,
		"Unjudged":  slices.Concat(unjudged(&others, result.Inconclusive), unjudged(run, result.Skipped)),
		"Providers": byProvider(run.Scenarios),
	})
}

// anchor has no slash or colon, so that a link to it needs no escaping.
func anchor(id string) string { return strings.NewReplacer("/", "_", ":", "_").Replace(id) }

type diffLine struct{ Class, Text string }

func diffLines(diff string) []diffLine {
	var lines []diffLine
	for line := range strings.Lines(visible(strings.TrimRight(diff, "\n"))) {
		lines = append(lines, diffLine{map[byte]string{'-': "wanted", '+': "found"}[line[0]], line})
	}
	return lines
}
