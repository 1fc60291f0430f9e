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

	"github.com/rogpeppe/go-internal/testscript"

	"paysandbox/internal/conformance/result"
	"paysandbox/internal/test/sandboxtest"
	"paysandbox/internal/test/scripttest"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"conformance": main}) }

func TestScripts(t *testing.T) {
	t.Parallel()
	server := sandboxtest.Start(t)
	scripttest.Run(t, map[string]string{
		"SANDBOX":     server.URL,
		"TAKEN":       strings.TrimPrefix(server.URL, "http://"),
		"STRANGER":    stub(t, http.NotFound),
		"OUR_FEATURE": writeFile(t, "ours.feature", ownFeature),
	})
}

func invoke(ctx context.Context, args ...string) (code int, output string) {
	var out bytes.Buffer
	return execute(ctx, args, &out, &out), out.String()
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
