package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"golang.org/x/term"

	"paysandbox/internal/harness"
	"paysandbox/internal/harness/merchant"
	"paysandbox/internal/harness/report"
	"paysandbox/internal/harness/result"
	"paysandbox/internal/harness/web"
)

type runCmd struct {
	target
	selection

	Concurrency    int           `group:"Pace" default:"${concurrency}" env:"CONFORMANCE_CONCURRENCY" help:"How many scenarios run at once."`
	Seed           uint64        `group:"Pace" placeholder:"N" env:"CONFORMANCE_SEED" help:"Shuffle the order of the scenarios. Ids are fresh all the same."`
	Timeout        time.Duration `group:"Pace" default:"${timeout}" env:"CONFORMANCE_TIMEOUT" help:"How long the shop may take to act on a message."`
	RequestTimeout time.Duration `group:"Pace" default:"${requestTimeout}" env:"CONFORMANCE_REQUEST_TIMEOUT" help:"How long the shop may take to answer a request."`
	Watch          time.Duration `group:"Pace" default:"${watch}" env:"CONFORMANCE_WATCH" help:"The least time for which an order is watched to see that nothing happens."`

	verdict
}

func (r *runCmd) check() error {
	if r.Concurrency < 1 {
		return fmt.Errorf("--concurrency must be 1 or more, not %d", r.Concurrency)
	}
	if min(r.Timeout, r.RequestTimeout, r.Watch) <= 0 {
		return errors.New("--timeout, --request-timeout and --watch must be more than zero")
	}
	return r.target.check()
}

func (r *runCmd) Run(ctx context.Context, c *console) error {
	return r.reporting(c, nil, []string{r.Token}, func() (*result.Run, error) { return r.judge(ctx, c) })
}

func (r *runCmd) judge(ctx context.Context, c *console) (*result.Run, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	scenarios, err := r.scenarios()
	if err != nil {
		return nil, err
	}
	known, err := r.expectations(selection{}.scenarios)
	if err != nil {
		return nil, err
	}
	wired, err := r.start(ctx)
	if err != nil {
		return nil, err
	}
	defer wired.close()

	file, isFile := c.out.(*os.File)
	live := isFile && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
	terminal := &report.Terminal{Out: c.out, Live: live, Colour: live && os.Getenv("NO_COLOR") == "", Total: len(scenarios)}
	fmt.Fprintf(c.out, "Shop     %s\nSandbox  %s\n\n", withoutPassword(wired.shopURL), wired.sandbox.BaseURL)
	run := harness.Run(ctx, harness.Options{
		Sandbox: wired.sandbox, Account: r.Account, Merchant: merchant.Standard(wired.shopURL),
		Guard: web.Guard{Hosts: r.ShopHost, AllowPublic: r.AllowPublic}, Scenarios: scenarios,
		Concurrency: r.Concurrency, Seed: r.Seed, Strict: r.Strict,
		Timeout: r.Timeout, RequestTimeout: r.RequestTimeout, Watch: r.Watch,
		Rerun: r.rerun, Progress: func(s result.Scenario) { terminal.Progress(known.Mark(s)) },
	})
	r.conclude(run, known, terminal)
	return run, nil
}
