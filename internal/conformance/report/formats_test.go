package report

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/PuerkitoBio/goquery"
	"github.com/google/go-cmp/cmp"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/renderer/html"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/result"
)

func scenario(name string, level result.Level, outcome result.Outcome, steps ...result.Outcome) result.Scenario {
	s := result.Scenario{ID: "p/" + name, Rule: "p/" + name, Provider: "p", Title: "A title", Level: level, Outcome: outcome}
	for _, step := range steps {
		s.Steps = append(s.Steps, result.Step{Keyword: "Then", Text: "so", Outcome: step})
	}
	if outcome != result.Passed {
		s.Message = "because of " + name
	}
	return s
}

// everyKind has a scenario of each kind that a run can end with.
func everyKind() []result.Scenario {
	const must, should = result.Must, result.Should
	const passed, failed, warned, skipped, open = result.Passed, result.Failed, result.Warned, result.Skipped, result.Inconclusive
	known := scenario("known", must, failed, failed)
	blocked, excused := scenario("blocked", must, open, failed), scenario("excused", must, open, failed)
	known.Expected, blocked.BlockedBy, excused.BlockedBy = true, "p/warned", known.ID
	return []result.Scenario{
		scenario("passed", must, passed, passed), scenario("failed", must, failed, warned, failed, skipped),
		scenario("warned", should, warned, warned, passed), scenario("skipped", must, skipped, skipped),
		scenario("unrun", must, open, skipped), scenario("unclean", should, open, passed), known, blocked, excused,
	}
}

func render(t *testing.T, write func(io.Writer, *result.Run) error, run *result.Run) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out, run); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

var skippedCount = regexp.MustCompile(`<testsuite [^>]*skipped="(\d+)"`)

// junitView reads a report as a viewer does: by the element inside each test.
func junitView(t *testing.T, run *result.Run) map[string]string {
	t.Helper()
	var report struct {
		Tests    int  `xml:"tests,attr"`
		Failures int  `xml:"failures,attr"`
		Errors   int  `xml:"errors,attr"`
		Skipped  *int `xml:"skipped,attr"`
		Cases    []struct {
			Name   string                       `xml:"name,attr"`
			Inside []struct{ XMLName xml.Name } `xml:",any"`
		} `xml:"testsuite>testcase"`
	}
	text := render(t, JUnit, run)
	if err := xml.Unmarshal([]byte(text), &report); err != nil {
		t.Fatal(err)
	}
	if report.Skipped != nil {
		t.Error("<testsuites> has the attribute skipped, which the Jenkins xUnit schema forbids")
	}
	skipped := 0
	for _, match := range skippedCount.FindAllStringSubmatch(text, -1) {
		count, _ := strconv.Atoi(match[1])
		skipped += count
	}
	view, n := map[string]string{}, map[string]int{}
	for _, test := range report.Cases {
		view[test.Name] = "passed"
		if len(test.Inside) > 0 {
			view[test.Name] = test.Inside[0].XMLName.Local
		}
		n[view[test.Name]]++
	}
	got := [4]int{report.Tests, report.Failures, report.Errors, skipped}
	if want := [4]int{len(view), n["failure"], n["error"], n["skipped"]}; got != want {
		t.Errorf("the totals are %v, and the tests come to %v", got, want)
	}
	return view
}

// cucumberView gives each scenario the status of its worst step.
func cucumberView(t *testing.T, run *result.Run) map[string]string {
	t.Helper()
	var features []struct {
		Elements []struct {
			ID    string
			Steps []struct{ Result struct{ Status string } }
		}
	}
	if err := json.Unmarshal([]byte(render(t, Cucumber, run)), &features); err != nil {
		t.Fatal(err)
	}
	view, weight := map[string]string{}, map[string]int{"passed": 1, "skipped": 2, "pending": 3, "failed": 4}
	for _, feature := range features {
		for _, s := range feature.Elements {
			for _, step := range s.Steps {
				if weight[step.Result.Status] > weight[view[s.ID]] {
					view[s.ID] = step.Result.Status
				}
			}
		}
	}
	return view
}

