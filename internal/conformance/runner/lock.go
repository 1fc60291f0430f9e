package runner

import (
	"context"
	"slices"
	"sync"
)

// scope says what a scenario needs to itself.
type scope int

const (
	// scopeOrder is for a scenario that touches only its own orders.
	scopeOrder scope = iota
	// scopeAccount is for one that disturbs or judges all of a provider's orders.
	scopeAccount
	// scopeShop is for one that may touch any order of the shop.
	scopeShop
)

// lock decides which scenarios run at the same time. Tickets are drawn in
// advance. Each is granted once every earlier one that it conflicts with has been
// released, so the order of drawing is also the order of running.
type lock struct {
	limit int // of tickets that are granted at once

	mu    sync.Mutex
	queue []*ticket // those not yet released, oldest first
}

type ticket struct {
	scope   scope
	account string
	granted bool
	turn    chan struct{} // closed when it is granted
}

func (t *ticket) conflictsWith(other *ticket) bool {
	widest := max(t.scope, other.scope)
	return widest == scopeShop || widest == scopeAccount && t.account == other.account
}

// wait reports whether the ticket was granted before ctx ended.
func (t *ticket) wait(ctx context.Context) bool {
	select {
	case <-t.turn:
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}

func (l *lock) draw(scope scope, account string) *ticket {
	l.mu.Lock()
	defer l.mu.Unlock()
	t := &ticket{scope: scope, account: account, turn: make(chan struct{})}
	l.queue = append(l.queue, t)
	l.grantLocked()
	return t
}

// release gives a ticket back, whether or not it was granted.
func (l *lock) release(t *ticket) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.queue = slices.DeleteFunc(l.queue, func(other *ticket) bool { return other == t })
	l.grantLocked()
}

func (l *lock) grantLocked() {
	free := l.limit
	for _, t := range l.queue {
		if t.granted {
			free--
		}
	}
	for i, t := range l.queue {
		if free > 0 && !t.granted && !slices.ContainsFunc(l.queue[:i], t.conflictsWith) {
			t.granted = true
			close(t.turn)
			free--
		}
	}
}
