package courier

import (
	"context"
	"sync"
)

// laneWidth is how many callbacks of one account go to one host at once.
const laneWidth = 64

// Queue names one payment's callbacks, and the lane that they travel in.
type Queue struct {
	Account, Host, Payment string
}

// Lanes runs one worker at a time for each queue. Every account and host has
// workers of its own.
type Lanes struct {
	work    func(Queue)
	workers sync.WaitGroup

	mu       sync.Mutex
	lanes    map[Queue]*lane // keyed without the payment
	busy     map[string]bool // by payment; true if woken again since its work began
	accounts map[string]int  // how many of its payments are busy
	idled    chan struct{}   // closed when a queue comes to rest; nil if nobody waits
	closed   bool
}

type lane struct {
	waiting []Queue
	workers int
}

// NewLanes returns lanes that call work for each queue that is woken.
func NewLanes(work func(Queue)) *Lanes {
	return &Lanes{work: work, lanes: map[Queue]*lane{}, busy: map[string]bool{}, accounts: map[string]int{}}
}

// Wake makes sure that work runs for the queue, starting after this call.
func (l *Lanes) Wake(q Queue) {
	l.mu.Lock()
	defer l.mu.Unlock()
	_, busy := l.busy[q.Payment]
	if l.closed {
		return
	}
	if l.busy[q.Payment] = busy; busy {
		return
	}
	l.accounts[q.Account]++
	key := Queue{Account: q.Account, Host: q.Host}
	ln := l.lanes[key]
	if ln == nil {
		ln = &lane{}
		l.lanes[key] = ln
	}
	ln.waiting = append(ln.waiting, q)
	if ln.workers < laneWidth {
		ln.workers++
		l.workers.Go(func() { l.drain(key, ln) })
	}
}

func (l *Lanes) drain(key Queue, ln *lane) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for len(ln.waiting) > 0 && !l.closed {
		q := ln.waiting[0]
		ln.waiting = ln.waiting[1:]
		l.busy[q.Payment] = false
		l.mu.Unlock()
		l.work(q)
		l.mu.Lock()
		if l.busy[q.Payment] {
			ln.waiting = append(ln.waiting, q)
			continue
		}
		delete(l.busy, q.Payment)
		if l.accounts[q.Account]--; l.accounts[q.Account] == 0 {
			delete(l.accounts, q.Account)
		}
		l.announceLocked()
	}
	if ln.workers--; ln.workers == 0 {
		delete(l.lanes, key)
	}
}

// AwaitPayment returns once a payment's queue is at rest.
func (l *Lanes) AwaitPayment(ctx context.Context, payment string) error {
	return l.await(ctx, func() bool { _, busy := l.busy[payment]; return !busy })
}

// AwaitAccount returns once all of an account's queues are at rest.
func (l *Lanes) AwaitAccount(ctx context.Context, account string) error {
	return l.await(ctx, func() bool { return l.accounts[account] == 0 })
}

// AwaitAll returns once every queue is at rest.
func (l *Lanes) AwaitAll(ctx context.Context) error {
	return l.await(ctx, func() bool { return len(l.busy) == 0 })
}

func (l *Lanes) await(ctx context.Context, restingLocked func() bool) error {
	for {
		l.mu.Lock()
		if l.closed || restingLocked() {
			l.mu.Unlock()
			return nil
		}
		if l.idled == nil {
			l.idled = make(chan struct{})
		}
		idled := l.idled
		l.mu.Unlock()
		select {
		case <-idled:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (l *Lanes) announceLocked() {
	if l.idled != nil {
		close(l.idled)
		l.idled = nil
	}
}

// Close starts no more work, and waits for what has begun.
func (l *Lanes) Close() {
	l.mu.Lock()
	l.closed = true
	l.announceLocked()
	l.mu.Unlock()
	l.workers.Wait()
}
