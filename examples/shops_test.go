//go:build unix

// Package examples_test runs the example shops as their READMEs say, against a real sandbox.
package examples_test

import (
	"io/fs"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/browsertest"
	"paysandbox/internal/test/need"
	"paysandbox/internal/test/sandboxtest"
)

// example says how to run a shop from a copy of its folder.
type example struct {
	folder string
	// prepare skips the test if the runtime is missing, and returns the shop's command.
	prepare func(t *testing.T, dir string) *exec.Cmd
	// flags are those that `conformance run` needs besides the addresses.
	flags []string
}

func nodeShop() example {
	return example{
		folder: "node-shop",
		prepare: func(t *testing.T, dir string) *exec.Cmd {
			need.Programs(t, "node")
			modules, err := filepath.Abs("node-shop/node_modules")
			must(t, err)
			if _, err := os.Stat(modules); err != nil {
				need.Skip(t, "run `npm ci` in examples/node-shop first: %v", err)
			}
			must(t, os.Symlink(modules, filepath.Join(dir, "node_modules")))
			return exec.Command("node", "src/server.js")
		},
	}
}

func phpShop() example {
	return example{
		folder: "php-shop",
		flags:  []string{"--config", "conformance.yaml"},
		prepare: func(t *testing.T, _ string) *exec.Cmd {
			need.Programs(t, "php")
			if exec.Command("php", "-r", `exit(PHP_VERSION_ID >= 80200 && extension_loaded("pdo_sqlite") && extension_loaded("curl") ? 0 : 1);`).Run() != nil {
				need.Skip(t, "this test needs PHP 8.2 or later, with pdo_sqlite and curl")
			}
			return exec.Command("sh", "bin/serve")
		},
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// sources returns the shop's files, without what installing and running it leave behind.
func (e example) sources(t *testing.T) []string {
	t.Helper()
	var names []string
	must(t, fs.WalkDir(os.DirFS(e.folder), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case name == "node_modules" || name == "var":
			return fs.SkipDir
		case !entry.IsDir():
			names = append(names, name)
		}
		return nil
	}))
	return names
}

type variant struct {
	callbackStyle string // empty for the default
	fault         edit
	// proxied has browsers know the sandbox by another name than the shop does, and under a path.
	proxied bool
}

// edit replaces a piece of one line.
type edit struct{ file, old, new string }

type shop struct {
	example
	dir, url, publicURL string
	sandbox             *sandboxtest.Sandbox
}

// start runs a copy of the shop, and a sandbox of its own, until the test ends.
func (e example) start(t *testing.T, v variant) shop {
	t.Helper()
	s := shop{example: e, dir: t.TempDir()}
	cmd := e.prepare(t, s.dir)
	for _, name := range e.sources(t) {
		data, err := os.ReadFile(filepath.Join(e.folder, name))
		must(t, err)
		text := string(data)
		if name == v.fault.file {
			if !strings.Contains(text, v.fault.old) {
				t.Fatalf("%s does not hold %q", name, v.fault.old)
			}
			text = strings.Replace(text, v.fault.old, v.fault.new, 1)
		}
		path := filepath.Join(s.dir, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		must(t, os.WriteFile(path, []byte(text), 0o600))
	}

	var forward http.ServeMux // the sandbox must be told the proxy's address before it has one itself
	if v.proxied {
		relay := httptest.NewServer(&forward)
		t.Cleanup(relay.Close)
		s.publicURL = browsertest.BehindPrefix(t, relay.URL)
	}
	s.sandbox = sandboxtest.StartWith(t, sandbox.Config{PublicURL: s.publicURL})
	target, err := url.Parse(s.sandbox.URL)
	must(t, err)
	forward.Handle("/", httputil.NewSingleHostReverseProxy(target))
	if v.callbackStyle != "" {
		s.sandbox.Patch(`{"linkpay": {"callbackStyle": "` + v.callbackStyle + `"}}`)
	}
	cmd.Dir = s.dir
	cmd.Env = []string{
		"PATH=" + os.Getenv("PATH"), "SHOP_PORT=0", "SANDBOX_URL=" + s.sandbox.URL, "SANDBOX_PUBLIC_URL=" + s.publicURL, "LINKPAY_CALLBACK_STYLE=" + v.callbackStyle,
	}
	s.url = serve(t, cmd)
	return s
}

// The suite runs only the PHP files that it reaches, so all of them are parsed here.
func TestPHPSyntax(t *testing.T) {
	t.Parallel()
	php := phpShop()
	php.prepare(t, "")
	for _, name := range php.sources(t) {
		if filepath.Ext(name) != ".php" {
			continue
		}
		if output, err := exec.Command("php", "-n", "-l", filepath.Join(php.folder, name)).CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, output)
		}
	}
}
