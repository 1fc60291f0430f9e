package main

import (
	"crypto/tls"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"paysandbox/internal/conformance/config"
	"paysandbox/internal/lib/certs"
	"paysandbox/internal/test/need"
	"paysandbox/internal/test/sandboxtest"
)

func TestAShopWithAFixedHostTrustsTheCAOnceForEveryRun(t *testing.T) {
	t.Parallel()
	data := filepath.Join(t.TempDir(), "new folder")
	flags := target{Listen: freeAddress, fixedHost: fixedHost{TLSListen: freeAddress, Data: data}}
	var shop *http.Client
	for range 2 {
		wired, err := flags.start(t.Context(), config.None())
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(wired.close)
		if shop == nil {
			roots, err := certs.Roots(filepath.Join(data, "ca.pem"))
			if err != nil {
				t.Fatal(err)
			}
			settings := &tls.Config{RootCAs: roots, ServerName: "igw-demo.every-pay.com"}
			shop = &http.Client{Transport: &http.Transport{TLSClientConfig: settings, DisableKeepAlives: true}}
		}
		address, _, _ := strings.Cut(wired.https, ",")
		answer, err := shop.Get(address + "/_sandbox/health")
		if err != nil {
			t.Fatal(err)
		}
		answer.Body.Close()
		if answer.StatusCode != http.StatusOK {
			t.Errorf("the sandbox answered %s", answer.Status)
		}
	}
	// No payment or pending callback of one run may reach the next.
	if files, err := os.ReadDir(data); err != nil || len(files) != 2 {
		t.Errorf("want only the CA's key and certificate; got %v, %v", files, err)
	}
}

func TestTheFileAndTheFlagsSetUpHTTPS(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	file := writeFile(t, "conformance.yaml", "sandbox: {tlsListen: '127.0.0.1:0', data: kept}")
	ca := filepath.Join(filepath.Dir(file), "kept", "ca.pem")
	running := sandboxtest.Start(t).URL
	places := strings.NewReplacer("FILE", file, "RUNNING", running, "TAKEN", strings.TrimPrefix(running, "http://"))
	for _, c := range []struct {
		args string
		code int
		want string
	}{
		{"--config FILE", 0, `HTTPS +https://127.0.0.1:\d+, for a shop that trusts ` + regexp.QuoteMeta(ca)},
		{"--config FILE --sandbox RUNNING", 0, `Sandbox +\S+\n\n`},
		{"--config FILE --tls-listen TAKEN", 2, "HTTPS: cannot listen on .* with --tls-listen"},
		{"--config FILE --tls-cert absent.pem", 2, "absent.pem"},
		{"--config FILE --data FILE", 2, "keeping the sandbox's CA"},
		{"--sandbox RUNNING --tls-listen 127.0.0.1:0", 2, "a sandbox that the run starts"},
		{"--data FILE", 2, "need --tls-listen"},
	} {
		args := []string{"check", "--demo", "--provider", "inbank", "--timeout", "1m"}
		for word := range strings.FieldsSeq(c.args) {
			args = append(args, places.Replace(word))
		}
		code, output := invoke(t.Context(), args...)
		if code != c.code || !regexp.MustCompile(c.want).MatchString(output) {
			t.Errorf("%s: want exit code %d and %q; got %d:\n%s", c.args, c.code, c.want, code, output)
		}
	}
}