func parse(t *testing.T, page string) *goquery.Document {
	t.Helper()
	doc, err := goquery.NewDocumentFromReader(strings.NewReader(page))
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

// markdownView renders GitHub's dialect, and lets any HTML through.
func markdownView(t *testing.T, run *result.Run) *goquery.Document {
	t.Helper()
	var page strings.Builder
	renderer := goldmark.New(goldmark.WithExtensions(extension.GFM), goldmark.WithRendererOptions(html.WithUnsafe()))
	if err := renderer.Convert([]byte(render(t, Markdown, run)), &page); err != nil {
		t.Fatal(err)
	}
	return parse(t, page.String())
}

func TestOnlyAPassShowsAsPassed(t *testing.T) {
	run := &result.Run{Scenarios: everyKind()}
	junit, cucumber, page := junitView(t, run), cucumberView(t, run), parse(t, render(t, HTML, run))
	got := map[string][3]string{}
	for _, s := range run.Scenarios {
		got[s.ID] = [3]string{junit[s.ID], cucumber[s.ID], page.Find(`[data-scenario="` + s.ID + `"] .badge`).Text()}
	}
	want := map[string][3]string{
		"p/passed":  {"passed", "passed", "passed"},
		"p/failed":  {"failure", "failed", "failed"},
		"p/warned":  {"skipped", "pending", "warned"},
		"p/skipped": {"skipped", "skipped", "skipped"},
		"p/unrun":   {"error", "failed", "inconclusive"},
		"p/unclean": {"skipped", "pending", "inconclusive"},
		"p/known":   {"skipped", "pending", "failed as expected"},
		"p/blocked": {"skipped", "pending", "inconclusive"},
		"p/excused": {"skipped", "pending", "inconclusive"},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("JUnit, Cucumber and HTML (-want +got):\n%s", diff)
	}
	summary := markdownView(t, run)
	if listed := summary.Find(`details:contains("✅") code`).Text(); listed != "p/passed" {
		t.Errorf("Markdown lists as passed: %q", listed)
	}
	if table := oneLine(summary.Find("table").Text()); table != "Provider Passed Failed Failed as expected Warned Skipped Inconclusive p 1 1 1 1 1 4" {
		t.Errorf("Markdown's table is %q", table)
	}
}

func TestViewersShowRedExactlyWhenTheExitCodeIsNotZero(t *testing.T) {
	kinds := everyKind()
	for bits := range 1 << (len(kinds) + 3) {
		has := func(bit int) bool { return bits>>bit&1 == 1 }
		run := &result.Run{Strict: has(0)}
		if has(1) {
			run.Error = "interrupted"
		}
		if has(2) {
			run.Mended = []result.Entry{{File: "known.txt", Line: 1, ID: "p/passed"}}
		}
		for i, s := range kinds {
			if has(i + 3) {
				run.Scenarios = append(run.Scenarios, s)
			}
		}
		if len(run.Scenarios) > 3 {
			continue // every triple is enough, and quick
		}
		junit, cucumber := fmt.Sprint(junitView(t, run)), fmt.Sprint(cucumberView(t, run))
		want := run.ExitCode() != result.ExitPassed
		if (strings.Contains(junit, ":failure") || strings.Contains(junit, ":error")) != want || strings.Contains(cucumber, ":failed") != want {
			t.Fatalf("exit code %d, but JUnit has %s and Cucumber %s", run.ExitCode(), junit, cucumber)
		}
		if summary := render(t, Markdown, run); strings.Contains(summary, "PASS") && (want || len(expected(run)) > 0) {
			t.Fatalf("exit code %d, but Markdown has:\n%s", run.ExitCode(), summary)
		}
	}
}

const awkward = "<img src=x> ]]> </details></pre></svg><u>&amp; [a](b) http://shop.test ` | \x00\x1b[2J\xff\u202e\uffff\n```\n# end\r````\n<u>"

func TestAShopsTextStaysText(t *testing.T) {
	sent := model.Message{Method: "POST", URL: awkward, Signed: awkward, Body: model.Body(awkward), Header: http.Header{awkward: {awkward}}}
	run := &result.Run{Error: awkward, Merchant: awkward, Scenarios: everyKind(), Mended: []result.Entry{{File: awkward}}}
	for i := range run.Scenarios {
		s := &run.Scenarios[i]
		s.Message, s.Diff, s.Note, s.Rerun, s.Steps[0].Message = awkward, awkward, awkward, awkward, awkward
		s.Title, s.Cost, s.Fix = "<u> [a](b) ![c](d) `e", "<u> [a](b)", "`<u>` <u>"
		s.Exchanges = []result.Exchange{{From: result.Harness, To: result.Shop, Label: awkward, Exchange: model.Exchange{Request: sent, Response: &sent, Error: awkward}}}
	}
	for name, write := range formats() {
		text := render(t, write, run)
		if !utf8.ValidString(text) || strings.ContainsAny(text, "\x00\x1b\r") || name != "json" && strings.ContainsAny(text, "\u202e\uffff") {
			t.Errorf("%s holds a raw control character or broken UTF-8", name)
		}
	}
	if got := len(junitView(t, run)); got != len(run.Scenarios)+2 {
		t.Errorf("JUnit has %d tests", got)
	}
	for name, doc := range map[string]*goquery.Document{"html": parse(t, render(t, HTML, run)), "markdown": markdownView(t, run)} {
		if made := doc.Find(`img, u, a:not([href^="#"]), h1:contains("end")`); made.Length() > 0 {
			t.Errorf("%s made a <%s> of the text", name, goquery.NodeName(made))
		}
		for _, want := range []string{"<img src=x> ]]> </details></pre></svg><u>&amp; [a](b)", `\x00\x1b[2J\xff\u202e\uffff`} {
			if !strings.Contains(doc.Text(), want) {
				t.Errorf("%s does not show %s", name, want)
			}
		}
	}
}

func TestReportsForPeopleSayWhatItCostsAndWhatWasJudged(t *testing.T) {
	run := &result.Run{}
	add := func(name string, outcome result.Outcome, need result.Need) *result.Scenario {
		run.Scenarios = append(run.Scenarios, scenario(name, result.Must, outcome, outcome))
		s := &run.Scenarios[len(run.Scenarios)-1]
		s.Need = need
		return s
	}
	for _, name := range []string{"repeat", "retry"} {
		s := add(name, result.Failed, "")
		s.Cost, s.Fix = "Ships twice on a "+name+".", "Fulfil once."
	}
	add("race", result.Inconclusive, "").BlockedBy = "p/retry"
	add("refund", result.Skipped, result.NeedAction("refund"))
	add("once", result.Skipped, result.NeedFulfilments)
	add("paid", result.Passed, "").Steps[0].Need = result.NeedFulfilments
	for _, name := range []string{"absent-1", "absent-2"} {
		s := add(name, result.Skipped, result.NeedProvider)
		s.Provider, s.Message = "q", "the shop does not offer Q"
	}
	var out strings.Builder
	terminal := &Terminal{Out: &out}
	for _, s := range run.Scenarios {
		terminal.Progress(s)
	}
	terminal.Summary(run)
	page, summary := parse(t, render(t, HTML, run)), markdownView(t, run)
	for name, text := range map[string]string{"terminal": out.String(), "html": page.Text(), "markdown": summary.Text()} {
		for want, times := range map[string]int{
			"Judged 3 of 6 scenarios, 1 of them only in part.":                                         1,
			"Report fulfilments in the read hook, and the suite can judge up to 1 more, and finish 1.": 1,
			"the shop does not offer Q":                                                                1, "absent": 0, "A MUST is a rule": 1, "Ships twice on a repeat.": 1,
			"until p/retry is mended": 0,
		} {
			if got := strings.Count(strings.ReplaceAll(text, "`", ""), want); got != times {
				t.Errorf("%s has %q %d times, want %d", name, want, got, times)
			}
		}
	}
	if card := page.Find("section > .finding"); card.Length() != 1 || card.Find("#p_retry, li:contains('p/race')").Length() != 2 {
		t.Errorf("the cause does not have one card with all that it accounts for: %s", oneLine(card.Text()))
	}
}

func TestMarkdownFitsAJobSummary(t *testing.T) {
	run := &result.Run{}
	for i := range 300 {
		s := scenario(fmt.Sprint(i), result.Must, result.Failed, result.Failed)
		s.Message = strings.Repeat("€", 5000)
		run.Scenarios = append(run.Scenarios, s)
	}
	text := render(t, Markdown, run)
	if len(text) > 1<<20 || !strings.Contains(text, "| p | 300 |") || !strings.Contains(text, "left out for size") || strings.Count(text, "```")%2 != 0 {
		t.Errorf("%d bytes, ending in %q", len(text), text[len(text)-200:])
	}
}
