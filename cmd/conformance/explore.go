package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"time"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/explore"
	"paysandbox/internal/conformance/report"
	"paysandbox/internal/conformance/result"
)

const (
	usualExploreTime = time.Minute
	// A live terminal's line of progress is redrawn often, and a log gets a new one now and then.
	liveProgress, loggedProgress = 200 * time.Millisecond, 10 * time.Second
	// Seeds that are drawn are short enough to type.
	seedLimit = 1_000_000
)

type exploreCmd struct {
	setup

	Provider  []string      `group:"Search" placeholder:"NAME" env:"CONFORMANCE_PROVIDER" help:"Only this provider. Repeatable."`
	For       time.Duration `group:"Search" placeholder:"D" env:"CONFORMANCE_FOR" help:"Begin no history after this long. The default is 60s, unless --histories is given."`
	Histories int           `group:"Search" placeholder:"N" env:"CONFORMANCE_HISTORIES" help:"Stop after this many histories."`
	First     bool          `group:"Search" env:"CONFORMANCE_FIRST" help:"Stop at the first finding."`
	Seed      uint64        `group:"Search" placeholder:"N" env:"CONFORMANCE_SEED" help:"Repeat the histories of an earlier search. The default is a new seed."`
	Out       string        `group:"Search" default:"explored" placeholder:"DIR" env:"CONFORMANCE_OUT" help:"The folder for the findings' feature files, ${default} by default. Those in it are played first."`
	Features  []string      `group:"Search" sep:"none" placeholder:"PATH" env:"CONFORMANCE_FEATURES" help:"Earlier findings that are kept elsewhere, to play first. Repeatable."`

	Concurrency int           `group:"Pace" default:"${exploreConcurrency}" env:"CONFORMANCE_CONCURRENCY" help:"How many histories run at once."`
	Watch       time.Duration `group:"Pace" default:"${watch}" env:"CONFORMANCE_WATCH" help:"The least time for which an order is watched to see that nothing happens."`

	verdict
}

func (exploreCmd) Help() string {
	return "Example: conformance explore --merchant http://localhost:3000 --for 5m --out features/explored"
}

func (e *exploreCmd) Run(ctx context.Context, c *console) error {
	e.findConfig()
	inputs := slices.Concat([]string{e.Config, e.TLSCert, e.TLSKey}, e.Features, e.CA)
	return e.reporting(c, inputs, []string{e.Token}, func() (*result.Run, error) { return e.judge(ctx, c) })
}

func (e *exploreCmd) judge(ctx context.Context, c *console) (*result.Run, error) {
	file, err := e.applyConfig(c.given)
	if err != nil {
		return nil, err
	}
	fallBack(&e.Concurrency, c.given["concurrency"], file.Run.Concurrency)
	fallBack(&e.Watch, c.given["watch"], time.Duration(file.Run.Watch))
	if err := cmp.Or(e.checkLimits(c.given), checkPace(e.Concurrency, e.Watch), checkFolder(e.Out)); err != nil {
		return nil, err
	}
	chosen := selection{Provider: e.Provider, Features: e.Features}
	chosen.adopt(file, c.given)
	// The error can only be about the pattern, and then there is no earlier finding to match.
	if earlier, _ := filepath.Glob(filepath.Join(e.Out, "*.feature")); len(earlier) > 0 {
		chosen.Features = append(slices.Clone(chosen.Features), e.Out)
	}
	scenarios, err := chosen.scenarios()
	if err != nil {
		return nil, err
	}
	known, err := e.expectations(chosen.all)
	if err != nil {
		return nil, err
	}
	opts, stop, err := e.connect(ctx, c, file)
	if err != nil {
		return nil, err
	}
	defer stop()

	if !c.given["seed"] {
		e.Seed = rand.Uint64N(seedLimit)
	}
	fmt.Fprintf(c.out, "Exploring with --seed %d\n", e.Seed)
	terminal := newTerminal(c)
	opts.Scenarios, opts.Strict = scenarios, e.Strict
	opts.Concurrency, opts.Seed, opts.Watch = e.Concurrency, e.Seed, e.Watch
	run := conformance.Explore(ctx, opts, explore.Options{
		For: e.For, Histories: e.Histories, First: e.First, Save: e.save,
		Found:    func(s result.Scenario) { terminal.Found(known.Mark(s)) },
		Progress: progressOn(terminal),
	})
	for i, s := range run.Scenarios {
		if s.File != "" {
			run.Scenarios[i].Rerun = e.rerun(c.given, s)
		}
	}
	e.conclude(run, known, terminal)
	return run, nil
}

func (e *exploreCmd) checkLimits(given flagSet) error {
	switch {
	case given["for"] && e.For <= 0:
		return fmt.Errorf("--for must be more than zero, not %s", e.For)
	case given["histories"] && e.Histories < 1:
		return fmt.Errorf("--histories must be 1 or more, not %d", e.Histories)
	case e.For == 0 && e.Histories == 0:
		e.For = usualExploreTime
	}
	return nil
}

// checkFolder finds out before the search whether a finding could be kept. It leaves nothing behind.
func checkFolder(path string) error {
	if path == "" {
		return errors.New("--out needs a folder's name")
	}
	existing := path
	for {
		_, err := os.Stat(existing)
		if !errors.Is(err, os.ErrNotExist) || filepath.Dir(existing) == existing {
			break
		}
		existing = filepath.Dir(existing)
	}
	trial, err := os.MkdirTemp(existing, ".explore-*")
	if err != nil {
		return fmt.Errorf("--out: no finding could be written to %s: %w", path, err)
	}
	return os.Remove(trial)
}

func (e *exploreCmd) save(name, text string) (string, error) {
	path := filepath.Join(e.Out, name)
	err := os.MkdirAll(e.Out, 0o755)
	if err == nil {
		err = os.WriteFile(path, []byte(text), 0o644)
	}
	if err != nil {
		return path, fmt.Errorf("keeping a finding: %w", err)
	}
	return path, nil
}

// rerun gives the command that replays one finding.
func (e *exploreCmd) rerun(given flagSet, s result.Scenario) string {
	given = maps.Clone(given)
	given["features"] = true
	replay := runCmd{setup: e.setup, selection: selection{Features: []string{s.File}}, Watch: e.Watch, verdict: e.verdict}
	return replay.rerun(given, s.ID)
}

func progressOn(terminal *report.Terminal) func(explore.Progress) {
	every := loggedProgress
	if terminal.Live {
		every = liveProgress
	}
	started, shown := time.Now(), time.Now()
	return func(p explore.Progress) {
		if time.Since(shown) < every {
			return
		}
		shown = time.Now()
		terminal.Status(fmt.Sprintf("%.0f s: %d histories, %d%% of the triples of events, %d to mend",
			time.Since(started).Seconds(), p.Histories, 100*p.Covered/max(p.Triples, 1), p.Findings))
	}
}
