package outbound

import (
	"context"
	"sync"
	"time"
)

// A shop that loops must not fill the memory.
const maxEvents = 10_000

// Event is one of an order's calls, or a remark between them.
type Event struct {
	Step
	// Text is the call with its values, or the remark.
	Text     string
	IsRemark bool
	// ByRival is set for what came while the step was held, and for the rest of that work.
	ByRival bool
	// Held marks the call that was stopped, and Waited a rival's that had no answer until it went on.
	Held, Waited bool
	At           time.Time

	connection uint64
	open       bool
}

// Watch records the calls about one order, and may hold one of them.
type Watch struct {
	names  Names
	target *Step
	leave  func()

	held     chan struct{} // closed once the target is held
	released chan struct{} // closed once fate is set
	fate     Fate

	mu     sync.Mutex
	events []*Event
	// counts and namedCounts are by shape, for the calls that are not the rival's.
	counts, namedCounts map[string]int
	// owned are the connections that have named the order, and working are those
	// with one of its calls since their last transaction began or ended.
	owned, working map[uint64]bool
	requests       int // the harness's that are open
	reading        bool
	phase          phase
	// rivals are the connections on which the rival was still at work at the release.
	rivals map[uint64]bool
}

type phase int

const (
	beforeHold phase = iota
	holding
	afterHold
)

func newWatch(names Names, target *Step) *Watch {
	return &Watch{
		names: names, target: target, held: make(chan struct{}), released: make(chan struct{}),
		counts: map[string]int{}, namedCounts: map[string]int{},
		owned: map[uint64]bool{}, working: map[uint64]bool{}, rivals: map[uint64]bool{},
	}
}

// Request says that the shop is handling a message about the order, until done is
// called. Meanwhile its statements count even if they do not name the order.
func (w *Watch) Request() (done func()) {
	w.locked(func() { w.requests++ })
	return func() { w.locked(func() { w.requests-- }) }
}

// Reading says that the harness itself is reading the order, until done is called.
func (w *Watch) Reading() (done func()) {
	w.locked(func() { w.reading = true })
	return func() { w.locked(func() { w.reading = false }) }
}

// Remark adds a line of the harness's own, such as the shop's answer.
func (w *Watch) Remark(byRival bool, text string) {
	w.locked(func() {
		w.events = append(w.events, &Event{Text: text, IsRemark: true, ByRival: byRival, At: time.Now()})
	})
}

// Held is closed once the target is being held.
func (w *Watch) Held() <-chan struct{} { return w.held }

// Release gives the held call its fate. After it, no call is held.
func (w *Watch) Release(fate Fate) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.phase == afterHold {
		return
	}
	for _, e := range w.events {
		if e.ByRival && e.open {
			e.Waited = true
			w.rivals[e.connection] = e.connection != 0
		}
	}
	w.phase = afterHold
	w.fate = fate
	close(w.released)
}

// Close ends the watch, and lets a call that is still held go on.
func (w *Watch) Close() {
	w.leave()
	w.Release(Pass)
}

// Events gives what has been recorded so far.
func (w *Watch) Events() []Event {
	w.mu.Lock()
	defer w.mu.Unlock()
	events := make([]Event, len(w.events))
	for i, e := range w.events {
		events[i] = *e
	}
	return events
}

// Activity is how far the shop has got.
type Activity struct {
	// Latest is when it last made a call unlike its earlier ones. A loop that
	// waits for a lock is therefore no activity.
	Latest time.Time
	// WaitingSince is when the rival sent its oldest statement that has no answer, or zero.
	WaitingSince time.Time
	// Overtaken is set once the rival has made the call that is being held, or has got as far as a mail.
	Overtaken bool
}

// Activity sums up the calls so far.
func (w *Watch) Activity() Activity {
	type work struct {
		shape   string
		byRival bool
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	var a Activity
	seen := map[work]bool{}
	for _, e := range w.events {
		if e.IsRemark {
			continue
		}
		if kind := (work{e.Shape, e.ByRival}); !seen[kind] || e.Kind == Opaque {
			seen[kind] = true
			a.Latest = e.At
		}
		// A commit waits for the disk, and not for a lock.
		if e.ByRival && e.open && e.Kind.Relayed() && e.Kind != Commit && a.WaitingSince.IsZero() {
			a.WaitingSince = e.At
		}
		isTelling := e.Kind != Commit && e.Kind != Opaque
		if e.ByRival && (e.Kind == Mail || isTelling && w.target.sameShape(e.Step)) {
			a.Overtaken = true
		}
	}
	return a
}

func (w *Watch) locked(do func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	do()
}

// record gives nil for a call that is not about the order.
func (w *Watch) record(call Call, isIdle bool) *Event {
	text := call.Text + "\n" + call.Content
	named := w.names.Surely(text) || !isIdle && w.names.In(text)

	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.events) >= maxEvents || !w.belongsLocked(call, named, isIdle) {
		return nil
	}
	e := &Event{
		Step: Step{Service: call.Service, Kind: call.Kind, Shape: w.names.Mask(call.Shape)},
		Text: call.Text, At: time.Now(), connection: call.Connection, open: true,
		ByRival: w.phase == holding || w.rivals[call.Connection],
	}
	w.events = append(w.events, e)
	if e.ByRival {
		return e
	}
	key := e.Service + e.Shape
	w.counts[key]++
	e.Nth = w.counts[key]
	if named {
		w.namedCounts[key]++
		e.NthNamed = w.namedCounts[key]
	}
	if w.phase == beforeHold && w.target != nil && w.target.matches(e.Step) {
		e.Held = true
		w.phase = holding
		close(w.held)
	}
	return e
}

func (w *Watch) belongsLocked(call Call, named, isIdle bool) bool {
	connection := call.Connection
	switch {
	case !call.Kind.Relayed():
		return named
	case call.Kind == Setup:
		return false
	case call.Kind == Begin || call.Kind == Commit:
		wasWorking := w.working[connection]
		w.working[connection] = false
		return wasWorking && call.Kind == Commit
	case w.reading && call.Kind != Write:
		return false
	}
	w.owned[connection] = w.owned[connection] || named
	belongs := named || !isIdle && (w.requests > 0 || w.owned[connection])
	w.working[connection] = w.working[connection] || belongs
	return belongs
}

func (w *Watch) decide(ctx context.Context, e *Event) Fate {
	if !e.Held {
		return Pass
	}
	select {
	case <-w.released:
		return w.fate
	case <-ctx.Done():
		return CutBefore
	}
}

func (w *Watch) answered(e *Event) { w.locked(func() { e.open = false }) }
