package gateway

import (
	"sync"

	"paysandbox/internal/api/model"
)

// More calls than this are answered at once, so that a forgotten Pause ties up only so many.
const maxPaused = 64

// Pause keeps back the answer to each API call about one payment. The calls take
// effect as usual, and wait outside any transaction.
type Pause struct {
	// Calls tells of each call that has begun to wait.
	Calls <-chan model.PausedCall

	calls   chan model.PausedCall
	ended   chan struct{}
	forget  func()
	mu      sync.Mutex
	lastID  uint64
	waiting map[uint64]chan struct{}
}

// Pause starts to keep back a payment's answers, until End is called.
func (g *Gateway) Pause(payment string) (*Pause, error) {
	calls := make(chan model.PausedCall, maxPaused)
	p := &Pause{
		Calls: calls, calls: calls, ended: make(chan struct{}), waiting: map[uint64]chan struct{}{},
		forget: func() { g.pauses.Delete(payment) },
	}
	if _, taken := g.pauses.LoadOrStore(payment, p); taken {
		return nil, model.Conflict("somebody else is pausing the calls about payment %s", payment)
	}
	return p, nil
}

// End answers the calls that still wait.
func (p *Pause) End() {
	p.forget()
	close(p.ended)
}

// Resume sends the answer to one paused call.
func (g *Gateway) Resume(payment string, id uint64) error {
	if p, paused := g.pauses.Load(payment); paused && p.(*Pause).resume(id) {
		return nil
	}
	return model.NotFound("no call %d about payment %.100q is waiting; the shop may have hung up", id, payment)
}

func (p *Pause) resume(id uint64) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	resumed, isWaiting := p.waiting[id]
	if isWaiting {
		delete(p.waiting, id)
		close(resumed)
	}
	return isWaiting
}

// add gives nil if too many calls wait.
func (p *Pause) add(call *model.PausedCall) (resumed chan struct{}) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.waiting) == maxPaused || len(p.calls) == maxPaused {
		return nil
	}
	p.lastID++
	call.ID = p.lastID
	p.waiting[call.ID] = make(chan struct{})
	p.calls <- *call
	return p.waiting[call.ID]
}

// awaitResume blocks while the call's payment is paused.
func (c *Call) awaitResume() {
	if c.payment == nil {
		return
	}
	value, paused := c.gateway.pauses.Load(c.payment.ID)
	if !paused {
		return
	}
	p := value.(*Pause)
	call := model.PausedCall{Operation: c.Operation.ID, Method: c.Request.Method, Path: c.Request.URL.Path}
	resumed := p.add(&call)
	if resumed == nil {
		return
	}
	select {
	case <-resumed:
	case <-p.ended:
	case <-c.Request.Context().Done():
		p.resume(call.ID)
	}
}
