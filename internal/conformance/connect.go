package conformance

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/providers"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/shopper"
	"paysandbox/internal/conformance/wait"
)

// connection is what Run and Check share: the way to the shop and to the sandbox.
type connection struct {
	Options
	// redactor knows the secrets that have been learnt so far.
	redactor result.Redactor
	abort    context.CancelCauseFunc
}

func newConnection(opts Options, abort context.CancelCauseFunc) *connection {
	opts.Account = cmp.Or(opts.Account, model.DefaultAccount)
	opts.Concurrency = cmp.Or(opts.Concurrency, DefaultConcurrency)
	opts.Timeout = cmp.Or(opts.Timeout, DefaultTimeout)
	opts.RequestTimeout = cmp.Or(opts.RequestTimeout, DefaultRequestTimeout)
	opts.Watch = cmp.Or(opts.Watch, DefaultWatch)
	return &connection{Options: opts, abort: abort, redactor: result.NewRedactor(opts.secrets()...)}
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

// with connects, and calls use with an Env for each provider.
func (c *connection) with(ctx context.Context, use func([]*driver.Env)) error {
	shopURL, err := url.Parse(c.Merchant.URL)
	if err != nil || shopURL.Hostname() == "" {
		return fmt.Errorf("the shop's URL must look like http://localhost:3000, not %q", c.Merchant.URL)
	}
	sandboxURL, err := url.Parse(c.Sandbox.BaseURL)
	if err != nil {
		return fmt.Errorf("the sandbox's URL: %w", err)
	}
	c.Guard.Hosts = append([]string{shopURL.Hostname()}, c.Guard.Hosts...)
	c.Merchant.Sandbox = append([]string{c.Sandbox.BaseURL}, c.Merchant.Sandbox...)

	pagesGuard := httpclient.Guard{Hosts: []string{sandboxURL.Hostname()}, AllowPublic: true, Roots: c.Guard.Roots}
	pages := httpclient.NewClient(pagesGuard, max(c.RequestTimeout, DefaultRequestTimeout), true)
	defer pages.Close()
	site := shopper.Site{Sandbox: c.Sandbox.BaseURL, Shop: c.Merchant.URL}
	var customer shopper.Shopper = shopper.Simulated{Client: pages, Site: site}
	if c.Browser != "" {
		browser, err := shopper.StartBrowser(ctx, c.Browser, pages, site)
		if err != nil {
			return err
		}
		defer browser.Close()
		customer = browser
	}
	surroundings, stop, err := c.surround()
	if err != nil {
		return err
	}
	defer stop()
	envs, err := c.envs(ctx, customer, surroundings)
	if err != nil {
		return err
	}
	release, err := c.claim(ctx, envs)
	defer release()
	if err != nil {
		return err
	}
	use(envs)
	return nil
}

// envs learns what there is to know of the sandbox and the shop.
func (c *connection) envs(ctx context.Context, customer shopper.Shopper, around *driver.Surroundings) ([]*driver.Env, error) {
	account, err := c.Sandbox.Account(ctx, c.Account)
	if err != nil {
		return nil, fmt.Errorf("reading the account %q from the sandbox at %s: %w", c.Account, c.Sandbox.BaseURL, err)
	}
	clock, err := c.Sandbox.Clock(ctx, c.Account)
	if err != nil {
		return nil, fmt.Errorf("reading the sandbox's clock: %w", err)
	}
	secrets := c.secrets()
	var names []string
	for _, p := range providers.All() {
		names = append(names, p.Profile().Name)
		secrets = slices.AppendSeq(secrets, maps.Values(driver.Secrets(account, p.Profile())))
	}
	c.redactor = result.NewRedactor(secrets...)
	// Only now can the secrets be taken out of the last lines of a shop that does not start.
	if err := around.Process.Start(ctx); err != nil {
		return nil, err
	}

	client := httpclient.NewClient(c.Guard, c.RequestTimeout, false).Paced()
	hooks := shop.New(c.Merchant, client)
	offers, err := hooks.Capabilities(ctx)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(offers.Providers, c.selects) {
		const complaint = "the shop declares the providers %q, and no selected scenario is for them; the suite knows %s"
		return nil, fmt.Errorf(complaint, offers.Providers, strings.Join(names, ", "))
	}
	limits := wait.Limits{Timeout: c.Timeout, Watch: c.Watch, SlowestAnswer: client.Slowest, Backlog: &wait.Backlog{}}
	var envs []*driver.Env
	for _, p := range providers.All() {
		envs = append(envs, &driver.Env{
			Provider: p, Profile: p.Profile(), Amount: c.Amounts[p.Profile().Name],
			Sandbox: c.Sandbox, Account: account, ClockOffset: time.Duration(clock.Offset),
			Shop: hooks, Offers: offers, Client: client, Shopper: customer, Limits: limits, Silence: c.silence(),
			Surroundings: around,
		})
	}
	return envs, nil
}

func (o Options) silence() *driver.Silence {
	if o.ProviderTimeout == 0 {
		return nil
	}
	client := httpclient.NewClient(o.Guard, o.ProviderTimeout+o.RequestTimeout, false)
	return &driver.Silence{Limit: o.ProviderTimeout, Client: client, Shop: shop.New(o.Merchant, client)}
}

// uses reports whether the shop offers a provider, and any of the scenarios is for it.
func (o Options) uses(env *driver.Env) bool {
	return slices.Contains(env.Offers.Providers, env.Profile.Name) && o.selects(env.Profile.Name)
}

// selects reports whether any of the scenarios is for a provider.
func (o Options) selects(provider string) bool {
	return slices.ContainsFunc(o.Scenarios, func(s catalog.Scenario) bool { return s.Provider == provider })
}
