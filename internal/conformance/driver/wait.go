package driver

import (
	"context"
	"errors"
	"fmt"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/shop"
)

const (
	firstPoll, slowestPoll = 10 * time.Millisecond, 200 * time.Millisecond
	// A shop that answers slowly, or a busy machine, gets this many of its
	// slowest answers on top of the timeout, up to maxStretch timeouts.
	slowAnswers, maxStretch = 4, 6
)

// ErrBlocked is wrapped by the error of a wait that was cut short because the
// shop is known to pay no order at all.
var ErrBlocked = errors.New("no order gets paid")

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (w *World) patience() time.Duration {
	if w.Blocker != "" {
		return w.Watch
	}
	return min(w.Timeout+slowAnswers*w.Web.Slowest(), maxStretch*w.Timeout)
}

// Await asks missing until it gives "". Otherwise it gives what the shop has yet
// to do, which becomes a Stuck verdict if the shop takes too long: but only once
// a later order has overtaken this one, so that a slow shop is not called broken.
func (w *World) Await(ctx context.Context, o *Order, missing func(context.Context) (string, error)) error {
	started := time.Now()
	var what string
	hurried := false
	for interval := firstPoll; ; interval = min(interval*3/2, slowestPoll) {
		asked := time.Now()
		var err error
		if what, err = missing(ctx); err != nil {
			return err
		}
		if what == "" {
			w.Backlog.cleared(started, time.Now())
			return nil
		}
		// A busy shop may turn a callback away twice, and count on a third try.
		waited := asked.Sub(w.Backlog.turn(started))
		if waited > w.patience()/2 && !hurried {
			if hurried, err = true, w.hurry(ctx, o); err != nil {
				return err
			}
		} else if waited > w.patience() {
			break
		}
		// Polling must leave a shop with one worker the time to work.
		if err := pause(ctx, max(interval, time.Since(asked))); err != nil {
			return err
		}
	}
	if w.Blocker != "" {
		return w.GiveUp(ctx, o, what)
	}
	if !o.control && !w.Scenario.Has(catalog.TagFirst) {
		controlErr := w.outwait(ctx)
		var err error
		if what, err = missing(ctx); err != nil || what == "" {
			return err
		}
		if controlErr != nil {
			return fmt.Errorf("%s, but %w", what, controlErr)
		}
	}
	return w.GiveUp(ctx, o, fmt.Sprintf("%s after %s", what, time.Since(started).Round(100*time.Millisecond)))
}

// AwaitOrder waits until the shop's view of the order lacks nothing.
func (w *World) AwaitOrder(ctx context.Context, o *Order, missing func(shop.State) string) error {
	return w.Await(ctx, o, func(ctx context.Context) (string, error) {
		state, err := w.Shop.Read(ctx, &o.Session)
		return missing(state), err
	})
}

// AwaitPaid waits until the order is paid and, if the shop counts, fulfilled.
func (w *World) AwaitPaid(ctx context.Context, o *Order) error {
	return w.AwaitOrder(ctx, o, func(state shop.State) string {
		switch {
		case state.Status != shop.Paid:
			return fmt.Sprintf("order %s is still %s instead of paid", o.ID, state.Status)
		case state.Fulfilments != nil && *state.Fulfilments == 0:
			return fmt.Sprintf("order %s is paid, but still not fulfilled", o.ID)
		}
		return ""
	})
}

// AwaitPayment waits until done is true of the order's payment. Until then,
// what describes it.
func (w *World) AwaitPayment(ctx context.Context, o *Order, what string, done func(model.PaymentDetail) bool) (model.PaymentDetail, error) {
	var payment model.PaymentDetail
	err := w.Await(ctx, o, func(ctx context.Context) (string, error) {
		brief, cancel := context.WithTimeout(ctx, min(time.Second, w.patience()))
		defer cancel()
		var err error
		if payment, err = w.Sandbox.Await(brief, o.Payment, done); err == nil {
			return "", nil
		} else if brief.Err() == nil || ctx.Err() != nil {
			return "", err
		}
		return what, nil
	})
	return payment, err
}

// AwaitCallbacks waits until none of the order's callbacks is on its way.
func (w *World) AwaitCallbacks(ctx context.Context, o *Order) (model.PaymentDetail, error) {
	return w.AwaitPayment(ctx, o, "the shop has not answered the callback", model.PaymentDetail.Settled)
}
