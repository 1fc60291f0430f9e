// Package driver takes orders through a shop and a provider. Its actions are
// values that a Gherkin step can run, and so can any other caller: it knows no
// steps, no scenarios and no tags.
package driver

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/wait"
)

// Action is one thing that happens to an order, such as Pay or Forge.
type Action interface {
	Do(ctx context.Context, d *Driver, o *Order) error
}

// Options change how a Driver judges an order that gets no further.
type Options struct {
	// Diagnosing is set while the harness finds out whether any order gets paid.
	// A canary order would only get stuck too, so the timeout alone decides.
	Diagnosing bool
	// ShutOutFails makes it a fault of its own if a login, a CSRF check or a
	// missing route keeps a callback from its handler. Otherwise the order is only stuck.
	ShutOutFails bool
	// Blocked is set once the shop is known to pay no order. Waits are then cut short.
	Blocked bool
	// Hasty gives the shop only as long as a canary order takes, instead of the timeout.
	// An order that is then stuck is a suspicion, and no verdict.
	Hasty bool
}

// Driver runs one sequence of actions. It collects the evidence, and remembers
// what Close has to take out of the sandbox.
type Driver struct {
	Env     *Env
	Options Options
	Trace   *httpclient.Trace
	Started time.Time
	// PayCanary, if set, replaces the ordinary canary order. It must send a
	// callback, and gives how long the shop took to act on it.
	PayCanary func(context.Context, *Order) (time.Duration, error)

	// SkipTimelines spares Close the reading of evidence that nobody will look at.
	SkipTimelines bool

	// logStart is where the request log stood at the start, or somewhat earlier.
	logStart uint64
	// accountRuleMark is where it stood when a rule was last set for the whole account.
	accountRuleMark atomic.Uint64

	mu     sync.Mutex
	orders []*Order // the canaries too
	rules  []model.Rule
	// returned is set once a return has been sent, so that a canary uses that channel too.
	returned bool
	// shopKilled is set from a KillShop until the StartShop.
	shopKilled bool

	blamed       atomic.Pointer[Order]
	waitedInVain atomic.Bool
}

// New makes a Driver. Close it when the actions are over.
func New(env *Env, options Options) *Driver {
	return &Driver{Env: env, Options: options, Trace: &httpclient.Trace{}, Started: time.Now(), logStart: env.Log.position()}
}

// Do runs actions on an order, up to the first that gives an error.
func (d *Driver) Do(ctx context.Context, o *Order, actions ...Action) error {
	for _, action := range actions {
		if err := action.Do(ctx, d, o); err != nil {
			return err
		}
	}
	return nil
}

// Close gives the evidence, and takes the driver's rules and undelivered
// callbacks out of the sandbox. It does so after an interrupt too.
func (d *Driver) Close(ctx context.Context) ([]result.Exchange, error) {
	var firstErr error
	if d.shopKilled && ctx.Err() == nil {
		firstErr = d.Do(ctx, nil, StartShop{})
	}
	ctx, cancel := wait.CleanupContext(ctx)
	defer cancel()
	for _, o := range d.orders {
		for _, id := range o.payments {
			if !o.isCanary && !o.tracedApart && !d.SkipTimelines {
				firstErr = cmp.Or(firstErr, d.traceTimeline(ctx, id))
			}
			firstErr = cmp.Or(firstErr, d.Env.Sandbox.DiscardCallbacks(ctx, id))
		}
	}
	for _, rule := range slices.Clone(d.rules) {
		firstErr = cmp.Or(firstErr, d.RemoveRule(ctx, rule))
	}
	return d.Trace.Exchanges(), firstErr
}

// traceTimeline adds what passed between the shop and the provider.
func (d *Driver) traceTimeline(ctx context.Context, id string) error {
	payment, err := d.Env.Sandbox.Payment(ctx, id)
	for _, event := range payment.Timeline {
		if event.Exchange == nil {
			continue
		}
		e := result.Exchange{At: event.At.Add(-d.Env.ClockOffset), Label: event.Summary, Exchange: *event.Exchange}
		switch event.Kind {
		case model.EventRequest:
			e.From, e.To = result.Shop, result.Provider
		case model.EventCallback:
			e.From, e.To = result.Provider, result.Shop
			// An attempt is recorded when it ends, which is after the calls that it caused.
			e.At = e.At.Add(-time.Duration(e.Millis * float64(time.Millisecond)))
		default:
			continue
		}
		d.Trace.Add(e)
	}
	return err
}

// TraceRequest adds to the evidence a call that is on no order's timeline.
func (d *Driver) TraceRequest(r model.Request) {
	label := strings.TrimSpace(r.Operation + " " + r.Cause)
	d.Trace.Add(result.Exchange{At: r.At, From: result.Shop, To: result.Provider, Label: label, Exchange: r.Exchange})
}
