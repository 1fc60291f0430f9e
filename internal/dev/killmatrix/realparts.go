package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/process"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/services"
	"paysandbox/internal/conformance/shop"
	demoshop "paysandbox/internal/demo/shop"
	"paysandbox/internal/test/dbtest"
)

// The bugs and styles of internal/dev/dbshop are named after their database, as in postgres/row-lock.

func realStyles() []string {
	return []string{
		"postgres/conditional-update", "postgres/row-lock", "postgres/advisory-lock", "postgres/unique-key",
		"postgres/serializable", "postgres/inbox", "postgres/redis-lock", "postgres/redis-queue",
		"mariadb/conditional-update", "mariadb/row-lock", "mariadb/advisory-lock", "mariadb/unique-key",
		"mariadb/serializable", "mariadb/inbox",
	}
}

func realBugs() []demoshop.Bug {
	var bugs []demoshop.Bug
	for _, name := range []string{
		"postgres/mail-every-callback", "postgres/mail-unlocked-read", "postgres/mail-to-declined",
		"postgres/stock-on-return", "postgres/check-then-write", "mariadb/check-then-write", "postgres/racy-queue",
		"postgres/process-lock", "postgres/seen-before-work", "postgres/work-after-200", "postgres/dedupe-in-memory",
		"postgres/ok-on-db-error", "postgres/mail-undoes-paid", "postgres/secret-in-log",
		"postgres/queue-in-memory", "postgres/checkout-in-memory",
	} {
		providers := []string{"inbank", "lacent", "everypay"}
		if !strings.HasSuffix(name, "-on-return") {
			providers = append(providers, "linkpay")
		}
		bugs = append(bugs, demoshop.Bug{Name: name, Providers: providers})
	}
	return bugs
}

func isReal(name string) bool { return strings.Contains(name, "/") }

// needsRealParts reports whether a scenario is about steps or crashes, of which the demo shop has few.
func needsRealParts(s result.Scenario) bool {
	return slices.Contains(s.Tags, "@interleaving") || slices.Contains(s.Tags, "@crash")
}

// realParts are the database servers and the built shop. Each is made when it is first needed.
type realParts struct {
	servers dbtest.Servers

	once   sync.Once
	folder string
	err    error
}

func (p *realParts) program(ctx context.Context) (string, error) {
	p.once.Do(func() {
		p.folder, p.err = os.MkdirTemp("", "killmatrix-")
		if p.err != nil {
			return
		}
		output, err := exec.CommandContext(ctx, "go", "build", "-o", p.folder, "paysandbox/internal/dev/dbshop").CombinedOutput()
		if err != nil {
			p.err = fmt.Errorf("building the shop: %w\n%s", err, output)
		}
	})
	return filepath.Join(p.folder, "dbshop"), p.err
}

func (p *realParts) close() {
	p.servers.Close()
	if p.folder != "" {
		os.RemoveAll(p.folder)
	}
}

// configure has the harness run the trial's shop, and stand between it and all its services.
func (p *realParts) configure(ctx context.Context, t trial, opts *conformance.Options) error {
	database, style, _ := strings.Cut(t.name(), "/")
	variable := "SHOP_STYLE="
	if t.bug != "" {
		variable = "SHOP_BUG="
	}
	program, err := p.program(ctx)
	if err != nil {
		return err
	}
	addresses := map[string]string{}
	for _, name := range []string{"shop", "db", "redis", "mail", "warehouse"} {
		addresses[name], err = dbtest.FreeAddress()
		if err != nil {
			return err
		}
	}
	opts.Merchant = shop.Standard("http://" + addresses["shop"])
	opts.Process = process.Config{Command: []string{program}, Ready: "/health", Env: []string{
		variable + style, "SHOP_LISTEN=" + addresses["shop"], "SANDBOX_URL=" + opts.Sandbox.BaseURL,
		"SMTP_URL=smtp://" + addresses["mail"], "WAREHOUSE_URL=http://" + addresses["warehouse"],
	}}
	opts.Services = []services.Config{
		{Name: "mail", Type: services.SMTP, Listen: addresses["mail"]},
		{Name: "warehouse", Type: services.HTTP, Listen: addresses["warehouse"]},
	}
	relay := func(name, variable string, kind dbtest.Kind) error {
		address, err := p.servers.Create(kind)
		opts.Services = append(opts.Services, services.Config{Name: name, Type: services.Relay, Listen: addresses[name], Upstream: address.Host})
		address.Host = addresses[name]
		opts.Process.Env = append(opts.Process.Env, variable+"="+address.String())
		return err
	}
	if err := relay("db", "DATABASE_URL", dbtest.Kind(database)); err != nil || !strings.HasPrefix(style, "redis-") {
		return err
	}
	return relay("redis", "REDIS_URL", dbtest.Redis)
}
