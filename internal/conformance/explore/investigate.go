package explore

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/history"
	"paysandbox/internal/conformance/result"
)

const (
	// replays is how often a shrunk history is played again. The first ones give the shop its whole timeout.
	replays, patientReplays = 5, 2
	// A race can be lost by luck, so a history that has one gets several tries while it is shrunk.
	raceTries = 3
	// Once the search is over, only so many more failures of each plot are looked into.
	lateInvestigations = 6
)

// investigateAll looks into a branch's failures, one at a time, so that a cause is known before its next symptom.
func (s *search) investigateAll(ctx context.Context, b *branch, over <-chan struct{}) {
	for late := 0; late < lateInvestigations && ctx.Err() == nil; {
		select {
		case <-over:
			late++
		default:
		}
		if f, found := s.nextSuspect(b); found {
			s.investigate(ctx, b, f)
			continue
		}
		if late > 0 {
			return
		}
		select {
		case <-b.news:
		case <-over:
		}
	}
}

func (s *search) nextSuspect(b *branch) (failure, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	b.suspects = slices.DeleteFunc(b.suspects, b.explains)
	if len(b.suspects) == 0 {
		return failure{}, false
	}
	f := b.suspects[0]
	b.suspects = b.suspects[1:]
	return f, true
}

func (s *search) investigate(ctx context.Context, b *branch, suspect failure) {
	f, concluded := s.shrinkAndConfirm(ctx, b, suspect)
	if concluded {
		return
	}
	// A queue's workers may take the messages in another order each time, unless they get them one by one.
	if paused := s.tryAll(ctx, b, suspect, []history.History{withPauses(suspect.history)})[0]; paused != nil && !f.hasty {
		f, concluded = s.shrinkAndConfirm(ctx, b, *paused)
	}
	switch {
	case concluded:
	case suspect.hasty && ctx.Err() == nil:
		// The shop was only slow. If it does lose an order now and then, a patient history will show that.
		s.patient.Store(true)
	default:
		s.mu.Lock()
		defer s.mu.Unlock()
		b.unconfirmed = append(b.unconfirmed, f)
	}
}

// shrinkAndConfirm gives the shrunk failure, and reports whether it is a finding or has a known cause.
func (s *search) shrinkAndConfirm(ctx context.Context, b *branch, suspect failure) (failure, bool) {
	s.shrinking.RLock()
	f, smallest := shrink(suspect, func(variants []history.History) []*failure { return s.tryAll(ctx, b, suspect, variants) })
	s.shrinking.RUnlock()

	s.mu.Lock()
	known := slices.ContainsFunc(b.causes, func(cause failure) bool { return cause.isPartOf(f) })
	s.mu.Unlock()
	if !known && !s.confirm(ctx, b, f) {
		return f, false
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	b.causes = append(b.causes, f, smallest)
	return f, true
}

func withPauses(h history.History) history.History {
	pause := ofGroups(h.StateAt(0).Options(), history.GroupPause)[0]
	var events []history.Event
	for _, e := range h.Events {
		events = append(events, e)
		if e.Group() != history.GroupMove && e.Group() != history.GroupPause {
			events = append(events, pause)
		}
	}
	return h.With(events)
}

// tryAll plays histories side by side, and gives the failure of each one that fails as gravely, and by the same rule.
func (s *search) tryAll(ctx context.Context, b *branch, like failure, variants []history.History) []*failure {
	failures := make([]*failure, len(variants))
	// Histories of one turn go in together.
	for _, wanted := range []turn{turnAlone, turnWithJob, turnOrdinary, turnAside} {
		var playing sync.WaitGroup
		for i, h := range variants {
			if turnOf(h) == wanted && len(h.Events) > 0 {
				playing.Go(func() { failures[i] = s.try(ctx, b, like, h) })
			}
		}
		playing.Wait()
	}
	return failures
}

func (s *search) try(ctx context.Context, b *branch, like failure, h history.History) *failure {
	tries := 1
	if h.Has(history.GroupRace) {
		tries = raceTries
	}
	for range tries {
		f, failed := s.replay(ctx, b, h, scenarioOf(h, like.rule), turnOf(h), !s.patient.Load())
		if failed && f.outweighs(like) {
			return &f
		}
	}
	return nil
}

func (s *search) replay(ctx context.Context, b *branch, h history.History, scenario catalog.Scenario, t turn, hasty bool) (failure, bool) {
	if s.turns.enter(ctx, t) != nil {
		return failure{}, false
	}
	defer s.turns.leave(t)
	j, judged := s.play(ctx, b, scenario, hasty)
	if !judged {
		return failure{}, false
	}
	return failureOf(h, j, hasty)
}

// confirm plays a failure's feature several times. If it fails again, it is saved as a finding.
func (s *search) confirm(ctx context.Context, b *branch, f failure) bool {
	text := f.feature()
	scenario, err := f.load(text)
	if err != nil {
		s.abort(err)
		return false
	}
	t, patient := ownTurn(f.history), patientReplays
	if t == turnAlone {
		patient = 1 // their waits would add up
	}
	again := make([]*failure, replays)
	var playing sync.WaitGroup
	for i := range again {
		playing.Go(func() {
			if repeat, failed := s.replay(ctx, b, f.history, scenario, t, i >= patient); failed {
				again[i] = &repeat
			}
		})
	}
	playing.Wait()
	again = slices.DeleteFunc(again, func(repeat *failure) bool { return repeat == nil })
	if len(again) == 0 || again[0].hasty {
		return false
	}
	verdict := again[0].verdict
	verdict.Message += fmt.Sprintf("; it failed in %d of %d replays", len(again), replays)
	verdict.File, err = s.Save(f.fileName(), text)
	s.publish(verdict)
	if err != nil {
		s.abort(err)
	}
	return true
}

// publish notes a verdict, in place of any earlier one on the same scenario.
func (s *search) publish(verdict result.Scenario) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.verdicts = slices.DeleteFunc(s.verdicts, func(earlier result.Scenario) bool { return earlier.ID == verdict.ID })
	s.verdicts = append(s.verdicts, verdict)
	if !verdict.Finding() {
		return
	}
	s.findings++
	if s.Found != nil {
		s.Found(verdict)
	}
	if s.First {
		s.abort(errFirstFound)
	}
}

// replayKnown judges the earlier findings, so that a fault which is still there is not found under a new id.
func (s *search) replayKnown(ctx context.Context) {
	var playing sync.WaitGroup
	defer playing.Wait()
	for _, known := range s.Known {
		for _, b := range s.branches {
			if h, ok := parse(b.generator.plot, known); ok && known.Provider == h.Plot.Provider {
				playing.Go(func() { s.judgeKnown(ctx, b, h, known) })
			}
		}
	}
}

func (s *search) judgeKnown(ctx context.Context, b *branch, h history.History, known catalog.Scenario) {
	t := ownTurn(h)
	if s.turns.enter(ctx, t) != nil {
		return
	}
	defer s.turns.leave(t)
	j, judged := s.play(ctx, b, known, false)
	if !judged {
		return
	}
	s.publish(j.Scenario.Scenario)
	if f, failed := failureOf(h, j, false); failed {
		s.mu.Lock()
		defer s.mu.Unlock()
		b.causes = append(b.causes, f)
	}
}
