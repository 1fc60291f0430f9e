package delivery

import (
	"context"
	"maps"
	"slices"
	"sync"
)

const (
	// laneWidth is how many workers one lane may have.
	laneWidth = 64
	// laneLength is how many queues may wait in a lane. The pool forgets any
	// more, to bound its memory, and later finds them through the Backlog.
	laneLength = 2000
)

// Lane is the traffic of one account to one host. Each lane has its own workers,
// so that a slow host delays no other.
type Lane struct{ Account, Host string }

// Key names a queue of messages that must go out in order, such as the callbacks
// of one payment. The ID tells an account's queues apart.
type Key[ID comparable] struct {
	Lane
	ID ID
}

// queue is a Key without its host, which can differ from one message to the next.
type queue[ID comparable] struct {
	account string
	id      ID
}

func (k Key[ID]) queue() queue[ID] { return queue[ID]{k.Account, k.ID} }

// Backlog returns a page of the queues that have work in a lane. An empty after
// asks for the first page, and an empty last marks the final one.
type Backlog[ID comparable] func(lane Lane, after string) (keys []Key[ID], last string)

// Pool runs at most one worker at a time for each queue.
type Pool[ID comparable] struct {
	work    func(Key[ID])
	backlog Backlog[ID]
	workers sync.WaitGroup

	mu    sync.Mutex
	lanes map[Lane]*laneState[ID]
	// busy has the queues that wait or are being worked on. The value is true if
	// the queue has been woken again since its work began.
	busy       map[queue[ID]]bool
	overflowed map[string]int // how many of each account's lanes have overflowed
	idled      chan struct{}  // closed when a queue becomes idle; nil if nobody waits
	closed     bool
}

type laneState[ID comparable] struct {
	waiting []Key[ID]
	workers int

	overflowed  bool   // stays set until the whole backlog has been read
	droppedWake bool   // a wake was dropped during this pass, so another pass is needed
	cursor      string // how far this pass through the backlog has come
	fetching    bool
}

// NewPool returns a pool that calls work for each queue that is woken.
func NewPool[ID comparable](work func(Key[ID]), backlog Backlog[ID]) *Pool[ID] {
	return &Pool[ID]{
		work: work, backlog: backlog,
		lanes: map[Lane]*laneState[ID]{}, busy: map[queue[ID]]bool{}, overflowed: map[string]int{},
	}
}

// Wake makes sure that work runs for the queue, starting after this call.
func (p *Pool[ID]) Wake(key Key[ID]) {
	p.mu.Lock()
	defer p.mu.Unlock()
	lane := p.lanes[key.Lane]
	// New work may not overtake the backlog, or a steady stream would starve it.
	hasRoom := lane == nil || !lane.overflowed && len(lane.waiting) < laneLength
	if _, busy := p.busy[key.queue()]; busy || hasRoom {
		p.enqueueLocked(key)
		return
	}
	if !lane.overflowed {
		p.overflowed[key.Account]++
	}
	lane.overflowed, lane.droppedWake = true, true
}

func (p *Pool[ID]) enqueueLocked(key Key[ID]) {
	if p.closed {
		return
	}
	_, busy := p.busy[key.queue()]
	p.busy[key.queue()] = busy
	if busy {
		return
	}
	lane := p.lanes[key.Lane]
	if lane == nil {
		lane = &laneState[ID]{}
		p.lanes[key.Lane] = lane
	}
	lane.waiting = append(lane.waiting, key)
	if lane.workers < laneWidth {
		lane.workers++
		p.workers.Go(func() { p.drain(key.Lane, lane) })
	}
}

func (p *Pool[ID]) drain(name Lane, lane *laneState[ID]) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for !p.closed {
		if len(lane.waiting) > 0 {
			p.workLocked(lane)
		} else if lane.overflowed && !lane.fetching {
			p.fetchLocked(name, lane)
		} else {
			break
		}
	}
	lane.workers--
	if lane.workers == 0 {
		delete(p.lanes, name)
	}
}

// workLocked releases the lock while it works. So does fetchLocked.
func (p *Pool[ID]) workLocked(lane *laneState[ID]) {
	key := lane.waiting[0]
	lane.waiting = lane.waiting[1:]
	p.busy[key.queue()] = false
	p.mu.Unlock()
	p.work(key)
	p.mu.Lock()
	if wokenAgain := p.busy[key.queue()]; wokenAgain {
		lane.waiting = append(lane.waiting, key)
		return
	}
	delete(p.busy, key.queue())
	p.signalIdleLocked()
}

func (p *Pool[ID]) fetchLocked(name Lane, lane *laneState[ID]) {
	after := lane.cursor
	lane.fetching = true
	lane.droppedWake = lane.droppedWake && after != "" // a new pass finds all that was dropped so far
	p.mu.Unlock()
	keys, last := p.backlog(name, after)
	p.mu.Lock()
	lane.fetching, lane.cursor = false, last
	for _, key := range keys {
		p.enqueueLocked(key)
	}
	if last == "" && !lane.droppedWake {
		lane.overflowed = false
		p.overflowed[name.Account]--
		if p.overflowed[name.Account] == 0 {
			delete(p.overflowed, name.Account)
		}
		p.signalIdleLocked()
	}
}

// Busy reports whether a queue may have work to do.
func (p *Pool[ID]) Busy(account string, id ID) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.busyLocked(account, id)
}

func (p *Pool[ID]) busyLocked(account string, id ID) bool {
	_, busy := p.busy[queue[ID]{account, id}]
	return busy || p.overflowed[account] > 0
}

// AwaitQueue returns once a queue is idle.
func (p *Pool[ID]) AwaitQueue(ctx context.Context, account string, id ID) error {
	return p.await(ctx, func() bool { return !p.busyLocked(account, id) })
}

// AwaitAccount waits for those of an account's queues that have work now. It
// ignores queues that are woken later, or steady traffic would keep it waiting
// for ever. While a lane has overflowed, it cannot tell which came later.
func (p *Pool[ID]) AwaitAccount(ctx context.Context, account string) error {
	if err := p.await(ctx, func() bool { return p.overflowed[account] == 0 }); err != nil {
		return err
	}
	p.mu.Lock()
	awaited := slices.Collect(maps.Keys(p.busy))
	p.mu.Unlock()
	awaited = slices.DeleteFunc(awaited, func(q queue[ID]) bool { return q.account != account })
	return p.await(ctx, func() bool {
		return !slices.ContainsFunc(awaited, func(q queue[ID]) bool {
			_, busy := p.busy[q]
			return busy
		})
	})
}

func (p *Pool[ID]) await(ctx context.Context, idleLocked func() bool) error {
	for {
		p.mu.Lock()
		if p.closed || idleLocked() {
			p.mu.Unlock()
			return nil
		}
		if p.idled == nil {
			p.idled = make(chan struct{})
		}
		idled := p.idled
		p.mu.Unlock()
		select {
		case <-idled:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (p *Pool[ID]) signalIdleLocked() {
	if p.idled != nil {
		close(p.idled)
		p.idled = nil
	}
}

// Close starts no more work, and waits for what has begun.
func (p *Pool[ID]) Close() {
	p.mu.Lock()
	p.closed = true
	p.signalIdleLocked()
	p.mu.Unlock()
	p.workers.Wait()
}
