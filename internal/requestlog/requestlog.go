// Package requestlog remembers the latest calls to the providers' routes.
package requestlog

import (
	"slices"
	"sync"

	"paysandbox/internal/model"
)

// budget is how many bytes each of the two lists may hold: some thousands of
// ordinary calls.
const budget = 16 << 20

// Log is bounded, and lives in memory. Its zero value is ready.
type Log struct {
	mu   sync.Mutex
	last uint64
	// Apart, so that a flood of good calls does not push out the bad one that
	// somebody is looking for.
	accepted, rejected list
}

type list struct {
	entries []*model.Request
	bytes   int
	dropped uint64 // the newest entry that no longer fitted
}

// Add appends an entry, which the caller must not change afterwards.
func (l *Log) Add(entry *model.Request) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.last++
	entry.Seq = l.last
	to := &l.accepted
	if entry.Cause != "" {
		to = &l.rejected
	}
	to.entries, to.bytes = append(to.entries, entry), to.bytes+size(entry)
	for to.bytes > budget {
		oldest := to.entries[0]
		to.entries[0] = nil
		to.entries, to.bytes, to.dropped = to.entries[1:], to.bytes-size(oldest), oldest.Seq
	}
}

func size(entry *model.Request) int {
	const overhead = 1024
	request := entry.Exchange.Request
	n := overhead + len(request.URL) + len(request.Body) + len(request.Signed) + len(entry.Hint)
	for name, values := range request.Header {
		for _, value := range values {
			n += len(name) + len(value)
		}
	}
	if response := entry.Exchange.Response; response != nil {
		n += len(response.Body) + len(response.Signed)
	}
	return n
}

// Clear drops an account's entries, or all if the name is empty.
func (l *Log) Clear(account string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, from := range []*list{&l.accepted, &l.rejected} {
		from.drop(func(e *model.Request) bool { return account == "" || e.Account == account })
		if account == "" {
			from.dropped = 0
		}
	}
}

// ClearUnowned drops the entries that belong to no known account.
func (l *Log) ClearUnowned() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.rejected.drop(func(e *model.Request) bool { return e.Account == "" })
}

func (from *list) drop(unwanted func(*model.Request) bool) {
	from.entries = slices.DeleteFunc(from.entries, func(e *model.Request) bool {
		drop := unwanted(e)
		if drop {
			from.bytes -= size(e)
		}
		return drop
	})
}
