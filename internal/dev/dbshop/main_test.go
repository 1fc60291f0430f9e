//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"paysandbox/internal/test/dbtest"
	"paysandbox/internal/test/mailtest"
	"paysandbox/internal/test/need"
	"paysandbox/internal/test/sandboxtest"
)

// TestMain lets the test binary stand in for the shop, which saves building it.
func TestMain(m *testing.M) {
	if os.Getenv("DBSHOP_MAIN") != "" {
		main()
		return
	}
	m.Run()
}

func TestShop(t *testing.T) {
	conformance := need.Built(t, "conformance")
	servers := dbtest.New(t)

	// To save time, MariaDB gets only the styles whose SQL or errors differ there.
	for kind, tried := range map[dbtest.Kind][]string{
		dbtest.Postgres: names(styles()),
		dbtest.MariaDB:  {"advisory-lock", "unique-key", "serializable", "inbox"},
	} {
		for _, style := range tried {
			t.Run(style+" is correct on "+string(kind), func(t *testing.T) {
				t.Parallel()
				r := newRig(t, servers, kind, "SHOP_STYLE="+style)
				r.start()
				scenarios := []string{"lacent/return-races-callback"}
				// The providers differ only before a style comes into play.
				if style == "inbox" {
					scenarios = append(scenarios, "inbank/paid", "linkpay/second-attempt", "everypay/paid")
				}
				r.judge(conformance, scenarios...)
			})
		}
	}

	t.Run("the outbox keeps a warehouse call through a kill", func(t *testing.T) {
		t.Parallel()
		r := newRig(t, servers, dbtest.Postgres, "SHOP_STYLE=inbox")
		// The warehouse is away, so its call is still in the outbox at the kill.
		r.outside.setDown(true)
		kill := r.start()
		r.judge(conformance, "lacent/paid")
		kill()
		r.outside.setDown(false)
		r.start()
		await(t, "the warehouse call and the mail", func() bool {
			heard := strings.Join(r.outside.list(), "\n")
			return strings.Contains(heard, "/shipments") && strings.Contains(heard, "is paid")
		})
	})
}

// rig is a shop's surroundings.
type rig struct {
	t       *testing.T
	url     string
	env     []string
	sandbox *sandboxtest.Sandbox
	outside *outside
}

func newRig(t *testing.T, servers *dbtest.Servers, kind dbtest.Kind, setting string) *rig {
	database := servers.Database(t, kind)
	redis := servers.Database(t, dbtest.Redis)
	address, err := dbtest.FreeAddress()
	must(t, err)
	r := &rig{t: t, url: "http://" + address, sandbox: sandboxtest.Start(t), outside: &outside{mail: mailtest.Start(t)}}
	warehouse := httptest.NewServer(r.outside)
	t.Cleanup(warehouse.Close)
	r.env = []string{
		"DBSHOP_MAIN=1", setting, "SHOP_LISTEN=" + address, "SANDBOX_URL=" + r.sandbox.URL,
		"DATABASE_URL=" + database.String(), "REDIS_URL=" + redis.String(),
		"SMTP_URL=smtp://" + r.outside.mail.Address, "WAREHOUSE_URL=" + warehouse.URL,
	}
	return r
}

// start runs the shop until the test ends, or until kill is called.
func (r *rig) start() (kill func()) {
	t := r.t
	program, err := os.Executable()
	must(t, err)
	var output bytes.Buffer
	cmd := exec.Command(program)
	cmd.Env = r.env
	cmd.Stdout, cmd.Stderr = &output, &output
	must(t, cmd.Start())
	// Only the parent is killed. Wait returns once the workers have closed the output too.
	kill = sync.OnceFunc(func() {
		_ = cmd.Process.Signal(syscall.SIGKILL)
		_ = cmd.Wait()
		if t.Failed() || strings.Contains(output.String(), "DATA RACE") {
			t.Errorf("the shop's output:\n%s", &output)
		}
	})
	t.Cleanup(kill)
	await(t, "the shop", func() bool {
		resp, err := http.Get(r.url + "/health")
		return err == nil && resp.Body.Close() == nil
	})
	return kill
}

// judge wants each scenario passed, and nothing sent twice.
func (r *rig) judge(conformance string, scenarios ...string) {
	t := r.t
	file := filepath.Join(t.TempDir(), "report.json")
	args := []string{"run", "--merchant", r.url, "--sandbox", r.sandbox.URL, "--report", "json:" + file}
	for _, id := range scenarios {
		args = append(args, "--scenario", id)
	}
	output, err := exec.CommandContext(t.Context(), conformance, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("conformance: %v\n%s", err, output)
	}
	data, err := os.ReadFile(file)
	must(t, err)
	var report struct {
		Scenarios []struct{ ID, Outcome string }
	}
	must(t, json.Unmarshal(data, &report))
	for _, id := range scenarios {
		if !slices.Contains(report.Scenarios, struct{ ID, Outcome string }{id, "passed"}) {
			t.Errorf("%s did not pass:\n%s", id, output)
		}
	}
	heard := r.outside.list()
	if len(heard) == 0 || len(slices.Compact(slices.Clone(heard))) != len(heard) {
		t.Errorf("want some mails and warehouse calls, each once, got:\n%s", strings.Join(heard, "\n"))
	}
}

// outside is the mail server and the warehouse.
type outside struct {
	mail *mailtest.Server

	mu    sync.Mutex
	down  bool // whether the warehouse refuses calls
	heard []string
}

func (o *outside) setDown(down bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.down = down
}

// list returns the mails' subjects and the warehouse calls, sorted.
func (o *outside) list() []string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return append(o.mail.Subjects(), slices.Sorted(slices.Values(o.heard))...)
}

func (o *outside) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.down {
		w.WriteHeader(http.StatusServiceUnavailable)
		return
	}
	o.heard = append(o.heard, r.URL.Path+" "+r.Header.Get("Idempotency-Key"))
}

func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	deadline := time.Now().Add(sandboxtest.Patience)
	for !done() {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
		time.Sleep(20 * time.Millisecond)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
