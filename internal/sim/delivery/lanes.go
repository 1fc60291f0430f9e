package delivery

import (
	"context"
	"maps"
	"slices"
	"sync"
)

const (
	// laneWidth is how many callbacks of one account go to one host at once.
	laneWidth = 64
	// laneLength is how many queues wait in a lane. Those beyond it are
	// forgotten, and found again in the Backlog.
	laneLength = 2000
)

// Backlog returns a page of the queues that have work in a lane. It starts over
// if after is empty, and last is empty at the end.
type Backlog func(lane Queue, after string) (queues []Queue, last string)

// Queue names one payment's callbacks, and the lane that they travel in.
type Queue struct {
	Account, Host, Payment string
}

func (q Queue) withoutHost() Queue { return Queue{Account: q.Account, Payment: q.Payment} }

// Lanes runs one worker at a time for each queue. Every account and host has
// workers of its own.
type Lanes struct {
	work    func(Queue)
	backlog Backlog
	workers sync.WaitGroup

	mu     sync.Mutex
	lanes  map[Queue]*lane // keyed without the payment
	busy   map[Queue]bool  // keyed without the host; true if woken again since its work began
	behind map[string]int  // how many of an account's lanes have a backlog
	idled  chan struct{}   // closed when a queue comes to rest; nil if nobody waits
	closed bool
}

type lane struct {
	waiting []Queue
	workers int

	behind   bool   // from overflowing until the backlog is through
	forgot   bool   // a queue, since this pass through the backlog began
	cursor   string // of that pass
	fetching bool
}

// NewLanes returns lanes that call work for each queue that is woken.
func NewLanes(work func(Queue), backlog Backlog) *Lanes {
	return &Lanes{
		work: work, backlog: backlog,
		lanes: map[Queue]*lane{}, busy: map[Queue]bool{}, behind: map[string]int{},
	}
}

// Wake makes sure that work runs for the queue, starting after this call.
func (l *Lanes) Wake(q Queue) {
	l.mu.Lock()
	defer l.mu.Unlock()
	// Nothing overtakes the backlog, or a steady stream would starve it.
	ln := l.lanes[Queue{Account: q.Account, Host: q.Host}]
	if _, busy := l.busy[q.withoutHost()]; busy || ln == nil || !ln.behind && len(ln.waiting) < laneLength {
		l.enqueueLocked(q)
		return
	}
	if !ln.behind {
		l.behind[q.Account]++
	}
	ln.behind, ln.forgot = true, true
}

func (l *Lanes) enqueueLocked(q Queue) {
	_, busy := l.busy[q.withoutHost()]
	if l.closed {
		return
	}
	if l.busy[q.withoutHost()] = busy; busy {
		return
	}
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
	for !l.closed {
		if len(ln.waiting) > 0 {
			l.workLocked(ln)
		} else if ln.behind && !ln.fetching {
			l.fetchLocked(key, ln)
		} else {
			break
		}
	}
	if ln.workers--; ln.workers == 0 {
		delete(l.lanes, key)
	}
}

// workLocked lets go of the lock while it works, as does fetchLocked.
func (l *Lanes) workLocked(ln *lane) {
	q := ln.waiting[0]
	ln.waiting = ln.waiting[1:]
	l.busy[q.withoutHost()] = false
	l.mu.Unlock()
	l.work(q)
	l.mu.Lock()
	if l.busy[q.withoutHost()] {
		ln.waiting = append(ln.waiting, q)
		return
	}
	delete(l.busy, q.withoutHost())
	l.announceLocked()
}

func (l *Lanes) fetchLocked(key Queue, ln *lane) {
	after := ln.cursor
	ln.fetching, ln.forgot = true, ln.forgot && after != ""
	l.mu.Unlock()
	queues, last := l.backlog(key, after)
	l.mu.Lock()
	ln.fetching, ln.cursor = false, last
	for _, q := range queues {
		l.enqueueLocked(q)
	}
	if last == "" && !ln.forgot {
		ln.behind = false
		if l.behind[key.Account]--; l.behind[key.Account] == 0 {
			delete(l.behind, key.Account)
		}
		l.announceLocked()
	}
}

// Busy reports whether a payment's queue may have work to do.
func (l *Lanes) Busy(account, payment string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.busyLocked(account, payment)
}

func (l *Lanes) busyLocked(account, payment string) bool {
	_, busy := l.busy[Queue{Account: account, Payment: payment}]
	return busy || l.behind[account] > 0
}

// AwaitPayment returns once a payment's queue is at rest.
func (l *Lanes) AwaitPayment(ctx context.Context, account, payment string) error {
	return l.await(ctx, func() bool { return !l.busyLocked(account, payment) })
}

// AwaitAccount returns once those of an account's queues that have work now are
// at rest. It leaves out later ones, of which steady traffic would always have
// another, but cannot tell them apart while a lane has a backlog.
func (l *Lanes) AwaitAccount(ctx context.Context, account string) error {
	if err := l.await(ctx, func() bool { return l.behind[account] == 0 }); err != nil {
		return err
	}
	l.mu.Lock()
	awaited := slices.DeleteFunc(slices.Collect(maps.Keys(l.busy)), func(q Queue) bool { return q.Account != account })
	l.mu.Unlock()
	return l.await(ctx, func() bool {
		return !slices.ContainsFunc(awaited, func(q Queue) bool {
			_, busy := l.busy[q]
			return busy
		})
	})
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
