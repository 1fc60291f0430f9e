package main

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// report collects Markdown tables, and a verdict for each target.
type report struct {
	caveat  string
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
	fmt.Fprintf(w, "\n%sMeasured on %d cores (%s), %s/%s, with %s.\n",
		r.caveat, runtime.NumCPU(), processor(), runtime.GOOS, runtime.GOARCH, runtime.Version())
	targets := append(table{{"Measure", "Target", "Result", "Verdict"}}, r.targets...)
	for _, t := range append([]table{targets}, r.tables...) {
		fmt.Fprintln(w)
		for i, row := range t {
			fmt.Fprintf(w, "| %s |\n", strings.Join(row, " | "))
			if i == 0 {
				fmt.Fprintf(w, "|%s\n", strings.Repeat("---|", len(row)))
			}
		}
	}
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // the name is only a courtesy
	if name := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); name != nil {
		return string(name[1])
	}
	return "model unknown"
}

// figure writes a measurement, with a decimal only below 100.
func figure(n float64) string {
	if n < 100 {
		return fmt.Sprintf("%.1f", n)
	}
	return count(int(n + 0.5))
}

// count marks the thousands.
func count(n int) string {
	text := strconv.Itoa(n)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
