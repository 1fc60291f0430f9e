package driver

import (
	"context"
	"fmt"
	"slices"
	"time"

	"paysandbox/internal/conformance/outbound"
	"paysandbox/internal/conformance/services"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/wait"
)

// Trigger is one of the ways in which a shop learns of a payment.
type Trigger int

// The job is the shop's own, which polls the provider.
const (
	ByCallback Trigger = iota
	ByReturn
	ByJob
	triggerCount
)

func (t Trigger) String() string {
	return [...]string{"the callback", "the return", "the polling job"}[t]
}

const (
	// idlePeriod is how long the harness listens for a queue's polling.
	idlePeriod = 500 * time.Millisecond
	// A shop that has made no new call for this long has come to the end of a piece of work.
	lull = 50 * time.Millisecond
	// The harness's own reads hide a few of the shop's, so they are kept rare.
	readInterval = 100 * time.Millisecond
	// A queue's delay varies, so it is measured on more orders.
	samples, queueSamples = 2, 4
)

// Rehearsal is how the shop handles a trigger when nothing is in its way.
type Rehearsal struct {
	Steps []outbound.Step
	// Pays is false if the trigger alone does not get an order paid.
	Pays bool
	// answer is how long the shop takes to answer.
	answer time.Duration
	// lag is the longest that it has taken to finish, or zero if it finishes before it answers.
	lag time.Duration
}

// Rehearse pays clean orders by a trigger, once in a run. With a relay, the shop
// must have nothing else to do meanwhile.
func (d *Driver) Rehearse(ctx context.Context, trigger Trigger) (Rehearsal, error) {
	if d.Options.Blocked {
		return Rehearsal{}, fmt.Errorf("%w, so there are no steps to try", ErrBlocked)
	}
	patience := d.Env.Limits.Patience()
	if trigger != ByCallback {
		// A shop may well do nothing on these, so it gets little more time than for a callback.
		callback, err := d.Rehearse(ctx, ByCallback)
		if err != nil {
			return Rehearsal{}, err
		}
		patience = 2 * callback.lag
	}
	return d.Env.rehearsals[trigger].get(ctx, func() (Rehearsal, error) {
		rehearsal, err := d.rehearse(ctx, trigger, patience)
		return rehearsal, aboutCleanOrder(err)
	})
}

func (d *Driver) rehearse(ctx context.Context, trigger Trigger, patience time.Duration) (Rehearsal, error) {
	if len(d.Env.Services.Of(services.Relay)) > 0 {
		d.Env.Services.Board.LearnIdle(ctx, idlePeriod)
	}
	var all Rehearsal
	var orders [][]outbound.Step
	for {
		one, err := d.sample(ctx, trigger, patience)
		if err != nil {
			return all, err
		}
		orders = append(orders, one.Steps)
		all = Rehearsal{Pays: one.Pays, answer: max(all.answer, one.answer), lag: max(all.lag, one.lag)}
		// Calls to the provider alone are the same each time.
		isEnough := len(d.Env.Services.All) == 0 || len(orders) == queueSamples || len(orders) == samples && all.lag == 0
		if isEnough || !all.Pays {
			all.Steps = outbound.Usual(orders)
			return all, nil
		}
	}
}

// ReadyToPay takes a new order to where the provider has the money and the shop
// has not been told. What the checkout set off, such as a mail, has happened too.
type ReadyToPay struct{}

// Do implements Action.
func (ReadyToPay) Do(ctx context.Context, d *Driver, o *Order) error {
	if err := d.Do(ctx, o, Place{}, Pay{HoldCallback: true}); err != nil {
		return err
	}
	baseline, err := d.Baseline(ctx)
	if err != nil {
		return err
	}
	return d.awaitEffects(ctx, o, baseline.unpaid)
}

func (d *Driver) sample(ctx context.Context, trigger Trigger, patience time.Duration) (Rehearsal, error) {
	o := d.newCanaryOrder()
	if err := d.Do(ctx, o, ReadyToPay{}); err != nil {
		return Rehearsal{}, err
	}
	stop, err := d.watch(ctx, o, nil)
	if err != nil {
		return Rehearsal{}, err
	}
	defer stop()
	sent := time.Now()
	message := d.launch(ctx, o, trigger, false)
	if err := d.land(ctx, o, message); err != nil {
		return Rehearsal{}, err
	}
	r := Rehearsal{answer: time.Since(sent)}

	for reads := 0; ; reads++ {
		if err := d.awaitLull(ctx, o); err != nil {
			return r, err
		}
		calls := slices.DeleteFunc(o.watch.Events(), func(e outbound.Event) bool { return e.IsRemark })
		state, finished, err := d.isFinished(ctx, o)
		if err != nil {
			return r, err
		}
		if !finished && time.Since(sent) < patience {
			if err := wait.Pause(ctx, readInterval); err != nil {
				return r, err
			}
			continue
		}
		r.Pays = state.Status == shop.Paid
		if !r.Pays && trigger == ByCallback {
			return r, d.GiveUp(ctx, o, fmt.Sprintf("order %s is still %s instead of paid", o.ID, state.Status))
		}
		if reads > 0 && r.Pays {
			r.lag = time.Since(sent)
			calls = slices.DeleteFunc(o.watch.Events(), func(e outbound.Event) bool { return e.IsRemark })
		}
		for _, call := range calls {
			r.Steps = append(r.Steps, call.Step)
			if after := call.At.Sub(sent); after > r.answer {
				r.lag = max(r.lag, after)
			}
		}
		return r, nil
	}
}

// isFinished reports whether the shop has done for an order all that it did for the clean one.
func (d *Driver) isFinished(ctx context.Context, o *Order) (shop.State, bool, error) {
	baseline, err := d.Baseline(ctx)
	if err != nil {
		return shop.State{}, false, err
	}
	state, err := d.Read(ctx, o)
	return state, isFulfilled(state) && d.effectsOf(o, state).cover(baseline.paid), err
}

func isFulfilled(state shop.State) bool {
	return state.Status == shop.Paid && (state.Fulfilments == nil || *state.Fulfilments > 0)
}

// awaitLull waits until the shop has stopped making calls about a watched order.
func (d *Driver) awaitLull(ctx context.Context, o *Order) error {
	if len(d.Env.Services.All) == 0 {
		return nil
	}
	start := time.Now()
	return poll(ctx, start.Add(d.Env.Limits.Timeout), func() bool {
		return min(time.Since(start), time.Since(o.watch.Activity().Latest)) > lull
	})
}

// poll waits for something that costs the shop nothing to look at, or until a deadline.
func poll(ctx context.Context, deadline time.Time, done func() bool) error {
	const interval = 3 * time.Millisecond
	for !done() && time.Now().Before(deadline) {
		if err := wait.Pause(ctx, interval); err != nil {
			return err
		}
	}
	return nil
}
