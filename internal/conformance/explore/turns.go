package explore

import (
	"context"
	"sync"

	"golang.org/x/sync/semaphore"

	"paysandbox/internal/conformance/history"
)

// turn says which histories may run at the same time. A polling job may touch every
// open order, and so mend or spoil those of another history.
type turn int

const (
	turnOrdinary turn = iota
	turnWithJob
	// turnAlone is for a history that interferes with the shop, and for one with the job when its verdict must be its own.
	turnAlone
)

func turnOf(h history.History) turn {
	if h.Has(history.GroupInterference) {
		return turnAlone
	}
	if h.Has(history.GroupJob) {
		return turnWithJob
	}
	return turnOrdinary
}

// turns lets histories in as they come, but only those of one turn at a time.
type turns struct {
	entering, occupied *semaphore.Weighted

	mu      sync.Mutex
	current turn
	inside  int
}

func newTurns() *turns {
	return &turns{entering: semaphore.NewWeighted(1), occupied: semaphore.NewWeighted(1)}
}

// enter waits for a turn. Unless it gives an error, the caller must leave.
func (t *turns) enter(ctx context.Context, wanted turn) error {
	if err := t.entering.Acquire(ctx, 1); err != nil {
		return err
	}
	defer t.entering.Release(1)
	if t.join(wanted) {
		return nil
	}
	if err := t.occupied.Acquire(ctx, 1); err != nil {
		return err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.current, t.inside = wanted, 1
	return nil
}

func (t *turns) join(wanted turn) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.inside == 0 || t.current != wanted || wanted == turnAlone {
		return false
	}
	t.inside++
	return true
}

func (t *turns) leave() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.inside--
	if t.inside == 0 {
		t.occupied.Release(1)
	}
}
