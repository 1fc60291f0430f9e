package conformance_test

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/explore"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/test/need"
)

// search explores a shop with a fixed seed, and keeps the findings in a folder.
func search(ctx context.Context, t testing.TB, opts conformance.Options, how explore.Options, providers ...string) (run *result.Run, folder string) {
	t.Helper()
	folder = t.TempDir()
	how.Save = func(name, text string) (string, error) {
		path := filepath.Join(folder, name)
		return path, os.WriteFile(path, []byte(text), 0o644)
	}
	opts.Scenarios = append(opts.Scenarios, choose(t, catalog.Selection{Providers: providers})...)
	opts.Seed = 1
	return conformance.Explore(ctx, opts, how), folder
}

func exploredIn(t *testing.T, folder string) []catalog.Scenario {
	t.Helper()
	files, err := catalog.Files(folder)
	if err != nil {
		t.Fatal(err)
	}
	all, err := conformance.Catalog(files...)
	if err != nil {
		t.Fatal(err)
	}
	chosen, err := catalog.Selection{Tags: "@explored"}.Select(all)
	if err != nil {
		t.Fatal(err)
	}
	return chosen
}

func findingsOf(run *result.Run) (findings []result.Scenario) {
	for _, s := range run.Scenarios {
		if s.Finding() {
			findings = append(findings, s)
		}
	}
	return findings
}

func stepsOf(s result.Scenario) string {
	var texts []string
	for _, step := range s.Steps {
		texts = append(texts, step.Text)
	}
	return strings.Join(texts, "\n")
}

func TestExploringPassesTheCorrectShop(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	const histories = 80 // enough to come to those with the polling job
	run, folder := search(t.Context(), t, demoShop(t, ""), explore.Options{Histories: histories})
	if run.ExitCode() != result.ExitPassed || len(notPassed(run)) > 0 {
		t.Fatal(account(run))
	}
	judged := 0
	for _, explored := range run.Explored {
		judged += explored.Histories
		if explored.Covered == 0 || explored.Covered > explored.Triples {
			t.Errorf("the coverage is %+v", explored)
		}
	}
	if judged < histories*9/10 {
		t.Errorf("only %d of %d histories were judged: %+v", judged, histories, run.Scenarios)
	}
	if files, _ := os.ReadDir(folder); len(files) > 0 {
		t.Errorf("it wrote %v", files)
	}
}

func TestAFindingIsShrunkReportedOnceAndReplayed(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	broken := demoShop(t, "", "no-dedupe", "cancel-url-unpays")
	broken.Concurrency = 16
	run, folder := search(t.Context(), t, broken, explore.Options{Histories: 120}, "lacent")
	findings := findingsOf(run)
	if len(findings) != 2 || run.ExitCode() != result.ExitFailed {
		t.Fatalf("want one finding for each of two bugs:\n%s", account(run))
	}
	for _, s := range findings {
		// An order, its payment, the news of it, the one event that does the harm, and the rule.
		if len(s.Steps) != 5 || len(s.Exchanges) == 0 || s.Cost == "" {
			t.Errorf("%s is not shrunk, or lacks its evidence:\n%s", s.ID, stepsOf(s))
		}
	}

	broken.Scenarios = exploredIn(t, folder)
	replay := judge(t, broken)
	for _, found := range findings {
		if got := notPassed(replay)[found.ID]; got != found.Outcome {
			t.Errorf("the replay of %s is %q:\n%s", found.ID, got, account(replay))
		}
	}

	again, newFolder := search(t.Context(), t, broken, explore.Options{Histories: 20}, "lacent")
	if files, _ := os.ReadDir(newFolder); len(files) > 0 || len(findingsOf(again)) != 2 {
		t.Errorf("known findings must keep their ids, but it wrote %v:\n%s", files, account(again))
	}

	mended := demoShop(t, "")
	mended.Scenarios = broken.Scenarios
	if replay := judge(t, mended); len(notPassed(replay)) > 0 {
		t.Errorf("the correct shop does not pass the findings:\n%s", account(replay))
	}
}

func TestAnInterruptKeepsWhatWasFound(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	how := explore.Options{Histories: 1000, Found: func(result.Scenario) { interrupt() }}
	opts := demoShop(t, "", "no-dedupe")
	opts.Concurrency = 16
	run, folder := search(ctx, t, opts, how, "lacent")
	if run.Error == "" || run.ExitCode() != result.ExitFailed || len(exploredIn(t, folder)) == 0 {
		t.Fatal(account(run))
	}
}

func TestAFailureThatDoesNotRepeatIsNeitherDroppedNorCertain(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	opts := demoShop(t, "")
	target, _ := url.Parse(opts.Merchant.URL)
	proxy := httputil.NewSingleHostReverseProxy(target)
	var lied atomic.Bool
	proxy.ModifyResponse = func(answer *http.Response) error {
		body, err := io.ReadAll(answer.Body)
		none := []byte(`"fulfilments":0`)
		if answer.Request.Method == http.MethodGet && bytes.Contains(body, none) && !lied.Swap(true) {
			body = bytes.Replace(body, none, []byte(`"fulfilments":2`), 1)
		}
		answer.Body = io.NopCloser(bytes.NewReader(body))
		return err
	}
	front := httptest.NewServer(proxy)
	defer front.Close()
	opts.Merchant = shop.Standard(front.URL)

	run, folder := search(t.Context(), t, opts, explore.Options{Histories: 12}, "lacent")
	if run.ExitCode() != result.ExitNoVerdict || len(run.Scenarios) != 1 {
		t.Fatal(account(run))
	}
	s := run.Scenarios[0]
	if !slices.Contains(s.Tags, result.TagUnconfirmed) || len(s.Exchanges) == 0 || exploredIn(t, folder)[0].ID != s.ID {
		t.Errorf("it lacks its tag, its messages or its file:\n%s", account(run))
	}
}

// BenchmarkExplore has the harness, the sandbox and the correct demo shop in one process.
// An operation is one history. Give it thousands, as with -benchtime 3000x.
func BenchmarkExplore(b *testing.B) {
	opts := demoShop(b, "")
	b.ResetTimer()
	run, _ := search(b.Context(), b, opts, explore.Options{Histories: b.N})
	if run.ExitCode() != result.ExitPassed {
		b.Fatal(account(run))
	}
	covered, triples := 0, 0
	for _, explored := range run.Explored {
		covered += explored.Covered
		triples += explored.Triples
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "histories/s")
	b.ReportMetric(100*float64(covered)/float64(triples), "%triples")
}
