package conformance

import (
	"cmp"
	"context"
	"slices"
	"time"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/explore"
	"paysandbox/internal/conformance/result"
)

// DefaultExploreConcurrency is higher than a run's, because a history spends most of its time waiting.
const DefaultExploreConcurrency = 64

// Explore judges the shop by generated histories. Of opts.Scenarios it uses only their
// providers, and those that an earlier search has written. A zero seed is a seed like any other.
func Explore(ctx context.Context, opts Options, search explore.Options) *result.Run {
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	run := opts.newRun()
	run.Scenarios = []result.Scenario{}
	search.Seed, search.Concurrency = opts.Seed, cmp.Or(opts.Concurrency, DefaultExploreConcurrency)
	for _, s := range opts.Scenarios {
		if s.Has(explore.Tag) {
			search.Known = append(search.Known, s)
		}
	}
	c := newConnection(opts, abort)
	var searchErr error
	err := c.with(ctx, func(envs []*driver.Env) {
		// A shop that the harness has started would wait for these connections as it stops.
		defer envs[0].Client.Close()
		envs = slices.DeleteFunc(envs, func(env *driver.Env) bool { return !c.selects(env.Profile.Name) })
		var verdicts []result.Scenario
		verdicts, run.Explored, searchErr = explore.Run(ctx, envs, search)
		for _, verdict := range verdicts {
			run.Scenarios = append(run.Scenarios, c.forReport(verdict))
		}
	})
	if err := cmp.Or(context.Cause(ctx), err, searchErr); err != nil {
		run.Error = c.redactor.Text(err.Error())
	}
	run.Millis = result.Millis(time.Since(run.StartedAt))
	return run
}
