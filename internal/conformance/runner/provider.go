package runner

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync"

	"paysandbox/internal/conformance/blame"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

// A scenario that a rate limit or a gateway error has spoiled is played again with
// new orders, up to this many times in all.
const maxPlays = 3

// providerRun is one provider's part of a run.
type providerRun struct {
	*Runner
	env        *driver.Env
	scenarios  []catalog.Scenario
	vocabulary vocabulary

	// These are written only under a ticket for the whole account.
	prepared bool
	blocked  bool // the gate has shown that no order gets paid
	noOrders bool // it has shown that no order can even be started

	mu       sync.Mutex
	verdicts blame.Verdicts
}

func newProviderRun(r *Runner, env *driver.Env, all []catalog.Scenario) *providerRun {
	name := env.Profile.Name
	scenarios := slices.DeleteFunc(slices.Clone(all), func(s catalog.Scenario) bool { return s.Provider != name })
	return &providerRun{Runner: r, env: env, scenarios: scenarios, vocabulary: newVocabulary(env.Provider, env.Shop.Phrases())}
}

// prepare gives every scenario its verdict at once, if none of them can run.
func (p *providerRun) prepare(ctx context.Context) {
	err := result.NeedProvider.Skip("the shop does not offer %s", p.env.Profile.Title)
	if slices.Contains(p.env.Offers.Providers, p.env.Profile.Name) {
		err = p.env.Prepare(ctx)
	}
	p.prepared = err == nil
	if p.prepared {
		return
	}
	for _, s := range p.scenarios {
		p.Publish(notPlayed(s, err).Scenario.Scenario)
	}
}

// notPlayed is the verdict on a scenario none of whose steps ran.
func notPlayed(s catalog.Scenario, reason error) blame.Judged {
	s.Outcome = result.OutcomeOf(reason, result.Given, s.Level)
	s.Message = reason.Error()
	s.Need = result.NeedOf(reason)
	return blame.Judged{Scenario: s, Err: reason}
}

func (p *providerRun) readGate(context.Context) {
	gate, shut := p.verdicts.ShutGate()
	p.blocked = shut
	p.noOrders = errors.Is(gate.Err, driver.ErrNoOrder)
}

// rehearse learns the steps of a shop without services while other scenarios run.
// Its only steps are calls to the provider, which cannot be taken for another order's.
func (p *providerRun) rehearse(ctx context.Context) {
	if !p.prepared || p.blocked || len(p.env.Services.All) > 0 {
		return
	}
	trigger := driver.ByCallback
	if p.env.Has(driver.TraitReturn) {
		trigger = driver.ByReturn // which rehearses the callback first
	}
	d := driver.New(p.env, driver.Options{})
	_, _ = d.Rehearse(ctx, trigger) // the scenarios that need it report an error
	_, _ = d.Close(ctx)
}

// play runs one scenario. It calls acted, at most once, when only Then steps
// are left and the account is as it was.
func (p *providerRun) play(ctx context.Context, s catalog.Scenario, acted func()) {
	if !p.prepared {
		return
	}
	j := p.judge(ctx, s, acted)
	if errors.Is(j.Err, shop.ErrDown) {
		p.Abort(j.Err)
	}
	if j.Finding() || j.Outcome == result.Inconclusive {
		// Such a scenario gets the run's error instead of a verdict.
		if err := p.whyUnfair(ctx, j); err != nil {
			p.Abort(err)
			return
		}
	}
	p.record(j)
	p.env.FollowLog(ctx)
}

// whyUnfair gives an error if the run was disturbed, so that the verdict may not be the shop's doing.
func (p *providerRun) whyUnfair(ctx context.Context, j blame.Judged) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if err := p.env.CheckUndisturbed(ctx); err != nil {
		return err
	}
	// A message that met the gateway of a shop that is going down says nothing about its handler.
	gateway := func(e result.Exchange) bool {
		return e.To == result.Shop && httpclient.Status(e.Exchange) == http.StatusBadGateway
	}
	if j.Finding() && slices.ContainsFunc(j.Exchanges, gateway) {
		return p.env.Shop.CheckUp(ctx)
	}
	return nil
}

func (p *providerRun) judge(ctx context.Context, s catalog.Scenario, acted func()) blame.Judged {
	// The @last scenarios still run, because they may find the cause.
	if p.noOrders && !s.Has(catalog.TagLast) {
		j := notPlayed(s, driver.ErrNoOrder)
		j.Err = fmt.Errorf("%w: %w", driver.ErrBlocked, driver.ErrNoOrder)
		return j
	}
	for _, trait := range s.Values(catalog.TagNeeds) {
		if reason := p.env.WhyMissing(trait); reason != "" {
			return notPlayed(s, p.env.NeedFor(trait).Skip("%s", reason))
		}
	}
	options := driver.Options{Diagnosing: s.Has(catalog.TagFirst), ShutOutFails: s.Has(catalog.TagGate), Blocked: p.blocked}
	// An @alone scenario cannot start again once it has given up its hold on the account.
	canReplay := true
	release := func() {
		canReplay = !s.Has(catalog.TagAlone)
		acted()
	}
	for plays := 1; ; plays++ {
		j := newScenarioRun(driver.New(p.env, options), s, release).play(ctx, p.vocabulary)
		if !spoiled(j) || !canReplay || plays == maxPlays {
			return j
		}
	}
}

// record keeps back a verdict that another scenario's finding may yet explain.
func (p *providerRun) record(j blame.Judged) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.verdicts = append(p.verdicts, j)
	if !j.Provisional() {
		p.Publish(j.Scenario.Scenario)
	}
}

// resolveBlame publishes the verdicts that were kept back.
func (p *providerRun) resolveBlame(context.Context) {
	for _, verdict := range p.verdicts.Resolve() {
		p.Publish(verdict)
	}
	p.verdicts = nil
}
