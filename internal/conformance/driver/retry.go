package driver

import (
	"context"
	"slices"

	"paysandbox/internal/api/model"
)

// Retry is AwaitCallbacks, but brings forward the first retry of a callback that
// was not acknowledged, and waits for that too.
func (w *World) Retry(ctx context.Context, o *Order) error {
	payment, err := w.AwaitCallbacks(ctx, o)
	first := func(c model.Callback) bool { return retrying(c) && c.Attempts == 1 }
	if err != nil || !slices.ContainsFunc(payment.Callbacks, first) {
		return err
	}
	if err := w.hurry(ctx, o); err != nil {
		return err
	}
	_, err = w.AwaitCallbacks(ctx, o)
	return err
}

func retrying(c model.Callback) bool { return c.Status == model.CallbackRetrying }

// hurry brings forward the next retry of a callback, which may be minutes away.
func (w *World) hurry(ctx context.Context, o *Order) error {
	if o.Payment == "" {
		return nil
	}
	payment, err := w.Sandbox.Payment(ctx, o.Payment)
	if err != nil || !slices.ContainsFunc(payment.Callbacks, retrying) {
		return err
	}
	// The sandbox refuses if its own retry has come first.
	if err := w.Act(ctx, o, "retry", nil); model.StatusOf(err) == 0 {
		return err
	}
	return nil
}
