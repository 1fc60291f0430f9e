package main

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"paysandbox/internal/conformance/result"
	"paysandbox/internal/sandbox"
)

func invoke(ctx context.Context, args ...string) (code int, output string) {
	var out bytes.Buffer
	return execute(ctx, args, &out, &out), out.String()
}

func TestExitCodesAndMessages(t *testing.T) {
	sandbox, err := sandbox.Start(sandbox.Config{Listen: freeAddress})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { sandbox.Close() })
	stranger := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(stranger.Close)
	places := strings.NewReplacer("SANDBOX", sandbox.URL(), "TAKEN", strings.TrimPrefix(sandbox.URL(), "http://"), "STRANGER", stranger.URL)

	for _, c := range []struct {
		args string
		code int
		want []string
	}{
		{"run --demo --scenario inbank/paid", 0, []string{"passed       inbank/paid\n", "1 passed", "PASS"}},
		{"run --demo --sandbox SANDBOX --scenario inbank/declined", 0, []string{"1 passed"}},
		{"run --demo --bug no-dedupe --scenario inbank/duplicate-callback", 1, []string{
			"FAILED inbank/duplicate-callback (MUST)", "byte for byte", "Fulfilments: 1", "Fix", "hmac=",
			"conformance run --demo --bug no-dedupe --scenario inbank/duplicate-callback\n",
		}},
		{"run --demo --bug errors-on-duplicate --scenario inbank/acknowledges", 0, []string{"WARNED", "409"}},
		{"run --demo --bug errors-on-duplicate --scenario inbank/acknowledges --strict", 1, []string{"with --strict"}},
		{"run --merchant STRANGER --listen 127.0.0.1:0", 2, []string{"/capabilities, answered 404", "NO VERDICT"}},
		{"run --merchant STRANGER --listen TAKEN", 2, []string{"is taken", "--sandbox"}},
		{"run --merchant STRANGER --sandbox STRANGER", 2, []string{"no sandbox at"}},
		{"run --merchant STRANGER --sandbox SANDBOX --account nobody", 2, []string{`"nobody"`}},
		{"run --merchant shop:3000", 2, []string{"needs a URL such as"}},
		{"run", 2, []string{"--merchant URL"}},
		{"run --demo --bug typo", 2, []string{"typo"}},
		{"run --demo --tags @typo", 2, []string{"no scenario has the tag @typo"}},
		{"run --demo --report pdf:x", 2, []string{"FORMAT:FILE"}},
		{"run --demo --concurrency 0", 2, []string{"1 or more"}},
		{"run --typo", 2, []string{"--typo", "--help"}},
		{"run --help", 0, []string{"--merchant", "CONFORMANCE_MERCHANT"}},
		{"list --provider inbank", 0, []string{"inbank/forged-callback/wrong-key", "SHOULD"}},
		{"list --steps", 0, []string{"the order is fulfilled exactly once"}},
		{"list --bugs", 0, []string{"check-then-act"}},
		{"version", 0, []string{"conformance "}},
	} {
		t.Run(c.args, func(t *testing.T) {
			t.Parallel()
			code, output := invoke(t.Context(), strings.Fields(places.Replace(c.args))...)
			for _, want := range c.want {
				if code != c.code || !strings.Contains(output, want) || strings.Contains(output, "\x1b") {
					t.Fatalf("want exit code %d and plain text with %q; got %d:\n%s", c.code, want, code, output)
				}
			}
		})
	}
}

func readReport(t *testing.T, path string) (run result.Run) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, &run)
	}
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func TestVariablesConfigureARun(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new folder", "report.json")
	t.Setenv("CONFORMANCE_DEMO", "true")
	t.Setenv("CONFORMANCE_SCENARIO", "inbank/exact-amount/19.99")
	t.Setenv("CONFORMANCE_REPORT", "json:"+path)
	if code, output := invoke(t.Context(), "run"); code != 0 {
		t.Fatalf("exit code %d:\n%s", code, output)
	}
	if run := readReport(t, path); len(run.Scenarios) != 1 || run.Scenarios[0].Outcome != result.Passed || run.Scenarios[0].Level != result.Must {
		t.Errorf("the report holds %+v", run)
	}
}

func TestInterruptedRunWritesItsReport(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	shop := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		interrupt()
		<-r.Context().Done()
	}))
	defer shop.Close()
	path := filepath.Join(t.TempDir(), "report.json")
	code, output := invoke(ctx, "run", "--merchant", shop.URL, "--listen", freeAddress, "--report", "json:"+path)
	run := readReport(t, path)
	if code != result.ExitNoVerdict || run.Error == "" || len(run.Scenarios) == 0 || run.Count(result.Inconclusive) != len(run.Scenarios) {
		t.Errorf("exit code %d, error %q:\n%s", code, run.Error, output)
	}
}
