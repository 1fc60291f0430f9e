package web

import (
	"bytes"
	"slices"
	"sync"

	"paysandbox/internal/harness/result"
)

// Trace collects the exchanges of one scenario. A nil Trace drops them.
type Trace struct {
	mu        sync.Mutex
	exchanges []result.Exchange
	polled    map[string][]byte
}

// Add records an exchange.
func (t *Trace) Add(e result.Exchange) {
	if t == nil {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.exchanges = append(t.exchanges, e)
}

// addIfNew records a poll only if its answer differs from the last.
func (t *Trace) addIfNew(e result.Exchange) {
	if t == nil || e.Response != nil && t.repeats(e.Request.URL, e.Response.Body) {
		return
	}
	t.Add(e)
}

func (t *Trace) repeats(url string, body []byte) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.polled == nil {
		t.polled = map[string][]byte{}
	}
	last, seen := t.polled[url]
	t.polled[url] = body
	return seen && bytes.Equal(last, body)
}

// Exchanges gives what was recorded, in the order in which it started.
func (t *Trace) Exchanges() []result.Exchange {
	t.mu.Lock()
	defer t.mu.Unlock()
	ordered := slices.Clone(t.exchanges)
	slices.SortStableFunc(ordered, func(a, b result.Exchange) int { return a.At.Compare(b.At) })
	return ordered
}
