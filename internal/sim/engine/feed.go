package engine

import (
	"sync"

	"paysandbox/internal/api/model"
)

// feed tells subscribers what has been committed.
type feed struct {
	mu          sync.RWMutex
	subscribers map[chan model.Change]func(model.Change) bool
}

// Subscribe delivers the changes that wanted accepts, until cancel is called.
// A subscriber whose buffer is full misses changes, so that it delays nobody.
func (e *Engine) Subscribe(buffer int, wanted func(model.Change) bool) (changes <-chan model.Change, cancel func()) {
	f := &e.feed
	ch := make(chan model.Change, buffer)
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.subscribers == nil {
		f.subscribers = map[chan model.Change]func(model.Change) bool{}
	}
	f.subscribers[ch] = wanted
	return ch, func() {
		f.mu.Lock()
		defer f.mu.Unlock()
		delete(f.subscribers, ch)
	}
}

// Announce tells subscribers of a change. A transaction announces its own changes.
func (e *Engine) Announce(change model.Change) {
	e.feed.mu.RLock()
	defer e.feed.mu.RUnlock()
	for ch, wanted := range e.feed.subscribers {
		if wanted(change) {
			select {
			case ch <- change:
			default:
			}
		}
	}
}
