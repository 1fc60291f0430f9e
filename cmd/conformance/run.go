package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"golang.org/x/term"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/report"
	"paysandbox/internal/conformance/result"
)

type runCmd struct {
	setup
	selection

	Concurrency int           `group:"Pace" default:"${concurrency}" env:"CONFORMANCE_CONCURRENCY" help:"How many scenarios run at once."`
	Seed        uint64        `group:"Pace" placeholder:"N" env:"CONFORMANCE_SEED" help:"Shuffle the order of the scenarios. Ids are fresh all the same."`
	Watch       time.Duration `group:"Pace" default:"${watch}" env:"CONFORMANCE_WATCH" help:"The least time for which an order is watched to see that nothing happens."`

	ProviderTimeout time.Duration `group:"Pace" placeholder:"D" env:"CONFORMANCE_PROVIDER_TIMEOUT" help:"Also check that the shop gives up on a silent provider within this time, such as 60s."`

	MaxSteps int    `group:"Pace" default:"${maxSteps}" env:"CONFORMANCE_MAX_STEPS" help:"At how many of its steps one scenario pauses or cuts the shop. It is killed at half as many."`
	Step     string `group:"Scenarios" placeholder:"ID" env:"CONFORMANCE_STEP" help:"Pause, cut or kill only at this step. A finding's rerun command has the id."`

	verdict
}

func (runCmd) Help() string {
	return "Example: conformance run --merchant http://localhost:3000 --report html:report.html"
}

func (r *runCmd) Run(ctx context.Context, c *console) error {
	r.findConfig()
	inputs := slices.Concat([]string{r.Config, r.TLSCert, r.TLSKey}, r.Features, r.CA)
	return r.reporting(c, inputs, []string{r.Token}, func() (*result.Run, error) { return r.judge(ctx, c) })
}

func (r *runCmd) judge(ctx context.Context, c *console) (*result.Run, error) {
	file, err := r.applyConfig(c.given)
	if err != nil {
		return nil, err
	}
	r.adopt(file, c.given)
	fallBack(&r.Concurrency, c.given["concurrency"], file.Run.Concurrency)
	fallBack(&r.MaxSteps, c.given["max-steps"], file.Run.MaxSteps)
	fallBack(&r.Watch, c.given["watch"], time.Duration(file.Run.Watch))
	fallBack(&r.ProviderTimeout, c.given["provider-timeout"], time.Duration(file.Run.ProviderTimeout))
	if err := checkPace(r.Concurrency, r.Watch); err != nil {
		return nil, err
	}
	if r.ProviderTimeout < 0 || r.ProviderTimeout > 4*time.Minute {
		return nil, fmt.Errorf("--provider-timeout must be from 0s to 4m, not %s", r.ProviderTimeout)
	}
	if r.MaxSteps < 1 {
		return nil, fmt.Errorf("--max-steps must be 1 or more, not %d", r.MaxSteps)
	}
	if r.Step != "" && len(r.Scenario) == 0 {
		return nil, errors.New("--step needs the --scenario whose step it is")
	}
	scenarios, err := r.scenarios()
	if err != nil {
		return nil, err
	}
	known, err := r.expectations(r.all)
	if err != nil {
		return nil, err
	}
	opts, stop, err := r.connect(ctx, c, file)
	if err != nil {
		return nil, err
	}
	defer stop()

	terminal := newTerminal(c)
	terminal.Total = len(scenarios)
	opts.Scenarios, opts.Strict = scenarios, r.Strict
	opts.Concurrency, opts.Seed, opts.Watch = r.Concurrency, r.Seed, r.Watch
	opts.ProviderTimeout = r.ProviderTimeout
	opts.OnlyStep, opts.Activity = r.Step, terminal.Activity
	if c.given["max-steps"] || file.Run.MaxSteps > 0 {
		opts.MaxSteps = r.MaxSteps
	}
	opts.Rerun = func(id string) string { return r.rerun(c.given, id) }
	opts.Progress = func(s result.Scenario) { terminal.Progress(known.Mark(s)) }
	run := conformance.Run(ctx, opts)
	r.conclude(run, known, terminal)
	return run, nil
}

func checkPace(concurrency int, watch time.Duration) error {
	if concurrency < 1 {
		return fmt.Errorf("--concurrency must be 1 or more, not %d", concurrency)
	}
	if watch <= 0 {
		return errors.New("--watch must be more than zero")
	}
	return nil
}

func newTerminal(c *console) *report.Terminal {
	out, isFile := c.out.(*os.File)
	live := isFile && term.IsTerminal(int(out.Fd())) && os.Getenv("TERM") != "dumb"
	return &report.Terminal{Out: c.out, Live: live, Colour: live && os.Getenv("NO_COLOR") == ""}
}
