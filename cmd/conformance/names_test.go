package main

import (
	"context"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"regexp"
	"strings"
	"testing"

	demoshop "paysandbox/internal/demo/shop"
	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/browsertest"
	"paysandbox/internal/test/need"
	"paysandbox/internal/test/sandboxtest"
)

// flows has a scenario for each way in which an address of the sandbox is used.
func flows() []string {
	var flags []string
	for _, id := range []string{"paid", "cancelled", "return-first", "duplicate-callback", "valid-requests"} {
		flags = append(flags, "--scenario", id)
	}
	return flags
}

func TestTheSuitePassesBehindAProxyWithAPrefix(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	server := sandboxtest.BehindPrefix(t, sandboxtest.Start(t).URL)
	shop := startShop(t, demoshop.Config{SandboxURL: server})
	wantSuccess(t, "PASS", append([]string{"run", "--strict", "--merchant", shop, "--sandbox", server}, flows()...)...)
}

func TestShopBrowserAndHarnessEachHaveTheirOwnNameForTheSandbox(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	unused := func(_ http.ResponseWriter, r *http.Request) { t.Errorf("%s was asked of the browsers' name", r.URL) }
	public := stub(t, unused) + "/for/browsers"
	server := sandboxtest.StartWith(t, sandbox.Config{PublicURL: public})
	shop := startShop(t, demoshop.Config{SandboxURL: strings.Replace(server.URL, "127.0.0.1", "localhost", 1), SandboxPublicURL: public})
	args := []string{"--merchant", shop, "--sandbox", sandboxtest.BehindPrefix(t, server.URL)}
	wantSuccess(t, "Nothing is missing", append([]string{"check", "--timeout", "1m"}, args...)...)
	wantSuccess(t, "PASS", append(append([]string{"run", "--strict"}, args...), flows()...)...)

	t.Run("in Chromium", func(t *testing.T) {
		wantSuccess(t, "PASS", append([]string{"run", "--browser", "--chromium", browsertest.Path(t), "--scenario", "paid"}, args...)...)
	})
}

func TestShopAndSandboxShareAnOrigin(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	routes := http.NewServeMux()
	origin := stub(t, routes.ServeHTTP)
	forward := func(to string) http.Handler {
		target, _ := url.Parse(to)
		return httputil.NewSingleHostReverseProxy(target)
	}
	server := sandboxtest.StartWith(t, sandbox.Config{PublicURL: origin + "/pay"})
	routes.Handle("/pay/", http.StripPrefix("/pay", forward(server.URL)))
	routes.Handle("/", forward(startShop(t, demoshop.Config{URL: origin, SandboxURL: origin + "/pay"})))
	wantSuccess(t, "PASS", append([]string{"run", "--strict", "--merchant", origin, "--sandbox", origin + "/pay"}, flows()...)...)
}

func TestASandboxOnAllInterfacesWorksWithTheTokenThatItMadeUp(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	wantSuccess(t, "PASS", append([]string{"run", "--demo", "--strict", "--listen", "0.0.0.0:0"}, flows()...)...)
}

func TestAShopWhoseNameOnlyTheSandboxCanResolve(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	on := httptest.NewUnstartedServer(nil)
	address := on.Listener.Addr().String()
	server := sandboxtest.StartWith(t, sandbox.Config{Dial: func(ctx context.Context, network, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, network, address)
	}})
	shop := serveShop(t, on, "http", demoshop.Config{URL: "http://shop.invalid", SandboxURL: server.URL})
	args := []string{"--merchant", shop, "--sandbox", server.URL, "--provider", "lacent"}

	// The guard refuses the name before anything looks it up.
	code, output := invoke(t.Context(), append([]string{"check", "--timeout", "1m"}, args...)...)
	if code != 1 || !regexp.MustCompile(`MISSING +harness to shop .*--shop-host shop.invalid`).MatchString(output) {
		t.Errorf("exit code %d:\n%s", code, output)
	}
	run := []string{"run", "--shop-host", "shop.invalid:80=" + address, "--scenario", "paid,concurrent-callbacks"}
	wantSuccess(t, "PASS", append(run, args...)...)
}
