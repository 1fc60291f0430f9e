package driver

import (
	"context"
	"errors"
	"time"

	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"

	"paysandbox/internal/api/model"
)

const (
	// The provider's retries take days. Here their gaps start at this, and double up to longestGap.
	firstGap, longestGap = 20 * time.Millisecond, time.Second
	// A shop that has already been waited for in vain gets only this long the next time.
	secondChance = time.Second
)

// Recover does what would really follow a crash. The provider retries until it
// gets a 2xx. If the order is still unpaid after that, the shop's polling job runs.
// It gives no verdict: CheckNotLost does.
type Recover struct{}

// Do implements Action.
func (Recover) Do(ctx context.Context, d *Driver, o *Order) error {
	r := &recovery{Driver: d, order: o, started: time.Now(), hasJob: d.Env.Offers.Can(shop.ActionReconcile)}
	missing, err := d.limits().Eventually(ctx, r.advance, func(context.Context) error { return nil })
	if err != nil || missing == "" {
		return err
	}
	// That wait is not spent again on what can only warn.
	if r.onlyWarns() {
		d.waitedInVain.Store(true)
	}
	return r.readErr
}

type recovery struct {
	*Driver
	order   *Order
	started time.Time
	hasJob  bool

	gap              time.Duration
	nextTry, nextJob time.Time
	state            shop.State
	readErr          error
}

// advance takes the next step, and says what is still missing.
func (r *recovery) advance(ctx context.Context) (missing string, err error) {
	o := r.order
	if err := r.retry(ctx); err != nil {
		return "", err
	}
	// A connection that was cut may yet fail one request.
	r.state, r.readErr = r.Read(ctx, o)
	switch {
	case errors.Is(r.readErr, shop.ErrDown):
		return "", r.readErr
	case r.readErr != nil:
		return "an answer from the read hook", nil
	case isFulfilled(r.state) && !o.refusesCallback:
		return "", nil
	case r.onlyWarns() && r.waitedInVain.Load() && time.Since(r.started) > secondChance:
		return "", nil
	}
	if r.hasJob && !isFulfilled(r.state) && (!o.refusesCallback || r.gap == longestGap) && time.Now().After(r.nextJob) {
		r.nextJob = time.Now().Add(longestGap)
		r.remark("the polling job runs")
		// A job that fails may work the next time.
		r.hasJob = result.KindOf(r.Do(ctx, o, Reconcile{})) != result.KindSkip
		o.polled = r.hasJob
	}
	return "the recovery", nil
}

func (r *recovery) onlyWarns() bool { return r.state.Status == shop.Paid || r.order.refusesCallback }

func (r *recovery) remark(text string) {
	if r.order.watch != nil {
		r.order.watch.Remark(true, text)
	}
}

// retry sends the callback again if it has had no 2xx, and its time has come.
func (r *recovery) retry(ctx context.Context) (err error) {
	o := r.order
	o.refusesCallback, err = r.isRefused(ctx)
	if err != nil || !o.refusesCallback || time.Now().Before(r.nextTry) {
		return err
	}
	r.remark("the provider retries")
	switch {
	case !o.Held(model.TargetCallbacks):
		err = r.retryNow(ctx, o)
	case o.watch != nil:
		_, err = collect(o, r.launch(ctx, o, ByCallback, true))
	default:
		err = r.Do(ctx, o, SendCallback{Label: "the provider's retry"})
	}
	if err != nil {
		return err
	}
	r.gap = min(max(2*r.gap, firstGap), longestGap)
	r.nextTry = time.Now().Add(r.gap)
	o.refusesCallback, err = r.isRefused(ctx)
	return err
}

// isRefused asks whoever delivers the order's callback: the sandbox, or while that is held the harness.
func (r *recovery) isRefused(ctx context.Context) (bool, error) {
	o := r.order
	if o.Held(model.TargetCallbacks) {
		return len(o.Answers) == 0 || !httpclient.Acknowledged(o.Answers[len(o.Answers)-1]), nil
	}
	payment, err := r.AwaitCallbacks(ctx, o)
	return !isDelivered(payment), err
}

// CheckNotLost judges an order that has had its time to Recover.
func (d *Driver) CheckNotLost(o *Order, state shop.State) error {
	switch {
	case isFulfilled(state):
		return nil
	case state.Status == shop.Paid:
		return result.Warn("order %s is paid, but was never fulfilled, so somebody has to notice that", o.ID)
	case o.refusesCallback:
		return result.Warn("order %s is still %s, and the shop still turns the callback away; "+
			"a later retry may get through, as when a lock has to expire first", o.ID, state.Status)
	case o.polled:
		return result.Fail("order %s is lost: the shop acknowledged the callback, its polling job ran, and the order is still %s",
			o.ID, state.Status)
	}
	return result.Fail("order %s is lost: the shop acknowledged the callback, so it never comes again, and the order is still %s; "+
		"if a job or an expiring lease would pay it later, add the reconcile hook or raise --timeout", o.ID, state.Status)
}

// Crashed reports whether a cut or a kill may have struck the order's work.
func (o *Order) Crashed() bool { return o.crashed }
