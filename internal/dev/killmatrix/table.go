package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"paysandbox/internal/conformance/result"
)

// row is a trial with its runs.
type row struct {
	trial
	runs []*result.Run
}

type ruleOfProvider struct{ rule, provider string }

// printBugs prints a line for each bug and each rule that found fault with it.
func printBugs(out io.Writer, providers []string, rows []row) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "BUG\tSCENARIO\t%s\tINCONCLUSIVE\n", strings.ToUpper(strings.Join(providers, "\t")))
	for _, r := range rows {
		verdicts := map[ruleOfProvider][]result.Outcome{}
		rules := map[string]bool{} // those that get a line
		inconclusive := 0
		for _, run := range r.runs {
			inconclusive = max(inconclusive, run.Count(result.Inconclusive))
			for _, s := range run.Scenarios {
				rule := strings.TrimPrefix(s.Rule, s.Provider+"/")
				key := ruleOfProvider{rule, s.Provider}
				verdicts[key] = append(verdicts[key], s.Outcome)
				if s.Finding() || r.want[s.ID] != "" {
					rules[rule] = true
				}
			}
		}
		bug, last := r.bug, fmt.Sprint(inconclusive) // only a bug's first line shows these
		for _, rule := range slices.Sorted(maps.Keys(rules)) {
			fmt.Fprintf(table, "%s\t%s\t", bug, rule)
			for _, provider := range providers {
				fmt.Fprintf(table, "%s\t", cell(verdicts[ruleOfProvider{rule, provider}]))
			}
			fmt.Fprintln(table, last)
			bug, last = "", ""
		}
	}
	return table.Flush()
}

// cell gives the gravest outcome of a rule, and in how many of its examples and runs.
func cell(outcomes []result.Outcome) string {
	gravestFirst := []result.Outcome{result.Failed, result.Warned, result.Inconclusive, result.Passed, result.Skipped}
	for _, outcome := range gravestFirst {
		n := len(slices.DeleteFunc(slices.Clone(outcomes), func(o result.Outcome) bool { return o != outcome }))
		if n > 0 && len(outcomes) == 1 {
			return string(outcome)
		} else if n > 0 {
			return fmt.Sprintf("%s %d/%d", outcome, n, len(outcomes))
		}
	}
	return "-"
}

func printStyles(out io.Writer, rows []row) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "STYLE\tEVERY MUST HELD\tMOST WARNINGS\tMEDIAN\tSLOWEST")
	for _, r := range rows {
		var held, warnings int
		var seconds []float64
		for _, run := range r.runs {
			seconds = append(seconds, run.Millis/1000)
			if len(r.flaws(run)) == 0 {
				held++
			}
			warnings = max(warnings, run.Count(result.Warned))
		}
		slices.Sort(seconds)
		fmt.Fprintf(table, "%s\t%d of %d runs\t%d\t%.1f s\t%.1f s\n",
			r.style, held, len(r.runs), warnings, seconds[len(seconds)/2], slices.Max(seconds))
	}
	return table.Flush()
}
