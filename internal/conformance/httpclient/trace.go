package httpclient

import (
	"slices"
	"sync"

	"paysandbox/internal/conformance/result"
)

// Trace collects the exchanges of one scenario. A nil Trace drops them.
type Trace struct {
	mu        sync.Mutex
	exchanges []result.Exchange
	polled    map[string]string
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

// Changed reports whether this poll of key found something other than the poll
// before it. Only such a poll is worth recording.
func (t *Trace) Changed(key, found string) bool {
	if t == nil {
		return false
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.polled == nil {
		t.polled = map[string]string{}
	}
	last, seen := t.polled[key]
	t.polled[key] = found
	return !seen || last != found
}

// Exchanges gives what was recorded, in the order in which it started.
func (t *Trace) Exchanges() []result.Exchange {
	t.mu.Lock()
	defer t.mu.Unlock()
	ordered := slices.Clone(t.exchanges)
	slices.SortStableFunc(ordered, func(a, b result.Exchange) int { return a.At.Compare(b.At) })
	return ordered
}
