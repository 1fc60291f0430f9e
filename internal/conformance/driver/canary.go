package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/wait"
)

// A shop may do nothing on a return, so only this long is spent on finding out.
const returnPatience = 2 * time.Second

const (
	// Hasty drivers come in great numbers, so their canary waits this long for more to share it.
	canaryGathering = 150 * time.Millisecond
	// ownCanary stands in for the channel when hasty drivers share a PayCanary. A provider has only one such.
	ownCanary = "own"
)

// ErrNoCanary is wrapped by the error of a wait whose canary order failed.
var ErrNoCanary = errors.New("the control order, paid in the ordinary way, did not go through")

// WaitUntilIdle returns once the shop has had the time to act on every message
// that it was sent about the orders.
func (d *Driver) WaitUntilIdle(ctx context.Context, orders ...*Order) error {
	for _, o := range orders {
		if o.Payment == "" {
			continue
		}
		if err := d.Do(ctx, o, RetryCallbacks{}); err != nil {
			return err
		}
	}
	return d.waitForCanary(ctx)
}

// waitForCanary pays a canary order, waits until it is fulfilled, and then waits
// some more. A shop that refuses every message therefore passes nothing.
func (d *Driver) waitForCanary(ctx context.Context) error {
	if d.Options.Blocked {
		if err := wait.Pause(ctx, d.Env.Limits.Watch); err != nil {
			return err
		}
		return fmt.Errorf("%w, so it proves nothing that this one stayed as it was", ErrBlocked)
	}
	// Each channel has its own canary, because a shop may act on returns at once
	// and leave callbacks to a queue, or the other way round.
	var byReturn wait.Canary
	var background errgroup.Group
	if d.needsReturnCanary() {
		background.Go(func() (err error) {
			byReturn, err = d.canary(ctx, model.ChannelReturn, d.payByReturn)
			return err
		})
	}
	canary, err := d.canary(ctx, model.ChannelCallback, d.payByCallback)
	if err := cmp.Or(err, background.Wait()); err != nil {
		advice := ""
		if d.PayCanary == nil {
			advice = fmt.Sprintf("; run %s/paid to see why", d.Env.Profile.Name)
		}
		// The cause is not wrapped, because a verdict on the canary is not the caller's.
		return fmt.Errorf("%w (%s)%s", ErrNoCanary, err.Error(), advice)
	}
	watch := d.Env.canaries.WatchTime(max(canary.Took, byReturn.Took), d.Env.Limits)
	canary.Message.Label = fmt.Sprintf("control order %s: fulfilled in %s, then %s of watching",
		canary.OrderID, canary.Took.Round(time.Millisecond), watch.Round(time.Millisecond))
	d.Trace.Add(canary.Message)
	return wait.Pause(ctx, watch)
}

func (d *Driver) needsReturnCanary() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	ignoresReturns := d.Env.returnIgnored.Load() && !d.Env.returnPaid.Load()
	return d.returned && !ignoresReturns
}

// canary pays an order, or shares another driver's, and has tell inform the shop.
func (d *Driver) canary(ctx context.Context, channel string, tell func(context.Context, *Order) (time.Duration, error)) (wait.Canary, error) {
	if d.PayCanary != nil && !d.Options.Hasty {
		return timeCanary(ctx, d.newCanaryOrder(), d.PayCanary)
	}
	if d.PayCanary != nil {
		channel = ownCanary
	}
	return d.Env.canaries.Await(ctx, channel, func(ctx context.Context, sending func()) (wait.Canary, error) {
		if d.Options.Hasty {
			if err := wait.Pause(ctx, canaryGathering); err != nil {
				return wait.Canary{}, err
			}
		}
		o := d.newCanaryOrder()
		if d.PayCanary != nil {
			sending()
			return timeCanary(ctx, o, d.PayCanary)
		}
		if err := d.Do(ctx, o, Place{}, Pay{HoldCallback: true}); err != nil {
			return wait.Canary{}, err
		}
		sending()
		return timeCanary(ctx, o, tell)
	})
}

func (d *Driver) newCanaryOrder() *Order {
	o := d.NewQuickOrder()
	o.isCanary = true
	o.Trace = nil
	return o
}

func timeCanary(ctx context.Context, o *Order, tell func(context.Context, *Order) (time.Duration, error)) (wait.Canary, error) {
	message := result.Exchange{At: time.Now(), From: result.Harness, To: result.Shop}
	took, err := tell(ctx, o)
	if len(o.Answers) > 0 {
		message.Exchange = o.Answers[len(o.Answers)-1]
	}
	return wait.Canary{OrderID: o.ID, Took: took, Message: message}, err
}

func (d *Driver) payByCallback(ctx context.Context, o *Order) (time.Duration, error) {
	baseline, err := d.Baseline(ctx)
	if err != nil {
		return 0, err
	}
	sent := time.Now()
	if err := d.Do(ctx, o, SendCallback{}, AwaitPaid{}); err != nil {
		return 0, err
	}
	// Mail may come from a slower queue than the fulfilment does.
	if err := d.awaitEffects(ctx, o, baseline.paid); err != nil {
		return 0, err
	}
	took := time.Since(sent)
	if !d.Env.Client.DelayedSince(sent) {
		d.Env.canaries.Remember(took)
	}
	return took, nil
}

// payByReturn gives zero if the return does not get the order paid.
func (d *Driver) payByReturn(ctx context.Context, o *Order) (time.Duration, error) {
	sent := time.Now()
	built, err := d.Build(ctx, o, model.MessageSpec{Channel: model.ChannelReturn})
	if err != nil {
		return 0, err
	}
	if err := d.sendReturn(ctx, o, "return", built.Request); err != nil {
		return 0, err
	}
	if !httpclient.Acknowledged(*o.Landing) && httpclient.Status(*o.Landing)/100 != 3 {
		return 0, nil
	}
	var state shop.State
	_, err = wait.Briefly(ctx, min(returnPatience, d.Env.Limits.Timeout), func() (decided bool, err error) {
		state, err = d.Read(ctx, o)
		return state.Status != shop.Pending, err
	})
	if err != nil {
		return 0, err
	}
	if state.Status != shop.Paid {
		d.Env.returnIgnored.Store(true)
		return 0, nil
	}
	d.Env.returnPaid.Store(true)
	return time.Since(sent), nil
}
