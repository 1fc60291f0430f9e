package main

import (
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
)

// report collects Markdown tables, and a verdict for each target.
type report struct {
	targets table
	tables  []table
}

// table is a heading row, and then the others.
type table [][]string

func (t *table) add(cells ...string) { *t = append(*t, cells) }

func (r *report) judge(measure, target string, met bool, format string, args ...any) {
	verdict := "**missed**"
	if met {
		verdict = "met"
	}
	r.targets.add(measure, target, fmt.Sprintf(format, args...), verdict)
}

func (r *report) print(w io.Writer) {
	if len(r.tables) == 0 {
		return
	}
	fmt.Fprintf(w, "\nMeasured on %d cores, %s/%s, with %s.\n", runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
	targets := append(table{{"Measure", "Target", "Result", "Verdict"}}, r.targets...)
	for _, t := range append([]table{targets}, r.tables...) {
		fmt.Fprintln(w)
		for i, row := range t {
			if fmt.Fprintf(w, "| %s |\n", strings.Join(row, " | ")); i == 0 {
				fmt.Fprintf(w, "|%s\n", strings.Repeat("---|", len(row)))
			}
		}
	}
}

// figure writes a number with thousands marked, and a decimal only below 100.
func figure(n float64) string {
	if n < 100 {
		return fmt.Sprintf("%.1f", n)
	}
	text := fmt.Sprintf("%.0f", n)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
