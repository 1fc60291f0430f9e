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
	// turnAside goes with both of those. It is for a subscription, which no job can ask
	// about, and whose long histories would hold up each change of turn.
	turnAside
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
	if h.Plot.Subscription {
		return turnAside
	}
	return turnOrdinary
}

// needsShop reports whether a history's verdict is its own only if it runs alone.
func needsShop(h history.History) bool { return turnOf(h) == turnWithJob || turnOf(h) == turnAlone }

// ownTurn is the turn in which a history's verdict is its own.
func ownTurn(h history.History) turn {
	if needsShop(h) {
		return turnAlone
	}
	return turnOf(h)
}

// turns lets histories in as they come, but only those that go together.
type turns struct {
	// One history at a time waits at the door, so that none is overtaken for ever.
	door *semaphore.Weighted
	// left wakes it.
	left chan struct{}

	mu     sync.Mutex
	inside [turnAlone + 1]int
}

func newTurns() *turns { return &turns{door: semaphore.NewWeighted(1), left: make(chan struct{}, 1)} }

// enter waits for a turn. Unless it gives an error, the caller must leave.
func (t *turns) enter(ctx context.Context, wanted turn) error {
	if err := t.door.Acquire(ctx, 1); err != nil {
		return err
	}
	defer t.door.Release(1)
	for !t.join(wanted) {
		select {
		case <-t.left:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

func (t *turns) join(wanted turn) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	for present, count := range t.inside {
		if count > 0 && !wanted.goesWith(turn(present)) {
			return false
		}
	}
	t.inside[wanted]++
	return true
}

func (t turn) goesWith(other turn) bool {
	return t != turnAlone && other != turnAlone && (t == other || t == turnAside || other == turnAside)
}

func (t *turns) leave(held turn) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.inside[held]--
	select {
	case t.left <- struct{}{}:
	default:
	}
}
