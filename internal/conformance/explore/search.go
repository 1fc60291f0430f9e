package explore

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"paysandbox/internal/conformance/blame"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/history"
	"paysandbox/internal/conformance/result"
)

const (
	// Histories with the polling job come in blocks, a third of all. Each change of
	// turn waits for the slowest history, so the blocks grow.
	firstBlock, longestBlock = 72, 1536
	// One history in so many interferes with the shop. Those run alone, so even that takes much of the time.
	aloneShare = 32
	// A subscription's histories take seconds of waiting, so they sit out every other round.
	subscriptionEvery = 2
	// mostSuspects is how many failures of one plot wait to be looked into.
	mostSuspects = 100
	// The request log is followed, so that a look into it need not read all of it.
	followEvery = 50
)

// histories gives the search's histories, without end. The same seed gives the same ones.
func (s *search) histories() iter.Seq2[*branch, history.History] {
	return func(yield func(*branch, history.History) bool) {
		block, place := firstBlock, 0
		for round := 0; len(s.branches) > 0; round++ {
			for _, b := range s.branches {
				plot := b.generator.plot
				if plot.Subscription && round%subscriptionEvery != 0 {
					continue
				}
				s.mu.Lock()
				h := b.generator.next(specialAt(plot, place, block))
				s.mu.Unlock()
				if !yield(b, h) {
					return
				}
				place++
				if place == block {
					block, place = min(2*block, longestBlock), 0
				}
			}
		}
	}
}

// specialAt gives the group that a history at a place in its block must have, or "".
func specialAt(plot *history.Plot, place, block int) history.Group {
	switch {
	case plot.HasInterference() && place >= block-block/aloneShare:
		return history.GroupInterference
	case plot.HasJob() && place >= block*2/3:
		return history.GroupJob
	}
	return ""
}

// generate plays histories until the time or their number is up.
func (s *search) generate(ctx context.Context) {
	var playing sync.WaitGroup
	defer playing.Wait()
	slots := semaphore.NewWeighted(int64(s.Concurrency))
	started, begun := time.Now(), 0
	for b, h := range s.histories() {
		if slots.Acquire(ctx, 1) != nil {
			return
		}
		s.awaitShrinking()
		if s.For > 0 && time.Since(started) >= s.For || s.turns.enter(ctx, turnOf(h)) != nil {
			return
		}
		playing.Go(func() {
			defer slots.Release(1)
			defer s.turns.leave(turnOf(h))
			hasty := !s.patient.Load()
			if j, judged := s.play(ctx, b, scenarioOf(h, s.rulesFor(b)...), hasty); judged {
				s.record(b, h, j, hasty)
			}
		})
		begun++
		if begun == s.Histories {
			return
		}
		if begun%followEvery == 0 {
			for _, b := range s.branches {
				playing.Go(func() { b.env.FollowLog(ctx) })
			}
		}
	}
}

// rulesFor puts last the rules that have been broken already. A history ends at its
// first broken rule, so a common fault would otherwise hide those of later rules.
func (s *search) rulesFor(b *branch) []history.Rule {
	s.mu.Lock()
	defer s.mu.Unlock()
	known := slices.Concat(b.causes, b.suspects)
	var kept, broken []history.Rule
	for _, rule := range history.Rules() {
		if slices.ContainsFunc(known, func(f failure) bool { return f.rule.Name == rule.Name }) {
			broken = append(broken, rule)
		} else {
			kept = append(kept, rule)
		}
	}
	return append(kept, broken...)
}

func (s *search) awaitShrinking() {
	s.shrinking.Lock()
	defer s.shrinking.Unlock()
}

// play gives a scenario's verdict, unless the search has ended. The caller has its turn.
func (s *search) play(ctx context.Context, b *branch, scenario catalog.Scenario, hasty bool) (blame.Judged, bool) {
	j, err := b.player.Play(ctx, scenario, driver.Options{Hasty: hasty})
	if err != nil {
		s.abort(err)
	}
	return j, ctx.Err() == nil
}

func (s *search) record(b *branch, h history.History, j blame.Judged, hasty bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	f, failed := failureOf(h, j, hasty)
	switch {
	case failed || j.Outcome == result.Passed:
		b.judged++
		b.generator.alphabet.cover(&b.covered, h)
	case j.Outcome == result.Skipped:
		b.skipped++
		b.whyUnjudged = cmp.Or(b.whyUnjudged, j.Message)
	default:
		b.inconclusive++
		b.whyUnjudged = j.Message
	}
	if j.Outcome == result.Passed {
		b.steps = j.Steps[len(j.Steps)-len(history.Rules()):]
	}
	if failed && !b.explains(f) {
		b.suspect(f)
	}
	if s.Progress != nil {
		s.Progress(s.progressLocked())
	}
}

// suspect queues a failure. The shortest are looked into first, and the gravest before those.
func (b *branch) suspect(f failure) {
	b.suspects = append(b.suspects, f)
	slices.SortStableFunc(b.suspects, func(x, y failure) int {
		return cmp.Or(cmp.Compare(x.verdict.Outcome, y.verdict.Outcome), cost(x.history)-cost(y.history))
	})
	b.suspects = b.suspects[:min(len(b.suspects), mostSuspects)]
	select {
	case b.news <- struct{}{}:
	default:
	}
}

// explains reports whether a failure that has not been shrunk has a known cause.
func (b *branch) explains(f failure) bool {
	return slices.ContainsFunc(b.causes, func(cause failure) bool { return cause.rule.Name == f.rule.Name && cause.isPartOf(f) })
}

func (s *search) progressLocked() Progress {
	progress := Progress{Findings: s.findings}
	for _, p := range s.providers {
		explored := s.explored(p)
		progress.Histories += explored.Histories
		progress.Covered += explored.Covered
		progress.Triples += explored.Triples
	}
	return progress
}
