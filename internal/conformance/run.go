// Package conformance runs the conformance suite against a shop. It reaches the
// sandbox only through the control API and the hosted pages, and holds no
// signing code.
package conformance

import (
	"cmp"
	"context"
	"net/url"
	"slices"
	"sync"
	"time"

	"paysandbox/internal/api/client"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/process"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/runner"
	"paysandbox/internal/conformance/services"
	"paysandbox/internal/conformance/shop"
)

// What the Options' zero values mean.
const (
	DefaultConcurrency    = 32
	DefaultTimeout        = 10 * time.Second
	DefaultRequestTimeout = 10 * time.Second
	DefaultMaxSteps       = 16
	DefaultWatch          = 250 * time.Millisecond
)

// Options configure a run.
type Options struct {
	Sandbox  *client.Client
	Account  string
	Merchant shop.Config
	// Guard lists the shop's hosts besides the one in Merchant.URL.
	Guard     httpclient.Guard
	Scenarios []catalog.Scenario
	// Browser is the path of a Chromium that walks the hosted pages. Without
	// one, the simulated shopper does.
	Browser string
	// Amounts has the cents of an ordinary order, by provider, where the usual will not do.
	Amounts map[string]int64

	// Process says how to run the shop, and Services what to stand in for. Both may be zero.
	Process  process.Config
	Services []services.Config
	// MaxSteps is how many of the shop's steps one scenario tries. With OnlyStep, it tries just that one.
	MaxSteps int
	OnlyStep string

	Concurrency int
	// Seed shuffles the order in which scenarios start; zero keeps it.
	Seed   uint64
	Strict bool
	// Timeout is how long the shop may take to act on a message, RequestTimeout
	// how long to answer a request, and Watch the least time for which an order
	// is watched to see that nothing happens.
	Timeout, RequestTimeout, Watch time.Duration

	// ProviderTimeout is how long the shop may wait for a provider that does not
	// answer. With zero, the scenarios about that are skipped.
	ProviderTimeout time.Duration

	// Rerun gives the command that runs one scenario. It may be nil.
	Rerun func(id string) string
	// Progress hears of each final verdict, one call at a time. It may be nil.
	Progress func(result.Scenario)
	// Activity hears which step is being tried, never during a call of Progress. It may be nil.
	Activity func(string)
}

// Run judges the shop. Whatever goes wrong, and also when ctx ends, the result
// has an entry for every scenario.
func Run(ctx context.Context, opts Options) *result.Run {
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	run := opts.newRun()
	c := newConnection(opts, abort)
	var mu sync.Mutex
	verdicts := map[string]result.Scenario{}
	publish := func(verdict result.Scenario) {
		verdict = c.forReport(verdict)
		mu.Lock()
		defer mu.Unlock()
		verdicts[verdict.ID] = verdict
		if opts.Progress != nil {
			opts.Progress(verdict)
		}
	}
	c.Activity = func(text string) {
		mu.Lock()
		defer mu.Unlock()
		if opts.Activity != nil {
			opts.Activity(text)
		}
	}
	r := runner.Runner{Concurrency: c.Concurrency, Seed: c.Seed, Publish: publish, Abort: abort}
	err := c.with(ctx, func(envs []*driver.Env) { r.Run(ctx, envs, opts.Scenarios) })
	if err := cmp.Or(context.Cause(ctx), err); err != nil {
		run.Error = c.redactor.Text(err.Error())
	}
	for _, s := range opts.Scenarios {
		verdict, judged := verdicts[s.ID]
		if !judged {
			s.Outcome = result.Inconclusive
			s.Message = "not judged: " + run.Error
			verdict = c.forReport(s.Scenario)
		}
		run.Scenarios = append(run.Scenarios, verdict)
	}
	run.Millis = result.Millis(time.Since(run.StartedAt))
	return run
}

func (o Options) newRun() *result.Run {
	run := &result.Run{Sandbox: o.Sandbox.BaseURL, Seed: o.Seed, Strict: o.Strict, StartedAt: time.Now()}
	if u, err := url.Parse(o.Merchant.URL); err == nil {
		run.Merchant = u.Redacted()
	}
	return run
}

// forReport takes the secrets out of a verdict, and adds the command that repeats it.
func (c *connection) forReport(verdict result.Scenario) result.Scenario {
	verdict.Steps = slices.Clone(verdict.Steps)
	if c.Rerun != nil {
		verdict.Rerun = c.Rerun(verdict.ID)
		if verdict.Interleaving != nil {
			verdict.Rerun += " --step " + verdict.Interleaving.Step
		}
	}
	c.redactor.Scenario(&verdict)
	return verdict
}
