package main

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"paysandbox/internal/conformance/report"
	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/need"
)

// allReports gives the flags that write every format into a folder.
func allReports(folder string) []string {
	var flags []string
	for _, format := range report.Formats() {
		flags = append(flags, "--report", format+":"+filepath.Join(folder, "report."+format))
	}
	return flags
}

func contentOf(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Error(err)
	}
	return string(data)
}

func wantNoPass(t *testing.T, folder, reason string) {
	t.Helper()
	for format, want := range map[string]string{
		"json": `"exitCode": 2`, "junit": "<error ", "cucumber": `"failed"`, "markdown": "NO VERDICT", "html": "<h1>NO VERDICT",
	} {
		if text := contentOf(t, folder, "report."+format); !strings.Contains(text, want) || !strings.Contains(text, reason) {
			t.Errorf("the %s report lacks %q or %q:\n%.600s", format, want, reason, text)
		}
	}
}

func TestARunThatCannotStartReplacesAPass(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	folder := t.TempDir()
	args := append([]string{"run", "--demo", "--scenario", "inbank/never-returns"}, allReports(folder)...)
	if code, output := invoke(t.Context(), args...); code != 0 {
		t.Fatalf("exit code %d:\n%s", code, output)
	}
	invoke(t.Context(), append(args, "--bug", "no-such-bug")...)
	wantNoPass(t, folder, "no-such-bug")
}

func TestReportsSayNoVerdictWhileTheRunLasts(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	shop := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		wantNoPass(t, folder, "did not reach its end")
		http.Error(w, "closed", http.StatusGone)
	}))
	defer shop.Close()
	invoke(t.Context(), append([]string{"run", "--merchant", shop.URL, "--listen", freeAddress}, allReports(folder)...)...)
	wantNoPass(t, folder, "410")
}

func TestAnInterruptedRunIsNoPassAndKeepsTheExpectedFailures(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	ctx, interrupt := context.WithCancelCause(t.Context())
	defer interrupt(nil)
	shop := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		interrupt(errors.New("stopped by hand"))
		<-r.Context().Done()
	}))
	defer shop.Close()
	folder := t.TempDir()
	args := []string{"run", "--merchant", shop.URL, "--listen", freeAddress, "--expected-failures", filepath.Join(folder, "known.txt"), "--update-expected-failures"}
	if code, output := invoke(ctx, append(args, allReports(folder)...)...); code != 2 || !strings.Contains(output, "is left as it was") {
		t.Errorf("exit code %d:\n%s", code, output)
	}
	wantNoPass(t, folder, "stopped by hand")
}

func TestNoReportHoldsASecret(t *testing.T) {
	t.Parallel()
	const key, token, password = "e93174d3b9158a01c861c65fab0e7f96", "tok/en+with=signs~?", "url-password"
	var leaks []string
	for _, secret := range []string{key, token} {
		encode := func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }
		leaks = append(leaks, secret, url.QueryEscape(secret), encode(secret), url.QueryEscape(encode(secret)),
			encode("shop:"+secret), encode("key="+secret+"&x"))
	}
	server, err := sandbox.Start(sandbox.Config{Listen: freeAddress, Token: token})
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	shop := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/capabilities" {
			fmt.Fprint(w, `{"providers": ["inbank"]}`)
			return
		}
		w.Header()["X-Debug"], w.Header()["X-"+key] = leaks, leaks
		http.Error(w, "stack trace: "+strings.Join(leaks, " "), http.StatusInternalServerError)
	}))
	defer shop.Close()
	folder := t.TempDir()
	args := []string{
		"run", "--scenario", "inbank/never-returns", "--sandbox", server.URL(), "--token", token,
		"--merchant", strings.Replace(shop.URL, "//", "//admin:"+password+"@", 1),
	}
	_, output := invoke(t.Context(), append(args, allReports(folder)...)...)
	texts := map[string]string{"terminal": output}
	for _, format := range report.Formats() {
		texts[format] = contentOf(t, folder, "report."+format)
	}
	for format, text := range texts {
		if !strings.Contains(text, "[redacted]") || !strings.Contains(text, "trace:") {
			t.Errorf("%s does not show the shop's answer:\n%.900s", format, text)
		}
		for _, leak := range append(leaks, password) {
			if middle := leak[len(leak)/2-4 : len(leak)/2+6]; strings.Contains(text, middle) {
				t.Errorf("%s holds %s, of %s", format, middle, leak)
			}
		}
	}
}
