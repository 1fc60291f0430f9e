package conformance

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/preflight"
)

// Check tries the wiring of each provider that the shop offers and that has a
// scenario in opts.
func Check(ctx context.Context, opts Options) ([]preflight.Report, error) {
	r := newRunner(opts)
	var mu sync.Mutex
	reports := map[string]preflight.Report{}
	err := r.onEachStage(ctx, func(stage *driver.Stage) {
		name := stage.Profile.Name
		if !slices.Contains(stage.Can.Providers, name) || !slices.ContainsFunc(r.Scenarios, func(s catalog.Scenario) bool { return s.Provider == name }) {
			return
		}
		report := preflight.Provider(ctx, stage)
		for i, line := range report.Lines {
			report.Lines[i].Detail = r.redactor.Text(line.Detail)
		}
		mu.Lock()
		defer mu.Unlock()
		reports[name] = report
	})
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	if err != nil {
		return nil, errors.New(r.redactor.Text(err.Error()))
	}
	var ordered []preflight.Report
	for _, name := range slices.Sorted(maps.Keys(reports)) {
		ordered = append(ordered, reports[name])
	}
	return ordered, nil
}
