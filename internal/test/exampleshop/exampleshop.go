//go:build unix

// Package exampleshop runs the example shops as their READMEs say, against a real sandbox.
package exampleshop

import (
	"io/fs"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/dbtest"
	"paysandbox/internal/test/mailtest"
	"paysandbox/internal/test/need"
	"paysandbox/internal/test/sandboxtest"
)

// Example says how to run a shop from a copy of its folder.
type Example struct {
	Name string
	// Prepare skips the test if the runtime is missing, and returns the shop's command.
	Prepare func(t *testing.T, dir string) *exec.Cmd
	// Flags are those that `conformance run` needs besides the addresses.
	Flags []string
}

// Node is examples/node-shop.
func Node() Example {
	return Example{
		Name: "node-shop",
		Prepare: func(t *testing.T, dir string) *exec.Cmd {
			need.Programs(t, "node")
			modules := filepath.Join(need.Root(t), "examples", "node-shop", "node_modules")
			if _, err := os.Stat(modules); err != nil {
				need.Skip(t, "run `npm ci` in examples/node-shop first: %v", err)
			}
			must(t, os.Symlink(modules, filepath.Join(dir, "node_modules")))
			return exec.Command("node", "src/server.js")
		},
	}
}

// PHP is examples/php-shop.
func PHP() Example {
	return Example{
		Name:  "php-shop",
		Flags: []string{"--config", "conformance.yaml"},
		Prepare: func(t *testing.T, _ string) *exec.Cmd {
			need.Programs(t, "php")
			const probe = `exit(PHP_VERSION_ID >= 80200 && extension_loaded("pdo_sqlite") && extension_loaded("curl") ? 0 : 1);`
			if exec.Command("php", "-r", probe).Run() != nil {
				need.Skip(t, "this test needs PHP 8.2 or later, with pdo_sqlite and curl")
			}
			return exec.Command("sh", "bin/serve")
		},
	}
}

// Django is examples/django-shop, with a PostgreSQL server of its own.
func Django() Example {
	return Example{
		Name:  "django-shop",
		Flags: []string{"--config", "conformance.yaml"},
		Prepare: func(t *testing.T, _ string) *exec.Cmd {
			// Debian installs its packages for this Python, whichever is first on the PATH.
			const python = "/usr/bin/python3"
			if exec.Command(python, "-c", "import django, gunicorn, psycopg2").Run() != nil {
				need.Skip(t, "this test needs Debian's python3-django, python3-psycopg2 and gunicorn")
			}
			database := dbtest.New(t).Database(t, dbtest.Postgres)
			password, _ := database.User.Password()
			cmd := exec.Command(python, "-m", "gunicorn")
			cmd.Env = []string{
				"PGHOST=" + database.Hostname(), "PGPORT=" + database.Port(),
				"PGDATABASE=" + strings.TrimPrefix(database.Path, "/"),
				"PGUSER=" + database.User.Username(), "PGPASSWORD=" + password,
			}
			return cmd
		},
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Sources returns the shop's files by name, without what installing and running it leave behind.
func (e Example) Sources(t *testing.T) map[string][]byte {
	t.Helper()
	dir := filepath.Join(need.Root(t), "examples", e.Name)
	files := map[string][]byte{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case slices.Contains([]string{"node_modules", "var", "__pycache__", ".mypy_cache"}, entry.Name()):
			return fs.SkipDir
		case !entry.IsDir():
			files[name], err = os.ReadFile(filepath.Join(dir, name))
		}
		return err
	}))
	return files
}

// Variant is what a test changes about a shop. The zero value changes nothing.
type Variant struct {
	CallbackStyle string // empty for the default
	Fault         Edit
	// Proxied gives browsers another address of the sandbox than the shop has, with a path prefix.
	Proxied bool
}

// Edit replaces a piece of one line.
type Edit struct{ File, Old, New string }

// Shop is a running copy of an example.
type Shop struct {
	Example
	Folder    string // of the copy
	URL       string
	PublicURL string // where browsers reach the sandbox, if proxied
	Sandbox   *sandboxtest.Sandbox
	// Env is the environment in which the suite runs.
	Env []string
}

// CopyTo copies the shop into a folder, with a fault if one is given.
func (e Example) CopyTo(t *testing.T, folder string, fault Edit) {
	t.Helper()
	for name, data := range e.Sources(t) {
		text := string(data)
		if name == fault.File {
			if !strings.Contains(text, fault.Old) {
				t.Fatalf("%s does not hold %q", name, fault.Old)
			}
			text = strings.Replace(text, fault.Old, fault.New, 1)
		}
		path := filepath.Join(folder, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		must(t, os.WriteFile(path, []byte(text), 0o600))
	}
}

// Start runs a copy of the shop, and a sandbox of its own, until the test ends.
func (e Example) Start(t *testing.T, v Variant) Shop {
	t.Helper()
	need.FullRun(t)
	s := Shop{Example: e, Folder: t.TempDir()}
	cmd := e.Prepare(t, s.Folder)
	e.CopyTo(t, s.Folder, v.Fault)

	// The sandbox must be told the proxy's address at its start, so the proxy learns its target later.
	var forward http.ServeMux
	if v.Proxied {
		relay := httptest.NewServer(&forward)
		t.Cleanup(relay.Close)
		s.PublicURL = sandboxtest.BehindPrefix(t, relay.URL)
	}
	s.Sandbox = sandboxtest.StartWith(t, sandbox.Config{PublicURL: s.PublicURL})
	target, err := url.Parse(s.Sandbox.URL)
	must(t, err)
	forward.Handle("/", httputil.NewSingleHostReverseProxy(target))
	if v.CallbackStyle != "" {
		s.Sandbox.Patch(`{"linkpay": {"callbackStyle": "` + v.CallbackStyle + `"}}`)
	}
	cmd.Dir = s.Folder
	_, mailPort, err := net.SplitHostPort(mailtest.Start(t).Address)
	must(t, err)
	cmd.Env = append(cmd.Env,
		"PATH="+os.Getenv("PATH"), "SHOP_PORT=0",
		"SANDBOX_URL="+s.Sandbox.URL, "SANDBOX_PUBLIC_URL="+s.PublicURL,
		"LINKPAY_CALLBACK_STYLE="+v.CallbackStyle, "EMAIL_PORT="+mailPort,
	)
	s.URL = serve(t, cmd)
	return s
}
