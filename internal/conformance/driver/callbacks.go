package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
)

// SendCallback has the harness deliver a genuine callback. The zero value
// announces the payment's present state.
type SendCallback struct {
	Label string
	Spec  model.MessageSpec
}

// Do implements Action.
func (a SendCallback) Do(ctx context.Context, d *Driver, o *Order) error {
	sign := func(ctx context.Context) (model.Message, error) {
		built, err := d.Build(ctx, o, a.Spec)
		if err == nil {
			o.Callback = &built
		}
		return built.Request, err
	}
	message, err := sign(ctx)
	if err != nil {
		return err
	}
	call := d.call(o, model.ChannelCallback, cmp.Or(a.Label, "callback"), message)
	call.Renew = sign
	return d.sendWhileBusy(ctx, o, call)
}

// RepeatCallback delivers the last SendCallback's message again.
type RepeatCallback struct{ SignedAfresh bool }

// Do implements Action.
func (a RepeatCallback) Do(ctx context.Context, d *Driver, o *Order) error {
	if o.Callback == nil {
		return errors.New(`there is no callback to repeat; put "the callback arrives" before this step`)
	}
	if !a.SignedAfresh {
		return d.SendWithRetries(ctx, o, "the callback again, byte for byte", o.Callback.Request)
	}
	spec := model.MessageSpec{State: o.Callback.State, Timestamp: min(o.Callback.Timestamp+1, time.Now().Unix())}
	return d.Do(ctx, o, SendCallback{Label: "the callback again, signed afresh", Spec: spec})
}

// Race delivers copies of the genuine callback at the same instant.
type Race struct {
	Copies int
	// WithReturn has the shopper arrive at that instant too.
	WithReturn bool
}

// Do implements Action.
func (a Race) Do(ctx context.Context, d *Driver, o *Order) error {
	built, err := d.Build(ctx, o, model.MessageSpec{})
	if err != nil {
		return err
	}
	callback := d.call(o, model.ChannelCallback, "callback in a race", built.Request)
	calls := slices.Repeat([]httpclient.Call{callback}, a.Copies)
	if a.WithReturn {
		back, err := d.Build(ctx, o, model.MessageSpec{Channel: model.ChannelReturn})
		if err != nil {
			return err
		}
		calls = append(calls, d.call(o, model.ChannelReturn, "return in a race", back.Request))
	}
	answers, err := d.Env.Client.Race(ctx, calls)
	if err != nil {
		return fmt.Errorf("the race could not be sent: %w", err)
	}
	answers = answers[:a.Copies]
	o.Callback = &built
	o.Answers = append(o.Answers, answers...)
	// A shop may turn the losers away, and count on the provider's retry.
	if slices.ContainsFunc(answers, func(e model.Exchange) bool { return !httpclient.Acknowledged(e) }) {
		return d.Do(ctx, o, SendCallback{Label: "the provider's retry"})
	}
	return nil
}

// ReleaseCallbacks has the sandbox deliver the held callbacks, and finishes the payment.
type ReleaseCallbacks struct{}

// Do implements Action.
func (ReleaseCallbacks) Do(ctx context.Context, d *Driver, o *Order) error {
	o.PaidCallbackHeld = false
	return d.Do(ctx, o, Release{Target: model.TargetCallbacks}, RetryCallbacks{}, FinishPayment{})
}

// LoseAnswer has the sandbox deliver the held callback, lose the shop's answer, and try again.
type LoseAnswer struct{}

// Do implements Action.
func (LoseAnswer) Do(ctx context.Context, d *Driver, o *Order) error {
	lose := FailNext{Target: model.TargetCallbacks, Fault: model.Fault{Drop: true}}
	if err := d.Do(ctx, o, lose, Release{Target: model.TargetCallbacks}, AwaitPaid{}, RetryCallbacks{}); err != nil {
		return err
	}
	payment, err := d.AwaitPayment(ctx, o, "the shop has not answered the retry", func(p model.PaymentDetail) bool {
		return p.Settled() && slices.ContainsFunc(p.Callbacks, func(c model.Callback) bool { return c.Attempts > 1 })
	})
	for _, event := range payment.Timeline {
		// If the lost answer was a throttled one, the shop has had the callback only once.
		if event.Injected && event.Exchange != nil && httpclient.Throttled(*event.Exchange) {
			return fmt.Errorf("the callback whose answer was to be lost: %w", httpclient.ThrottledError(*event.Exchange))
		}
	}
	return err
}

// RetryCallbacks waits for the sandbox's callbacks. If the shop refuses one, it
// brings the first retry forward and waits for that too.
type RetryCallbacks struct{}

// Do implements Action.
func (RetryCallbacks) Do(ctx context.Context, d *Driver, o *Order) error {
	payment, err := d.AwaitCallbacks(ctx, o)
	refusedOnce := func(c model.Callback) bool { return awaitsRetry(c) && c.Attempts == 1 }
	if err != nil || !slices.ContainsFunc(payment.Callbacks, refusedOnce) {
		return err
	}
	if err := d.retryNow(ctx, o); err != nil {
		return err
	}
	_, err = d.AwaitCallbacks(ctx, o)
	return err
}

func awaitsRetry(c model.Callback) bool { return c.Status == model.CallbackRetrying }

// retryNow brings forward the next retry of a callback, which may be minutes away.
func (d *Driver) retryNow(ctx context.Context, o *Order) error {
	if o.Payment == "" {
		return nil
	}
	payment, err := d.PaymentOf(ctx, o)
	if err != nil || !slices.ContainsFunc(payment.Callbacks, awaitsRetry) {
		return err
	}
	err = d.Do(ctx, o, SandboxAction{Name: "retry"})
	if model.StatusOf(err) == http.StatusConflict {
		return nil // the sandbox's own retry came first
	}
	return err
}
