package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/outbound"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

// Breakage is what can go wrong at one step.
type Breakage int

// CutAfter lets the step take effect, and loses its answer. Kill also starts the shop again.
const (
	CutBefore Breakage = iota
	CutAfter
	RefuseMail
	Kill
)

// Applies reports whether a breakage can strike at a step. Errors of the provider have scenarios of their own.
func (b Breakage) Applies(step outbound.Step) bool {
	switch b {
	case RefuseMail:
		return step.Kind == outbound.Mail
	case Kill:
		return true
	}
	return step.Kind != outbound.Provider
}

func (b Breakage) fate() outbound.Fate {
	return [...]outbound.Fate{outbound.CutBefore, outbound.CutAfter, outbound.Refuse, outbound.CutBefore}[b]
}

func (b Breakage) at(step string) string {
	return fmt.Sprintf([...]string{
		"the connection was cut before %s",
		"the connection was cut after %s, before its answer",
		"%s was refused with a 451",
		"the shop was killed before %s",
	}[b], step)
}

// BreakAt sends the callback about an order that is ReadyToPay, breaks one step, and lets the shop Recover.
type BreakAt struct {
	Step     outbound.Step
	Breakage Breakage
}

// Do implements Action.
func (a BreakAt) Do(ctx context.Context, d *Driver, o *Order) error {
	rehearsal, err := d.Rehearse(ctx, ByCallback)
	if err != nil {
		return err
	}
	t, end, err := d.beginTrial(ctx, o, a.Step)
	if err != nil {
		return err
	}
	defer end()
	t.a, t.b, t.inTurn = ByCallback.String(), "what followed", true

	o.watch.Remark(false, "the callback begins")
	callback := d.launch(ctx, o, ByCallback, false)
	if !awaitHold(ctx, o, callback, rehearsal) {
		o.watch.Release(outbound.Pass)
		return cmp.Or(d.land(ctx, o, callback), ErrNotReached)
	}
	o.crashed = true
	t.fault = a.Breakage.at(nameOf(a.Step))
	if a.Breakage == Kill {
		err = killAtStep(ctx, d, o, callback, rehearsal)
	}
	o.watch.Release(a.Breakage.fate())
	_, sendErr := collect(o, callback)
	if err := cmp.Or(err, sendErr); err != nil {
		return err
	}
	t.story = fmt.Sprintf("In A, %s. The callback got %s.", a.Breakage.at(describe(a.Step)), httpclient.Answer(callback.answer))
	if a.Breakage == Kill {
		if err := d.Do(ctx, o, StartShop{}); err != nil {
			return err
		}
	}
	return d.Do(ctx, o, Recover{})
}

// killAtStep first gives a shop that works after its answer the time to send that answer.
func killAtStep(ctx context.Context, d *Driver, o *Order, callback *flight, r Rehearsal) error {
	if r.lag > 0 {
		if err := poll(ctx, time.Now().Add(stallWait+2*r.answer), callback.isOver); err != nil {
			return err
		}
	}
	return d.Do(ctx, o, KillShop{})
}

// KillShop ends the shop without warning. It strikes all the driver's orders, so
// the order may be nil. Close starts the shop again, if no StartShop has.
type KillShop struct {
	// WhileIdle says that the shop has nothing under way, so that its mail is still judged.
	WhileIdle bool
}

// Do implements Action.
func (a KillShop) Do(ctx context.Context, d *Driver, _ *Order) error {
	if err := d.Env.Lacks(result.NeedCommand); err != nil {
		return err
	}
	d.mu.Lock()
	d.shopKilled = true
	for _, o := range d.orders {
		o.crashed = o.crashed || !a.WhileIdle
	}
	d.mu.Unlock()
	if err := d.Env.Process.Kill(ctx); err != nil {
		// Nothing is known any more of the shop's state, so the run cannot go on.
		return fmt.Errorf("%w: %w", shop.ErrDown, err)
	}
	return nil
}

// StartShop starts the shop after a KillShop, and waits until it is ready. The order may be nil.
type StartShop struct{}

// Do implements Action.
func (StartShop) Do(ctx context.Context, d *Driver, _ *Order) error {
	d.mu.Lock()
	wasKilled := d.shopKilled
	d.shopKilled = false
	d.mu.Unlock()
	if !wasKilled {
		return errors.New("the shop has not been killed")
	}
	if err := d.Env.Process.Start(ctx); err != nil {
		return fmt.Errorf("%w: after it was killed, %w", shop.ErrDown, err)
	}
	return nil
}

// TryInVain has the sandbox send the held callback to a shop that is down, and retry it.
type TryInVain struct{ Attempts int }

// Do implements Action.
func (a TryInVain) Do(ctx context.Context, d *Driver, o *Order) error {
	o.PaidCallbackHeld = false
	if err := d.Do(ctx, o, Release{Target: model.TargetCallbacks}); err != nil {
		return err
	}
	for {
		payment, err := d.AwaitCallbacks(ctx, o)
		if err != nil {
			return err
		}
		i := slices.IndexFunc(payment.Callbacks, awaitsRetry)
		switch {
		case i < 0 && isDelivered(payment):
			return errors.New("no callback was turned away; kill the shop first")
		case i < 0:
			return result.Skip("the account's callbacks.retries ends before attempt %d", a.Attempts+1)
		case payment.Callbacks[i].Attempts >= a.Attempts:
			return nil
		}
		if err := d.retryNow(ctx, o); err != nil {
			return err
		}
	}
}

func isDelivered(payment model.PaymentDetail) bool {
	return !slices.ContainsFunc(payment.Callbacks, func(c model.Callback) bool { return c.Status != model.CallbackDelivered })
}
