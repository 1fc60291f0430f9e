// Package runner plays scenarios: it decides when each one runs, has godog call
// its steps, and hands on the verdicts.
package runner

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
)

// Runner is one run of the suite.
type Runner struct {
	Concurrency int
	// Seed shuffles the order in which scenarios start. Zero keeps it.
	Seed uint64
	// Publish is given each final verdict. It may be called from several goroutines.
	Publish func(result.Scenario)
	// Abort ends the run, with the reason why nothing more can be judged.
	Abort context.CancelCauseFunc
}

// stage is a task's place in the order of a run.
type stage int

const (
	stagePrepare stage = iota
	stageFirst
	stageGate
	stageOrdinary
	stageAlone
	stageAloneInShop
	// Once the @alone scenarios have all acted, what is left of them is mostly
	// waiting. They do that together.
	stageAloneChecks
	// A crash would spoil the checks of earlier scenarios, so those end first.
	stageCrash
	stageCrashChecks
	stageLast
	stageBlame
	stageCount
)

// task is work that needs a ticket.
type task struct {
	scope   scope
	account string
	run     func(context.Context)

	ticket *ticket
}

// plan has a run's tasks by stage.
type plan [stageCount][]*task

func (p *plan) add(stage stage, scope scope, account string, run func(context.Context)) *task {
	t := &task{scope: scope, account: account, run: run}
	p[stage] = append(p[stage], t)
	return t
}

// Run plays each scenario in the Env of its provider. If ctx ends, some get no verdict.
func (r *Runner) Run(ctx context.Context, envs []*driver.Env, scenarios []catalog.Scenario) {
	lock := &lock{limit: r.Concurrency}
	var plan plan
	var providerRuns []*providerRun
	for _, env := range envs {
		p := newProviderRun(r, env, scenarios)
		if len(p.scenarios) > 0 {
			p.schedule(&plan, lock)
			providerRuns = append(providerRuns, p)
		}
	}
	tasks := slices.Concat(plan[:]...)
	for _, t := range tasks {
		t.ticket = lock.draw(t.scope, t.account)
	}
	var running sync.WaitGroup
	for _, t := range tasks {
		if t.run == nil {
			continue // another task takes over its ticket
		}
		running.Go(func() {
			defer lock.release(t.ticket)
			if t.ticket.wait(ctx) {
				t.run(ctx)
			}
		})
	}
	running.Wait()
	// A run that was cut short has not come to its last stage.
	for _, p := range providerRuns {
		p.resolveBlame(ctx)
	}
}

// schedule turns the scenarios' tags into stages and scopes.
func (p *providerRun) schedule(plan *plan, lock *lock) {
	account := p.env.Profile.Simulator
	plan.add(stagePrepare, scopeAccount, account, p.prepare)
	plan.add(stageGate, scopeAccount, account, p.readGate)
	plan.add(stageBlame, scopeAccount, account, p.resolveBlame)
	if slices.ContainsFunc(p.scenarios, func(s catalog.Scenario) bool { return p.vocabulary.uses(s, pauses) }) {
		plan.add(stageOrdinary, scopeOrder, account, p.rehearse)
	}
	if p.Seed != 0 {
		random := rand.New(rand.NewPCG(p.Seed, 0))
		random.Shuffle(len(p.scenarios), func(i, j int) { p.scenarios[i], p.scenarios[j] = p.scenarios[j], p.scenarios[i] })
	}
	for _, s := range p.scenarios {
		play := func(ctx context.Context) { p.play(ctx, s, func() {}) }
		switch {
		case s.Has(catalog.TagLast) && !p.vocabulary.uses(s, pauses) && !p.vocabulary.uses(s, breaks):
			plan.add(stageLast, scopeAccount, account, play)
		case s.Has(catalog.TagAlone):
			p.scheduleAlone(plan, lock, s)
		case s.Has(catalog.TagFirst):
			plan.add(stageFirst, scopeOrder, account, play)
		default:
			plan.add(stageOrdinary, scopeOrder, account, play)
		}
	}
}

// scheduleAlone gives a scenario two tickets: a wide one for as long as it acts,
// and a narrow one for its last checks.
func (p *providerRun) scheduleAlone(plan *plan, lock *lock, s catalog.Scenario) {
	stage, checks, scope := stageAlone, stageAloneChecks, scopeAccount
	if p.vocabulary.uses(s, breaks) {
		stage, checks, scope = stageCrash, stageCrashChecks, scopeShop
	} else if p.vocabulary.uses(s, affectsWholeShop) {
		stage, scope = stageAloneInShop, scopeShop
	}
	acting := plan.add(stage, scope, p.env.Profile.Simulator, nil)
	checking := plan.add(checks, scopeOrder, p.env.Profile.Simulator, nil)
	acting.run = func(ctx context.Context) {
		defer lock.release(checking.ticket)
		p.play(ctx, s, func() {
			lock.release(acting.ticket)
			checking.ticket.wait(ctx)
		})
	}
}
