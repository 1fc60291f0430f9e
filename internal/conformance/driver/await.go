package driver

import (
	"context"
	"errors"
	"fmt"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/wait"
)

// ErrBlocked is wrapped by the error of a wait that was cut short because the
// shop is known to pay no order at all.
var ErrBlocked = errors.New("no order gets paid")

func (d *Driver) limits() wait.Limits {
	if d.Options.Blocked {
		return d.Env.Limits.Hasty()
	}
	return d.Env.Limits
}

// Await waits for a condition about an order. If the shop takes too long, the
// verdict is Stuck. That needs a later canary order to have overtaken this one,
// so that a slow shop is not called broken.
func (d *Driver) Await(ctx context.Context, o *Order, condition wait.Condition) error {
	started := time.Now()
	// A busy shop may turn a callback away twice, and count on a third try.
	retry := func(ctx context.Context) error {
		if resent, err := d.resendThrottled(ctx, o); resent || err != nil {
			return err
		}
		return d.retryNow(ctx, o)
	}
	limits := d.limits()
	if d.Options.Hasty && !o.isCanary {
		limits = limits.Hasty()
	}
	missing, err := limits.Eventually(ctx, condition, retry)
	if err != nil || missing == "" {
		return err
	}
	// The shop's time starts only once its rate limit has let the callback in.
	if resent, err := d.resendThrottled(ctx, o); err != nil {
		return err
	} else if resent {
		return d.Await(ctx, o, condition)
	}
	if d.Options.Blocked {
		return d.GiveUp(ctx, o, missing)
	}
	if !o.isCanary && !d.Options.Diagnosing {
		canaryErr := d.waitForCanary(ctx)
		missing, err = condition(ctx)
		if err != nil || missing == "" {
			return err
		}
		if canaryErr != nil {
			return fmt.Errorf("%s, but %w", missing, canaryErr)
		}
	}
	return d.GiveUp(ctx, o, fmt.Sprintf("%s after %s", missing, time.Since(started).Round(100*time.Millisecond)))
}

// AwaitOrder waits until nothing is missing from the shop's view of the order.
func (d *Driver) AwaitOrder(ctx context.Context, o *Order, missing func(shop.State) string) error {
	return d.Await(ctx, o, func(ctx context.Context) (string, error) {
		state, err := d.Read(ctx, o)
		return missing(state), err
	})
}

// AwaitPaid waits until the order is paid and, if the shop counts, fulfilled.
type AwaitPaid struct{}

// Do implements Action.
func (AwaitPaid) Do(ctx context.Context, d *Driver, o *Order) error {
	return d.AwaitOrder(ctx, o, func(state shop.State) string {
		switch {
		case state.Status != shop.Paid:
			return fmt.Sprintf("order %s is still %s instead of paid", o.ID, state.Status)
		case state.Fulfilments != nil && *state.Fulfilments == 0:
			return fmt.Sprintf("order %s is paid, but still not fulfilled", o.ID)
		}
		return ""
	})
}

// AwaitPayment waits until done is true of the order's payment. The text says
// what is missing until then.
func (d *Driver) AwaitPayment(ctx context.Context, o *Order, missing string, done func(model.PaymentDetail) bool) (model.PaymentDetail, error) {
	var payment model.PaymentDetail
	err := d.Await(ctx, o, func(ctx context.Context) (string, error) {
		brief, cancel := context.WithTimeout(ctx, min(time.Second, d.limits().Patience()))
		defer cancel()
		var err error
		payment, err = d.Env.Sandbox.Await(brief, o.Payment, done)
		if err != nil && brief.Err() != nil && ctx.Err() == nil {
			return missing, nil
		}
		return "", err
	})
	return payment, err
}

// AwaitCallbacks waits until none of the order's callbacks is on its way, or throttled.
func (d *Driver) AwaitCallbacks(ctx context.Context, o *Order) (model.PaymentDetail, error) {
	payment, err := d.AwaitPayment(ctx, o, "the shop has not answered the callback", model.PaymentDetail.Settled)
	if _, attempts := throttledCallback(payment); err != nil || attempts == 0 {
		return payment, err
	}
	if _, err := d.resendThrottled(ctx, o); err != nil {
		return payment, err
	}
	return d.PaymentOf(ctx, o)
}
