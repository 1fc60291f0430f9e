package conformance

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/preflight"
)

// Check tries the wiring of each provider that the shop offers and that has a
// scenario in opts.
func Check(ctx context.Context, opts Options) ([]preflight.Report, error) {
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	c := newConnection(opts, abort)
	var reports []preflight.Report
	err := c.with(ctx, func(envs []*driver.Env) {
		envs = slices.DeleteFunc(envs, func(env *driver.Env) bool { return !c.uses(env) })
		reports = make([]preflight.Report, len(envs))
		var running sync.WaitGroup
		for i, env := range envs {
			running.Go(func() { reports[i] = preflight.Provider(ctx, env) })
		}
		running.Wait()
		if len(envs) == 0 || len(c.Services) == 0 && !envs[0].Process.HasLogs() {
			return
		}
		paying := slices.IndexFunc(reports, func(r preflight.Report) bool { return r.Paid })
		reports = append(reports, preflight.Surroundings(ctx, envs[max(paying, 0)], paying >= 0))
	})
	if err := cmp.Or(context.Cause(ctx), err); err != nil {
		return nil, errors.New(c.redactor.Text(err.Error()))
	}
	for _, r := range reports {
		for i, line := range r.Lines {
			r.Lines[i].Detail = c.redactor.Text(line.Detail)
		}
	}
	return reports, nil
}
