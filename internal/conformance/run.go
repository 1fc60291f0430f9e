// Package conformance runs the conformance suite against a shop. It reaches the
// sandbox only through the control API and the hosted pages, and holds no
// signing code.
package conformance

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"paysandbox/features"
	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/providers"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/shopper"
)

// What the Options' zero values mean.
const (
	DefaultConcurrency    = 32
	DefaultTimeout        = 10 * time.Second
	DefaultRequestTimeout = 10 * time.Second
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

	Concurrency int
	// Seed shuffles the order in which scenarios start; zero keeps it.
	Seed   uint64
	Strict bool
	// Timeout is how long the shop may take to act on a message, RequestTimeout
	// how long to answer a request, and Watch the least time for which an order
	// is watched to see that nothing happens.
	Timeout, RequestTimeout, Watch time.Duration

	// Rerun gives the command that runs one scenario. It may be nil.
	Rerun func(id string) string
	// Progress hears of each final verdict, one call at a time. It may be nil.
	Progress func(result.Scenario)
}

// Catalog reads the embedded features, and any others, and checks that every
// step is in the vocabulary.
func Catalog(more ...fs.FS) ([]catalog.Scenario, error) {
	var known []catalog.Provider
	for _, p := range providers.All() {
		known = append(known, catalog.Provider{Name: p.Profile().Name, Lacks: p.Profile().Lacks})
	}
	scenarios, err := catalog.Load(known, append([]fs.FS{features.FS}, more...)...)
	if err != nil {
		return nil, err
	}
	return scenarios, checkSteps(scenarios)
}

// runner is one run in progress.
type runner struct {
	Options
	shop     *shop.Shop
	web      *httpclient.Client
	shopper  shopper.Shopper
	redactor result.Redactor
	slots    chan struct{}
	abort    context.CancelCauseFunc
	// bulk counts the providers that have not yet come to their @alone scenarios.
	bulk sync.WaitGroup

	mu      sync.Mutex
	results map[string]result.Scenario
}

func newRunner(opts Options) *runner {
	opts.Account = cmp.Or(opts.Account, model.DefaultAccount)
	opts.Timeout, opts.Watch = cmp.Or(opts.Timeout, DefaultTimeout), cmp.Or(opts.Watch, DefaultWatch)
	opts.RequestTimeout = cmp.Or(opts.RequestTimeout, DefaultRequestTimeout)
	return &runner{
		Options: opts, results: map[string]result.Scenario{}, redactor: result.NewRedactor(opts.secrets()...),
		slots: make(chan struct{}, cmp.Or(opts.Concurrency, DefaultConcurrency)),
	}
}

// secrets are those that are known before the account is read.
func (o Options) secrets() []string {
	secrets := append([]string{o.Sandbox.Token}, o.Merchant.Secrets...)
	if u, err := url.Parse(o.Merchant.URL); err == nil {
		password, _ := u.User.Password()
		secrets = append(secrets, password)
	}
	return secrets
}

// Run judges the shop. Whatever goes wrong, and also when ctx ends, the result
// has an entry for every scenario.
func Run(ctx context.Context, opts Options) *result.Run {
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	r := newRunner(opts)
	r.abort = abort
	run := &result.Run{Sandbox: opts.Sandbox.BaseURL, Seed: opts.Seed, Strict: opts.Strict, StartedAt: time.Now()}
	if u, err := url.Parse(opts.Merchant.URL); err == nil {
		run.Merchant = u.Redacted()
	}
	err := r.run(ctx)
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	if err != nil {
		run.Error = r.redactor.Text(err.Error())
	}
	for _, s := range opts.Scenarios {
		verdict, judged := r.results[s.ID]
		if !judged {
			verdict = r.unrun(s, result.Inconclusive, "not judged: "+run.Error)
		}
		run.Scenarios = append(run.Scenarios, verdict)
	}
	run.Millis = result.Millis(time.Since(run.StartedAt))
	return run
}

func (r *runner) run(ctx context.Context) error {
	r.bulk.Add(len(providers.All()))
	return r.onEachStage(ctx, func(stage *driver.Stage) { r.runProvider(ctx, stage) })
}

