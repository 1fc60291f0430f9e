package main

import (
	"encoding/pem"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"paysandbox/internal/conformance/providers"
	demoshop "paysandbox/internal/demo/shop"
	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/need"
	"paysandbox/internal/test/sandboxtest"
)

// serveShop starts the server with a demo shop on it, and returns its address.
// To the harness this is a shop like any other.
func serveShop(t *testing.T, on *httptest.Server, scheme string, config demoshop.Config) string {
	t.Helper()
	address := scheme + "://" + on.Listener.Addr().String()
	if config.URL == "" {
		config.URL = address
	}
	shop, err := demoshop.New(config)
	if err != nil {
		t.Fatal(err)
	}
	on.Config.Handler, on.Config.ErrorLog = shop, log.New(io.Discard, "", 0)
	if scheme == "https" {
		on.StartTLS()
	} else {
		on.Start()
	}
	t.Cleanup(func() {
		on.Close()
		shop.Close()
	})
	return address
}

func startShop(t *testing.T, config demoshop.Config) string {
	t.Helper()
	return serveShop(t, httptest.NewUnstartedServer(nil), "http", config)
}

func stub(t *testing.T, handler http.HandlerFunc) string {
	t.Helper()
	s := httptest.NewServer(handler)
	t.Cleanup(s.Close)
	return s.URL
}

func writeFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// wantMissing makes sure that check names one fault under each provider.
func wantMissing(t *testing.T, pattern string, args ...string) {
	t.Helper()
	code, output := invoke(t.Context(), append([]string{"check", "--timeout", "1m"}, args...)...)
	named := regexp.MustCompile(`(MISSING|note) .*(`+pattern+`)`).FindAllString(output, -1)
	if n := len(providers.All()); code != 1 || len(named) != n || strings.Count(output, "MISSING") > n {
		t.Errorf("want exit code 1 and %q for each provider; got %d:\n%s", pattern, code, output)
	}
}

func wantSuccess(t *testing.T, want string, args ...string) {
	t.Helper()
	if code, output := invoke(t.Context(), args...); code != 0 || !strings.Contains(output, want) {
		t.Errorf("want exit code 0 and %q; got %d:\n%s", want, code, output)
	}
}

func TestCheckNamesEachWiringFault(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	const neverCalled = "never called this sandbox|shoppers never reach this one"
	hangsUp := stub(t, func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	notFound := stub(t, http.NotFound)
	for name, c := range map[string]struct {
		config demoshop.Config
		want   string
	}{
		"another sandbox": {demoshop.Config{SandboxURL: sandboxtest.Start(t).URL}, neverCalled},
		"no sandbox":      {demoshop.Config{SandboxURL: notFound}, neverCalled},
		"another secret": {demoshop.Config{
			Inbank: demoshop.InbankConfig{APIKey: "other"}, Lacent: demoshop.LacentConfig{Secret: "other"}, LinkPay: demoshop.LinkPayConfig{Secret: "other"},
		}, "secret.* differs"},
		"callback unreachable": {demoshop.Config{URL: hangsUp}, "cannot reach the callback URL"},
		"callback route wrong": {demoshop.Config{URL: notFound}, "is that the shop's callback route"},
	} {
		t.Run(name, func(t *testing.T) {
			server := sandboxtest.Start(t)
			if c.config.SandboxURL == "" {
				c.config.SandboxURL = server.URL
			}
			wantMissing(t, c.want, "--merchant", startShop(t, c.config), "--sandbox", server.URL)
		})
	}
	t.Run("start hook wrong", func(t *testing.T) {
		var names []string
		for _, provider := range providers.All() {
			names = append(names, provider.Profile().Name)
		}
		file := writeFile(t, "c.yaml", "shop: {providers: ["+strings.Join(names, ", ")+"], notificationUrls: {lacent: /n, linkpay: /n}}")
		wantMissing(t, "start hook .*404.*check the hook's route", "--config", file, "--merchant", notFound, "--listen", freeAddress)
	})
	t.Run("none", func(t *testing.T) { wantSuccess(t, "Nothing is missing", "check", "--demo", "--timeout", "1m") })
}

func TestAShopsOwnCAIsTrustedOnlyWhenNamed(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	// Every httptest server has the same certificate.
	sample := httptest.NewTLSServer(nil)
	sample.Close()
	ca := writeFile(t, "ca.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: sample.Certificate().Raw})))
	start := func(config sandbox.Config) []string {
		server := sandboxtest.StartWith(t, config)
		shop := serveShop(t, httptest.NewUnstartedServer(nil), "https", demoshop.Config{SandboxURL: server.URL})
		return []string{"--merchant", shop, "--sandbox", server.URL}
	}

	trusting := start(sandbox.Config{CallbackCAs: []string{ca}})
	if code, output := invoke(t.Context(), append([]string{"check"}, trusting...)...); code != 2 || !strings.Contains(output, "--ca FILE") {
		t.Errorf("without the CA, exit code %d:\n%s", code, output)
	}
	wantSuccess(t, "PASS", append([]string{"run", "--ca", ca, "--scenario", "paid", "--scenario", "concurrent-callbacks"}, trusting...)...)
	wantMissing(t, "the sandbox does not trust.*--callback-ca", append(start(sandbox.Config{}), "--ca", ca)...)
}
