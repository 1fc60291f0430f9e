package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

// A queue with several workers can finish the control order first, so the
// others are watched for this many times as long as it took, up to the timeout.
const watchFactor = 2

// ErrNoControl is wrapped by the error of a proof whose control order failed.
var ErrNoControl = errors.New("the control order, paid in the ordinary way, did not go through")

// Never proves that something does not happen: check must hold of every order
// now, and again once the shop has had the time to act.
func (w *World) Never(ctx context.Context, check func(context.Context, *Order) error) error {
	if !w.Settled {
		if err := w.Each(ctx, check); err != nil {
			return err
		}
	}
	// What the shop did wrong is a finding even if the control order fails.
	unsettled := w.Settle(ctx)
	if err := w.Each(ctx, check); err != nil {
		return err
	}
	return unsettled
}

// NeverOrder is Never for a check of the shop's view of each order.
func (w *World) NeverOrder(ctx context.Context, check func(*Order, shop.State) error) error {
	return w.Never(ctx, func(ctx context.Context, o *Order) error {
		state, err := w.Shop.Read(ctx, &o.Session)
		if err != nil {
			return err
		}
		return check(o, state)
	})
}

// Settle returns once the shop has had the time to act on all that it was sent.
func (w *World) Settle(ctx context.Context) error {
	if w.Settled {
		return nil
	}
	for _, o := range w.Orders {
		if o.Payment != "" {
			if err := w.Retry(ctx, o); err != nil {
				return err
			}
		}
	}
	err := w.outwait(ctx)
	w.Settled = err == nil
	return err
}

// outwait pays a control order, waits until it is fulfilled, and then some
// more. A shop that refuses every message therefore passes nothing.
func (w *World) outwait(ctx context.Context) error {
	if w.Blocker != "" {
		if err := pause(ctx, w.Watch); err != nil {
			return err
		}
		return fmt.Errorf("%w, so it proves nothing that this one stayed as it was", ErrBlocked)
	}
	w.mu.Lock()
	returned := w.returned
	w.mu.Unlock()
	var byReturn *control
	var other errgroup.Group
	if returned && !w.controls.ignoresReturns() {
		other.Go(func() (err error) {
			byReturn, err = w.awaitControl(ctx, model.ChannelReturn)
			return err
		})
	}
	c, err := w.awaitControl(ctx, model.ChannelCallback)
	if err = cmp.Or(err, other.Wait()); err != nil {
		advice := ""
		if w.Control == nil {
			advice = fmt.Sprintf("; run %s/paid to see why", w.Profile.Name)
		}
		// Not wrapped: the control's verdict is not this scenario's.
		return fmt.Errorf("%w (%s)%s", ErrNoControl, err.Error(), advice)
	}
	took := c.took
	if byReturn != nil {
		took = max(took, byReturn.took)
	}
	watch := max(w.Watch, min(max(watchFactor*took, w.controls.slowest()), w.Timeout))
	w.Trace.Add(result.Exchange{
		At: c.sent, From: result.Harness, To: result.Shop, Exchange: c.order.Answers[len(c.order.Answers)-1],
		Label: fmt.Sprintf("control order %s: fulfilled in %s, then %s of watching", c.order.ID, c.took.Round(time.Millisecond), watch.Round(time.Millisecond)),
	})
	return pause(ctx, watch)
}
