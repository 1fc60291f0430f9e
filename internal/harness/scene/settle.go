package scene

import (
	"context"
	"fmt"
	"time"

	"paysandbox/internal/harness/merchant"
	"paysandbox/internal/harness/result"
	"paysandbox/internal/model"
)

// A queue with several workers can finish the control order first, so the
// others are watched for this many times as long as it took, up to the timeout.
const watchFactor = 2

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
func (w *World) NeverOrder(ctx context.Context, check func(*Order, merchant.State) error) error {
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
			if _, err := w.AwaitCallbacks(ctx, o); err != nil {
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
	started := time.Now()
	control, took, err := w.payControl(ctx)
	if err != nil {
		// Not wrapped: the control's verdict is not this scenario's.
		return fmt.Errorf("the control order, paid in the ordinary way, did not go through (%s); run %s/paid to see why", err.Error(), w.Profile.Name)
	}
	watch := max(w.Watch, min(watchFactor*took, w.Timeout))
	w.Trace.Add(result.Exchange{
		At: started, From: result.Harness, To: result.Shop, Exchange: *control.answer(),
		Label: fmt.Sprintf("control order %s: fulfilled in %s, then %s of watching", control.ID, took.Round(time.Millisecond), watch.Round(time.Millisecond)),
	})
	return pause(ctx, watch)
}

// payControl tells the shop of a success by the ways that the scenario used,
// and times how long it takes to fulfil.
func (w *World) payControl(ctx context.Context) (*Order, time.Duration, error) {
	o := w.NewOrder()
	o.Quick, o.control, o.Trace = true, true, nil
	if w.Control != nil {
		took, err := w.Control(ctx, o)
		return o, took, err
	}
	if err := w.Place(ctx, o); err != nil {
		return o, 0, err
	}
	if err := w.PayMuted(ctx, o); err != nil {
		return o, 0, err
	}
	started := time.Now()
	w.mu.Lock()
	returned := w.Returned
	w.mu.Unlock()
	if returned {
		built, err := w.Build(ctx, o, model.MessageSpec{Channel: model.ChannelReturn})
		if err == nil {
			_, err = w.Send(ctx, o, model.ChannelReturn, "return", built.Request)
		}
		if err != nil {
			return o, 0, err
		}
	}
	// The callback is always sent, since a shop may do nothing on a return.
	if err := w.Announce(ctx, o, "callback", model.MessageSpec{}); err != nil {
		return o, 0, err
	}
	err := w.AwaitPaid(ctx, o)
	return o, time.Since(started), err
}

func (o *Order) answer() *model.Exchange { return &o.Answers[len(o.Answers)-1] }
