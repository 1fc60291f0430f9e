package main

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"time"

	"paysandbox/internal/api/client"
	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/demo"
	"paysandbox/internal/sandbox"
)

// run runs the trial's scenarios.
func (t trial) run(ctx context.Context, parts *realParts, opts conformance.Options) *result.Run {
	if t.needsSilence() {
		opts.ProviderTimeout = time.Second
	}
	if t.bug != "" && !isReal(t.bug) {
		opts.Timeout = cmp.Or(opts.Timeout, bugTimeout)
	}
	return t.judge(ctx, parts, opts, func(opts conformance.Options) *result.Run { return conformance.Run(ctx, opts) })
}

// judge has a new shop judged, with a sandbox of its own. Only a shop with real parts needs parts.
func (t trial) judge(ctx context.Context, parts *realParts, opts conformance.Options, judge func(conformance.Options) *result.Run) *result.Run {
	sandbox, err := sandbox.Start(sandbox.Config{Listen: "127.0.0.1:0"})
	if err != nil {
		return &result.Run{Error: err.Error()}
	}
	defer sandbox.Close()
	transport := &http.Transport{MaxIdleConnsPerHost: 64, IdleConnTimeout: client.IdleTimeout}
	defer transport.CloseIdleConnections()
	control := &client.Client{BaseURL: sandbox.URL(), HTTP: &http.Client{Transport: transport}}
	opts.Sandbox, opts.Scenarios = control, t.scenarios
	if isReal(t.name()) {
		if err := parts.configure(ctx, t, &opts); err != nil {
			return &result.Run{Error: err.Error()}
		}
	} else {
		config := demo.ShopConfig{Sandbox: control, Style: t.style}
		if t.bug != "" {
			config.Bugs = []string{t.bug}
		}
		merchant, err := demo.StartShop(ctx, config)
		if err != nil {
			return &result.Run{Error: err.Error()}
		}
		defer merchant.Close()
		opts.Merchant = shop.Standard(merchant.URL())
	}
	run := judge(opts)
	for i := range run.Scenarios {
		run.Scenarios[i].Exchanges = nil // saves memory, since hundreds of runs are kept
	}
	return run
}

// needsSilence reports whether the trial is about scenarios that run only on request.
func (t trial) needsSilence() bool {
	return slices.ContainsFunc(t.scenarios, func(s catalog.Scenario) bool { return s.Has("slow") && t.want[s.ID] != "" })
}

// flaws lists where a run differs from what the trial expects.
func (t trial) flaws(run *result.Run) []string {
	if run.Error != "" {
		return []string{"the run broke off: " + run.Error}
	}
	var found []string
	for _, s := range run.Scenarios {
		if flaw := t.flaw(run, s); flaw != "" {
			found = append(found, fmt.Sprintf("%s: %s is %s: %s", flaw, s.ID, s.Outcome, s.Message))
		}
	}
	return found
}

func (t trial) flaw(run *result.Run, s result.Scenario) string {
	namedRule := slices.ContainsFunc(run.Scenarios, func(other result.Scenario) bool {
		return other.Rule == s.Rule && t.want[other.ID] != ""
	})
	switch want := t.want[s.ID]; {
	case want != "" && s.Outcome != want:
		return "a miss"
	case s.Outcome == result.Inconclusive && (s.BlockedBy == "" || t.bug == ""):
		return "no verdict"
	case t.bug == "" && s.Outcome == result.Failed:
		return "a false alarm"
	case t.bug == "" && s.Level == result.Must && s.Outcome == result.Skipped && !maySkip(t.style, s):
		return "not judged"
	case t.bug != "" && s.Finding() && !namedRule && !slices.Contains(t.may, s.Rule):
		return "a finding too many"
	}
	return ""
}