// onEachStage connects to the shop and the sandbox, and plays on all the
// providers' stages at once.
func (r *runner) onEachStage(ctx context.Context, play func(*driver.Stage)) error {
	shopURL, err := url.Parse(r.Merchant.URL)
	if err != nil || shopURL.Hostname() == "" {
		return fmt.Errorf("the shop's URL must look like http://localhost:3000, not %q", r.Merchant.URL)
	}
	sandboxURL, err := url.Parse(r.Sandbox.BaseURL)
	if err != nil {
		return fmt.Errorf("the sandbox's URL: %w", err)
	}
	r.Guard.Hosts = append([]string{shopURL.Hostname()}, r.Guard.Hosts...)
	r.Merchant.Sandbox = append([]string{r.Sandbox.BaseURL}, r.Merchant.Sandbox...)
	r.web = httpclient.NewClient(r.Guard, r.RequestTimeout, false).Paced()
	r.shop = shop.New(r.Merchant, r.web)
	pages := httpclient.NewClient(httpclient.Guard{Hosts: []string{sandboxURL.Hostname()}, AllowPublic: true, Roots: r.Guard.Roots}, max(r.RequestTimeout, DefaultRequestTimeout), true)
	defer pages.Close()
	site := shopper.Site{Sandbox: r.Sandbox.BaseURL, Shop: r.Merchant.URL}
	r.shopper = shopper.Simulated{Client: pages, Site: site}
	if r.Browser != "" {
		browser, err := shopper.StartBrowser(ctx, r.Browser, pages, site)
		if err != nil {
			return err
		}
		defer browser.Close()
		r.shopper = browser
	}
	stages, err := r.stages(ctx)
	if err != nil {
		return err
	}
	var running sync.WaitGroup
	for _, stage := range stages {
		running.Go(func() { play(stage) })
	}
	running.Wait()
	return nil
}

// stages learns what there is to know of the sandbox and the shop.
func (r *runner) stages(ctx context.Context) ([]*driver.Stage, error) {
	account, err := r.Sandbox.Account(ctx, r.Account)
	if err != nil {
		return nil, fmt.Errorf("reading the account %q from the sandbox at %s: %w", r.Account, r.Sandbox.BaseURL, err)
	}
	clock, err := r.Sandbox.Clock(ctx, r.Account)
	if err != nil {
		return nil, fmt.Errorf("reading the sandbox's clock: %w", err)
	}
	secrets, names := r.secrets(), []string{}
	for _, p := range providers.All() {
		names = append(names, p.Profile().Name)
		for _, secret := range driver.Secrets(account, p.Profile()) {
			secrets = append(secrets, secret)
		}
	}
	r.redactor = result.NewRedactor(secrets...)
	can, err := r.shop.Capabilities(ctx)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(r.Scenarios, func(s catalog.Scenario) bool { return slices.Contains(can.Providers, s.Provider) }) {
		return nil, fmt.Errorf("the shop declares the providers %q, and no selected scenario is for them; the suite knows %s", can.Providers, strings.Join(names, ", "))
	}
	var stages []*driver.Stage
	backlog := &driver.Backlog{}
	for _, p := range providers.All() {
		stages = append(stages, &driver.Stage{
			Provider: p, Profile: p.Profile(), Sandbox: r.Sandbox, Account: account, ClockOffset: time.Duration(clock.Offset),
			Shop: r.shop, Can: can, Web: r.web, Shopper: r.shopper, Backlog: backlog, Timeout: r.Timeout, Watch: r.Watch,
			Amount: r.Amounts[p.Profile().Name],
		})
	}
	return stages, nil
}

// unrun is the result of a scenario none of whose steps ran.
func (r *runner) unrun(s catalog.Scenario, outcome result.Outcome, message string) result.Scenario {
	verdict := s.Scenario
	verdict.Outcome, verdict.Message, verdict.Steps = outcome, r.redactor.Text(message), slices.Clone(s.Steps)
	if r.Rerun != nil {
		verdict.Rerun = r.Rerun(s.ID)
	}
	return verdict
}

// publish makes a verdict final.
func (r *runner) publish(verdict result.Scenario) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.results[verdict.ID] = verdict
	if r.Progress != nil {
		r.Progress(verdict)
	}
}
