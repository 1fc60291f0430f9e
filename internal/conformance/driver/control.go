package driver

import (
	"context"
	"slices"
	"sync"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
)

const (
	// A shop may do nothing on a return, so only this long is spent on finding out.
	returnPatience = 2 * time.Second
	// So many control orders are remembered, to allow for a queue whose delay varies.
	remembered = 8
)

// control is an order that is paid in the ordinary way, to see how long the shop
// takes to act on a message by one channel.
type control struct {
	done chan struct{}
	// The rest may be read once done is closed.
	order     *Order
	sent      time.Time
	took      time.Duration
	err       error
	abandoned bool // by the scenario that was paying it
}

// controls are a stage's control orders. One proves the same for every scenario
// that had sent its own messages by then, so those share it.
type controls struct {
	mu     sync.Mutex
	unsent map[string]*control // by channel
	recent []time.Duration
	// Whether a return alone has ever had an order paid, and has ever failed to.
	returnPaid, returnIgnored bool
}

// join gives the control order whose message is yet to be sent. Whoever gets a
// new one has to pay it.
func (cs *controls) join(channel string) (c *control, isNew bool) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	if c := cs.unsent[channel]; c != nil {
		return c, false
	}
	if cs.unsent == nil {
		cs.unsent = map[string]*control{}
	}
	cs.unsent[channel] = &control{done: make(chan struct{})}
	return cs.unsent[channel], true
}

// seal lets nobody else join.
func (cs *controls) seal(channel string) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	delete(cs.unsent, channel)
}

func (cs *controls) remember(took time.Duration) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	cs.recent = append(cs.recent[max(0, len(cs.recent)+1-remembered):], took)
}

func (cs *controls) slowest() time.Duration {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	return slices.Max(append([]time.Duration{0}, cs.recent...))
}

func (cs *controls) noteReturn(paid bool) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	cs.returnPaid, cs.returnIgnored = cs.returnPaid || paid, cs.returnIgnored || !paid
}

func (cs *controls) ignoresReturns() bool {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	return cs.returnIgnored && !cs.returnPaid
}

// awaitControl gives a control order whose message was sent after this call began.
func (w *World) awaitControl(ctx context.Context, channel string) (*control, error) {
	if w.Control != nil {
		c := &control{order: w.newControlOrder(), sent: time.Now()}
		c.took, c.err = w.Control(ctx, c.order)
		return c, c.err
	}
	for {
		c, isNew := w.controls.join(channel)
		if isNew {
			c.err = w.payControl(ctx, c, channel)
			c.abandoned = ctx.Err() != nil
			close(c.done)
		}
		select {
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-c.done:
			if !c.abandoned {
				return c, c.err
			}
		}
	}
}

func (w *World) newControlOrder() *Order {
	o := w.NewOrder()
	o.Quick, o.control, o.Trace = true, true, nil
	return o
}

// payControl tells the shop of a success by that channel alone: a shop may act
// on returns at once, and leave callbacks to a queue.
func (w *World) payControl(ctx context.Context, c *control, channel string) error {
	o := w.newControlOrder()
	c.order = o
	err := w.Place(ctx, o)
	if err == nil {
		err = w.PayMuted(ctx, o)
	}
	w.controls.seal(channel)
	if err != nil {
		return err
	}
	c.sent = time.Now()
	if channel == model.ChannelReturn {
		return w.payByReturn(ctx, c)
	}
	if err := w.Announce(ctx, o, "callback", model.MessageSpec{}); err != nil {
		return err
	}
	if err := w.AwaitPaid(ctx, o); err != nil {
		return err
	}
	c.took = time.Since(c.sent)
	w.controls.remember(c.took)
	return nil
}

// payByReturn leaves c.took at zero if the return does not get the order paid.
func (w *World) payByReturn(ctx context.Context, c *control) error {
	built, err := w.Build(ctx, c.order, model.MessageSpec{Channel: model.ChannelReturn})
	if err != nil {
		return err
	}
	answer, err := w.Send(ctx, c.order, model.ChannelReturn, "return", built.Request)
	if err != nil || !httpclient.Acknowledged(answer) && httpclient.Status(answer)/100 != 3 {
		return err
	}
	for interval, answered := firstPoll, time.Now(); ; interval = min(interval*3/2, slowestPoll) {
		late := time.Since(answered) > min(returnPatience, w.Timeout)
		state, err := w.Shop.Read(ctx, &c.order.Session)
		switch {
		case err != nil:
			return err
		case state.Status == shop.Paid:
			c.took = time.Since(c.sent)
			w.controls.noteReturn(true)
			return nil
		case state.Status == shop.Failed || late:
			w.controls.noteReturn(false)
			return nil
		}
		if err := pause(ctx, interval); err != nil {
			return err
		}
	}
}
