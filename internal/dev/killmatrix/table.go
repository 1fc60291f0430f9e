package main

import (
	"cmp"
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

// printBugs has a line for each bug and each rule that found fault with it.
func printBugs(out io.Writer, providers []string, rows []row) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "BUG\tSCENARIO\t%s\tINCONCLUSIVE\n", strings.ToUpper(strings.Join(providers, "\t")))
	for _, r := range rows {
		// By rule, and then by provider.
		verdicts, rules, open := map[string]map[string][]result.Outcome{}, map[string]bool{}, 0
		for _, run := range r.runs {
			open = max(open, run.Count(result.Inconclusive))
			for _, s := range run.Scenarios {
				rule := strings.TrimPrefix(s.Rule, s.Provider+"/")
				if verdicts[rule] == nil {
					verdicts[rule] = map[string][]result.Outcome{}
				}
				verdicts[rule][s.Provider] = append(verdicts[rule][s.Provider], s.Outcome)
				if s.Finding() || r.want[s.ID] != "" {
					rules[rule] = true
				}
			}
		}
		bug, last := r.bug, fmt.Sprint(open)
		for _, rule := range slices.Sorted(maps.Keys(rules)) {
			fmt.Fprintf(table, "%s\t%s\t", bug, rule)
			for _, provider := range providers {
				fmt.Fprintf(table, "%s\t", cell(verdicts[rule][provider]))
			}
			fmt.Fprintln(table, last)
			bug, last = "", ""
		}
	}
	return table.Flush()
}

// cell gives the gravest outcome of a rule, and in how many of its examples and runs.
func cell(outcomes []result.Outcome) string {
	for _, outcome := range []result.Outcome{result.Failed, result.Warned, result.Inconclusive, result.Passed, result.Skipped} {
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
		held, warnings := 0, 0
		for _, run := range r.runs {
			if len(r.flaws(run)) == 0 {
				held++
			}
			warnings = max(warnings, run.Count(result.Warned))
		}
		runs := slices.SortedFunc(slices.Values(r.runs), func(a, b *result.Run) int { return cmp.Compare(a.Millis, b.Millis) })
		fmt.Fprintf(table, "%s\t%d of %d runs\t%d\t%.1f s\t%.1f s\n", r.style, held, len(runs), warnings, runs[len(runs)/2].Millis/1000, runs[len(runs)-1].Millis/1000)
	}
	return table.Flush()
}
