package outbound

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// Board is where the services announce the shop's calls. Its zero value is ready.
type Board struct {
	connections atomic.Uint64

	mu      sync.Mutex
	watches []*Watch
	ledger  []Call
	// idle has the shapes of the statements that the shop sends with nothing to do.
	idle     map[string]bool
	learning bool
}

// NewConnection gives a number for Call.Connection that no other connection has.
func (b *Board) NewConnection() uint64 { return b.connections.Add(1) }

// Announce tells of a call that is about to go out. It blocks while a Watch holds
// the call, or until ctx ends. Call answered once the shop has the call's answer.
func (b *Board) Announce(ctx context.Context, call Call) (fate Fate, answered func()) {
	b.mu.Lock()
	watches := slices.Clone(b.watches)
	isIdle := false
	if call.Kind.Relayed() && (b.learning || len(watches) > 0) {
		shape := call.Service + Names{}.Mask(call.Shape)
		if b.learning {
			b.idle[shape] = true
		}
		isIdle = b.idle[shape]
	}
	b.mu.Unlock()

	for _, w := range watches {
		if event := w.record(call, isIdle); event != nil {
			return w.decide(ctx, event), func() { w.answered(event) }
		}
	}
	return Pass, func() {}
}

// LearnIdle listens for a while to a shop that has nothing to do. What it sends
// then, such as a queue's polling, is no step of any order. Only the first call listens.
func (b *Board) LearnIdle(ctx context.Context, period time.Duration) {
	b.mu.Lock()
	known := b.idle != nil
	if !known {
		b.idle = map[string]bool{}
		b.learning = true
	}
	b.mu.Unlock()
	if known {
		return
	}
	select {
	case <-time.After(period):
	case <-ctx.Done():
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.learning = false
}

// Watch starts to record an order's calls. If target is not nil, the call that is
// that step is held. With a relay, only one order can be watched at a time.
func (b *Board) Watch(names Names, target *Step) *Watch {
	w := newWatch(names, target)
	w.leave = func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.watches = slices.DeleteFunc(b.watches, func(other *Watch) bool { return other == w })
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.watches = append(b.watches, w)
	return w
}
