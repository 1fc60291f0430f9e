package wait

import (
	"slices"
	"sync"
	"time"
)

// Backlog tells a shop that is working through a long queue from one that is
// stuck. Whenever a wait is served, the time of those that began after it starts
// anew. All providers share one Backlog, because their messages may share a queue.
type Backlog struct {
	mu      sync.Mutex
	waiting []*place // oldest first
}

// place is one wait in progress.
type place struct{ countsFrom time.Time }

func (b *Backlog) join() *place {
	b.mu.Lock()
	defer b.mu.Unlock()
	p := &place{countsFrom: time.Now()}
	b.waiting = append(b.waiting, p)
	return p
}

// served restarts the time of the later waits. Each has only so many ahead of
// it, so none lasts for ever.
func (b *Backlog) served(p *place) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, later := range b.waiting[slices.Index(b.waiting, p)+1:] {
		later.countsFrom = time.Now()
	}
}

func (b *Backlog) leave(p *place) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.waiting = slices.DeleteFunc(b.waiting, func(other *place) bool { return other == p })
}

func (b *Backlog) countsFrom(p *place) time.Time {
	b.mu.Lock()
	defer b.mu.Unlock()
	return p.countsFrom
}
