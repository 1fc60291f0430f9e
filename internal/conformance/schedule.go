package conformance

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"sync"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

// judged is a scenario that has run, with the error that ended it, if any.
type judged struct {
	catalog.Scenario
	err error
}

// round is one provider's part of a run.
type round struct {
	*runner
	stage    *driver.Stage
	patterns []*regexp.Regexp

	mu   sync.Mutex
	done []judged
}

// runProvider runs the scenarios tagged first, then the bulk, then one by one
// those that need the account to themselves, and then those tagged last.
func (r *runner) runProvider(ctx context.Context, stage *driver.Stage) {
	bulkDone := sync.OnceFunc(r.bulk.Done)
	defer bulkDone()
	scenarios := slices.DeleteFunc(slices.Clone(r.Scenarios), func(s catalog.Scenario) bool { return s.Provider != stage.Profile.Name })
	if len(scenarios) == 0 {
		return
	}
	if outcome, reason := prepare(ctx, stage); reason != "" {
		for _, s := range scenarios {
			r.publish(r.unrun(s, outcome, reason))
		}
		return
	}
	if r.Seed != 0 {
		rand.New(rand.NewPCG(r.Seed, 0)).Shuffle(len(scenarios), func(i, j int) { scenarios[i], scenarios[j] = scenarios[j], scenarios[i] })
	}
	phases := map[string][]catalog.Scenario{}
	for _, s := range scenarios {
		phase := ""
		for _, tag := range []string{catalog.TagFirst, catalog.TagAlone, catalog.TagLast} {
			if s.Has(tag) {
				phase = tag
			}
		}
		phases[phase] = append(phases[phase], s)
	}
	p := &round{runner: r, stage: stage, patterns: patternsOf(stage.Provider)}
	defer p.explain()
	p.together(ctx, phases[catalog.TagFirst]...)
	if gate, shut := p.shutGate(); shut {
		stage.Blocker = gate.ID
		if errors.Is(gate.err, driver.ErrNoOrder) {
			p.giveUp(slices.Concat(phases[""], phases[catalog.TagAlone]))
			phases[""], phases[catalog.TagAlone] = nil, nil
		}
	}
	p.together(ctx, phases[""]...)
	bulkDone()
	// The shop's job may touch the other providers' orders too.
	if stage.Can.Can(shop.ActionReconcile) && len(phases[catalog.TagAlone]) > 0 {
		r.bulk.Wait()
	}
	p.inTurn(ctx, phases[catalog.TagAlone]...)
	p.together(ctx, phases[catalog.TagLast]...)
}

// prepare gives a reason if none of the provider's scenarios can run.
func prepare(ctx context.Context, stage *driver.Stage) (result.Outcome, string) {
	if !slices.Contains(stage.Can.Providers, stage.Profile.Name) {
		return result.Skipped, "the shop does not offer " + stage.Profile.Title
	}
	err := stage.Begin(ctx)
	if err == nil {
		err = stage.Provider.Prepare(ctx, stage)
	}
	if err != nil {
		return result.Inconclusive, err.Error()
	}
	return "", ""
}

// together runs scenarios as slots come free, and waits for them.
func (p *round) together(ctx context.Context, scenarios ...catalog.Scenario) {
	var running sync.WaitGroup
	defer running.Wait()
	for _, s := range scenarios {
		if !p.takeSlot(ctx) {
			return
		}
		running.Go(func() {
			defer p.freeSlot()
			p.conclude(ctx, p.play(ctx, s, func() {}))
		})
	}
}

// inTurn gives each scenario the account to itself for as long as it acts. What
// is left then is mostly waiting, which they do together.
func (p *round) inTurn(ctx context.Context, scenarios ...catalog.Scenario) {
	var running sync.WaitGroup
	defer running.Wait()
	undisturbed := make(chan struct{})
	defer close(undisturbed)
	for _, s := range scenarios {
		if !p.takeSlot(ctx) {
			return
		}
		acted := make(chan struct{})
		running.Go(func() {
			defer p.freeSlot()
			next := sync.OnceFunc(func() { close(acted) })
			defer next()
			p.conclude(ctx, p.play(ctx, s, func() {
				p.freeSlot()
				next()
				<-undisturbed
				p.slots <- struct{}{}
			}))
		})
		<-acted
	}
}

func (p *round) takeSlot(ctx context.Context) bool {
	select {
	case p.slots <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

func (p *round) freeSlot() { <-p.slots }

func (p *round) conclude(ctx context.Context, j judged) {
	if errors.Is(j.err, shop.ErrDown) {
		p.abort(j.err)
	}
	// What was cut short has no verdict, and gets the run's error instead.
	if ctx.Err() == nil || j.Outcome != result.Inconclusive {
		p.record(j)
	}
	// The sandbox's log has a cap, so it is read as the run goes. A scenario
	// that needs it reports any error.
	_, _, _ = p.stage.Requests(ctx)
}

// record keeps back a verdict that another scenario's may yet explain.
func (p *round) record(j judged) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.done = append(p.done, j)
	if !j.provisional() {
		p.publish(j.Scenario.Scenario)
	}
}

// shutGate finds out whether the shop has shown that it pays no order at all.
func (p *round) shutGate() (judged, bool) {
	for _, j := range p.done {
		if j.Has(catalog.TagGate) && (j.stuck() || j.Outcome == result.Failed || errors.Is(j.err, driver.ErrNoOrder)) {
			return j, true
		}
	}
	return judged{}, false
}

func (p *round) giveUp(scenarios []catalog.Scenario) {
	for _, s := range scenarios {
		s.Scenario = p.unrun(s, result.Inconclusive, driver.ErrNoOrder.Error())
		p.record(judged{s, fmt.Errorf("%w: %w", driver.ErrBlocked, driver.ErrNoOrder)})
	}
}
