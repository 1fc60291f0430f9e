package wait

import (
	"context"
	"slices"
	"sync"
	"time"

	"paysandbox/internal/conformance/result"
)

const (
	// A queue with several workers can finish the canary first, so the other
	// orders are watched for this many times as long as the canary took.
	watchFactor = 2
	// This many canaries' times are remembered, to allow for a queue whose delay varies.
	remembered = 8
)

// Canary is an order that was paid in the ordinary way, to see how long the shop
// takes to act on a message. The manual and the findings call it a control order.
type Canary struct {
	OrderID string
	Took    time.Duration
	// Message is what told the shop of the payment.
	Message result.Exchange
}

// PayCanary pays a canary order. It calls sending just before it tells the shop.
type PayCanary func(ctx context.Context, sending func()) (Canary, error)

// Canaries lets scenarios share canary orders. A canary proves the same for every
// scenario whose own messages went out before the canary's did.
type Canaries struct {
	mu     sync.Mutex
	unsent map[string]*sharedCanary // by channel
	recent []time.Duration
}

// sharedCanary's other fields may be read once done is closed.
type sharedCanary struct {
	done      chan struct{}
	canary    Canary
	err       error
	abandoned bool // the scenario that was paying it has ended
}

// Await gives a canary whose message was sent on a channel after this call
// began. It calls pay only if no other caller's canary is still unsent.
func (c *Canaries) Await(ctx context.Context, channel string, pay PayCanary) (Canary, error) {
	for {
		shared, isNew := c.join(channel)
		if isNew {
			stopJoining := sync.OnceFunc(func() { c.stopJoining(channel) })
			shared.canary, shared.err = pay(ctx, stopJoining)
			stopJoining()
			shared.abandoned = ctx.Err() != nil
			close(shared.done)
		}
		select {
		case <-ctx.Done():
			return Canary{}, context.Cause(ctx)
		case <-shared.done:
			if !shared.abandoned {
				return shared.canary, shared.err
			}
		}
	}
}

func (c *Canaries) join(channel string) (shared *sharedCanary, isNew bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if shared := c.unsent[channel]; shared != nil {
		return shared, false
	}
	if c.unsent == nil {
		c.unsent = map[string]*sharedCanary{}
	}
	c.unsent[channel] = &sharedCanary{done: make(chan struct{})}
	return c.unsent[channel], true
}

func (c *Canaries) stopJoining(channel string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.unsent, channel)
}

// Remember notes how long a canary took.
func (c *Canaries) Remember(took time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.recent = append(c.recent, took)
	c.recent = c.recent[max(0, len(c.recent)-remembered):]
}

// WatchTime says how long to go on watching after a canary has gone through.
func (c *Canaries) WatchTime(took time.Duration, limits Limits) time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	longest := slices.Max(append([]time.Duration{watchFactor * took}, c.recent...))
	return max(limits.Watch, min(longest, limits.Timeout))
}
