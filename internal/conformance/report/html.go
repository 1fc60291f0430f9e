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
	Cards []card
}

// card shows one scenario, and folds in the others that have the same cause.
type card struct {
	cause
	Open bool
}

func cardsOf(causes []cause) []card {
	var cards []card
	for i, c := range causes {
		cards = append(cards, card{c, i == 0})
	}
	return cards
}

// foldedCards gives each scenario a closed card of its own.
func foldedCards(scenarios []result.Scenario) []card {
	var cards []card
	for _, s := range scenarios {
		cards = append(cards, card{cause: cause{First: s}})
	}
	return cards
}

// HTML writes one page that holds no script and loads nothing.
func HTML(w io.Writer, run *result.Run) error {
	page, err := template.New("report").Funcs(template.FuncMap{
		"anchor": anchor, "evidence": evidenceOf, "spellOut": spellOut, "visible": visible, "codeSpans": codeSpans,
		"standing": standing, "sentence": sentence, "tally": tally, "why": whyUnjudged, "mended": mended, "diffLines": diffLines,
		"seconds":     func(millis float64) float64 { return millis / 1000 },
		"odd":         func(i int) bool { return i%2 == 1 },
		"foldedCards": foldedCards,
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
		{"Failures", cardsOf(findings(run, result.Failed))},
		{"Warnings", cardsOf(findings(run, result.Warned))},
		{"Expected failures, still to mend", foldedCards(expected(run))},
		{"Run, but inconclusive", foldedCards(filter(run.Scenarios, ran))},
	}
	return page.Execute(w, map[string]any{
		"Run": run, "Verdict": verdictOf(run), "Style": template.CSS(htmlStyle + diagram.CSS), "Sections": sections,
		"Unjudged":  slices.Concat(unjudged(&others, result.Inconclusive), unjudged(run, result.Skipped)),
		"Providers": byProvider(offered(run)), "Tally": tally(offered(run)), "Coverage": coverage(run), "Levels": levels,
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
