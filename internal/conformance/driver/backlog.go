package driver

import (
	"sync"
	"time"
)

// Backlog tells a shop that is working through a long queue from one that is
// stuck. All the providers' stages share one, as their messages may share a queue.
type Backlog struct {
	mu    sync.Mutex
	waits []wait
}

type wait struct{ started, ended time.Time }

// cleared notes that the shop has done something that was waited for.
func (b *Backlog) cleared(started, ended time.Time) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.waits = append(b.waits, wait{started, ended})
}

// turn gives the time from which a wait counts: when the last of the waits
// ahead of it ended. Those are finite, so no wait lasts for ever.
func (b *Backlog) turn(started time.Time) time.Time {
	b.mu.Lock()
	defer b.mu.Unlock()
	turn := started
	for _, w := range b.waits {
		if w.started.Before(started) && w.ended.After(turn) {
			turn = w.ended
		}
	}
	return turn
}
