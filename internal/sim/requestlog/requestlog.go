// Package requestlog remembers the latest calls to the providers' routes.
package requestlog

import (
	"slices"
	"sync"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/store"
)

// budget is how many bytes each of the two lists may hold: some thousands of
// ordinary calls.
const budget = 16 << 20

// Log is bounded, and lives in memory. Its zero value is ready.
type Log struct {
	mu      sync.Mutex
	last    uint64
	scratch store.Writer
	// The lists are separate, so that a flood of good calls does not push out the
	// bad one that somebody is looking for.
	accepted, rejected list
	hidden             map[string]uint64 // by account, the last entry that HideUnowned has hidden
}

type list struct {
	entries []entry
	bytes   int
	dropped uint64 // the newest entry that no longer fitted
}

// Add appends a request, and numbers it.
func (l *Log) Add(request *model.Request) {
	l.mu.Lock()
	defer l.mu.Unlock()
	e := pack(&l.scratch, request)
	l.last++
	e.seq = l.last
	to := &l.accepted
	if request.Cause != "" {
		to = &l.rejected
	}
	to.entries = append(to.entries, e)
	to.bytes += e.size()
	for to.bytes > budget {
		oldest := to.entries[0]
		to.entries[0] = entry{}
		to.entries = to.entries[1:]
		to.bytes -= oldest.size()
		to.dropped = oldest.seq
	}
}

// Clear drops an account's entries, or all if the name is empty.
func (l *Log) Clear(account string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, from := range []*list{&l.accepted, &l.rejected} {
		from.drop(func(e entry) bool { return account == "" || e.account == account })
		if account == "" {
			from.dropped = 0
		}
	}
}

// HideUnowned leaves the entries so far that belong to no known account out of one account's Latest.
func (l *Log) HideUnowned(account string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.hidden == nil {
		l.hidden = map[string]uint64{}
	}
	l.hidden[account] = l.last
}

func (from *list) drop(unwanted func(entry) bool) {
	from.entries = slices.DeleteFunc(from.entries, func(e entry) bool {
		drop := unwanted(e)
		if drop {
			from.bytes -= e.size()
		}
		return drop
	})
}
