// Package explore looks for the faults that no scenario names. It generates
// histories, plays many at once, and shrinks each one that breaks a rule into a
// feature file. Package history says what can happen, and what must hold.
package explore

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/history"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/runner"
)

// Options say how long to explore, and where the findings go.
type Options struct {
	// No history begins after For, or once Histories have begun. Zero is no limit.
	For       time.Duration
	Histories int
	// First ends the search at its first finding.
	First       bool
	Seed        uint64
	Concurrency int
	// Known are earlier findings. They are played first, and keep their ids.
	Known []catalog.Scenario

	// Save keeps a finding's feature, and gives its path.
	Save func(name, text string) (path string, err error)
	// Found hears of each finding as soon as it is saved, and Progress of each
	// history. They are called one at a time, and may be nil.
	Found    func(result.Scenario)
	Progress func(Progress)
}

// Progress is how far a search has got.
type Progress struct {
	Histories, Findings int
	Covered, Triples    int
}

// errFirstFound ends a search that was to stop at its first finding.
var errFirstFound = errors.New("the first finding has been made")

// search is one run of Run.
type search struct {
	Options
	abort context.CancelCauseFunc
	turns *turns
	// shrinking is read-locked while a failure is shrunk. No new history begins meanwhile.
	shrinking sync.RWMutex
	// patient is set once the shop has proved slower than a control order suggests.
	patient atomic.Bool

	mu        sync.Mutex // also guards the branches
	providers []*provider
	branches  []*branch
	verdicts  []result.Scenario
	findings  int
}

// provider is one provider's part of a search.
type provider struct {
	env    *driver.Env
	player runner.Player
	// err says why it cannot be explored.
	err                           error
	judged, skipped, inconclusive int
	// steps are the rules' steps of a history that passed. They show which could not be checked.
	steps       []result.Step
	whyUnjudged string
}

// branch is the part of a search that is about one plot.
type branch struct {
	*provider
	generator *generator
	covered   triples

	suspects []failure
	// causes are the findings, and the other histories that have shrunk to one of them.
	causes      []failure
	unconfirmed []failure
	// news wakes the investigator.
	news chan struct{}
}

// Run explores the providers of some Envs. It gives the findings, and a verdict on
// each provider that has none. What was found is kept if ctx ends.
func Run(ctx context.Context, envs []*driver.Env, opts Options) ([]result.Scenario, []result.Explored, error) {
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	s := &search{Options: opts, abort: abort, turns: newTurns()}
	s.prepare(ctx, envs)
	s.replayKnown(ctx)

	var investigators sync.WaitGroup
	over := make(chan struct{})
	for _, b := range s.branches {
		investigators.Go(func() { s.investigateAll(ctx, b, over) })
	}
	s.generate(ctx)
	close(over)
	investigators.Wait()

	err := context.Cause(ctx)
	if errors.Is(err, errFirstFound) {
		err = nil
	} else {
		err = errors.Join(err, s.reportUnconfirmed())
	}
	explored := s.conclude(ctx.Err() != nil)
	return s.verdicts, explored, err
}

// prepare goes provider by provider at first, since two of them may share an account's settings.
func (s *search) prepare(ctx context.Context, envs []*driver.Env) {
	for _, env := range envs {
		p := &provider{env: env, player: runner.NewPlayer(env)}
		p.err = result.NeedProvider.Skip("the shop does not offer %s", env.Profile.Title)
		if slices.Contains(env.Offers.Providers, env.Profile.Name) {
			p.err = env.Prepare(ctx)
		}
		s.providers = append(s.providers, p)
	}
	branches := make([][]*branch, len(s.providers))
	var sampling sync.WaitGroup
	for i, p := range s.providers {
		if p.err == nil {
			sampling.Go(func() { branches[i] = s.branchesOf(ctx, p) })
		}
	}
	sampling.Wait()
	s.branches = slices.Concat(branches...)
}

func (s *search) branchesOf(ctx context.Context, p *provider) []*branch {
	var plots []*history.Plot
	plots, p.err = history.Plots(ctx, p.env)
	var branches []*branch
	for _, plot := range plots {
		alphabet := newAlphabet(plot)
		branches = append(branches, &branch{
			provider: p, generator: newGenerator(plot, alphabet, s.Seed),
			covered: newTriples(len(alphabet.numbers)), news: make(chan struct{}, 1),
		})
	}
	return branches
}
