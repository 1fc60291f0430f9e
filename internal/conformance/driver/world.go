package driver

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
)

// More orders at once would only queue up in a small shop.
const ordersAtOnce = 4

// World is the state of one scenario.
type World struct {
	*Stage
	Scenario catalog.Scenario
	Trace    *httpclient.Trace
	Started  time.Time
	// Orders are what "the order" means in a step; a race has several.
	Orders []*Order
	// Settled is set once the orders have been watched for long enough, and
	// cleared by every step that is not a Then.
	Settled bool
	// Control, if set, takes a control order through another channel than a
	// payment's. It must Announce something, and gives how long the shop took.
	Control func(context.Context, *Order) (time.Duration, error)

	mu     sync.Mutex
	placed []*Order // the control orders too
	rules  []model.Rule
	// returned is set once a browser return has been sent, so that a control
	// order uses that channel too.
	returned bool
}

// NewWorld makes the World of a scenario.
func NewWorld(stage *Stage, scenario catalog.Scenario) *World {
	return &World{Stage: stage, Scenario: scenario, Trace: &httpclient.Trace{}, Started: time.Now()}
}

// Each runs do for every order, a few at a time, and gives the first error.
func (w *World) Each(ctx context.Context, do func(context.Context, *Order) error) error {
	if len(w.Orders) == 0 {
		return fmt.Errorf("there is no order yet; start the scenario with %q", "Given an order")
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(ordersAtOnce)
	for _, o := range w.Orders {
		group.Go(func() error { return do(ctx, o) })
	}
	return group.Wait()
}

// AddRule sets a rule for an order, or with a nil order for the whole account.
// It is removed when the scenario ends.
func (w *World) AddRule(ctx context.Context, o *Order, rule model.Rule) (model.Rule, error) {
	rule.Account, rule.Provider = w.Account.Name, w.Profile.Name
	switch {
	case o == nil:
	case o.Scope != "":
		rule.Reference = o.Scope
	case o.Payment != "":
		rule.Payment = o.Payment
	default:
		return rule, fmt.Errorf("order %s has no payment to set a %s on", o.ID, rule.Kind)
	}
	// A rule that was set but never heard of could not be removed.
	steady, cancel := Outlast(ctx)
	defer cancel()
	added, err := w.Sandbox.AddRule(steady, rule)
	if err != nil {
		return rule, fmt.Errorf("setting a %s in the sandbox: %w", rule.Kind, err)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.rules = append(w.rules, added)
	return added, nil
}

// RemoveRule removes a rule before the scenario ends.
func (w *World) RemoveRule(ctx context.Context, rule model.Rule) error {
	if err := w.Sandbox.RemoveRule(ctx, rule); err != nil {
		return err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.rules = slices.DeleteFunc(w.rules, func(r model.Rule) bool { return r.Kind == rule.Kind && r.ID == rule.ID })
	return nil
}

// Disturbs reports whether one of the scenario's rules is for the whole account.
func (w *World) Disturbs() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.ContainsFunc(w.rules, func(r model.Rule) bool { return r.Payment == "" && r.Reference == "" })
}

// Hold holds something of an order's, unless it is held already.
func (w *World) Hold(ctx context.Context, o *Order, target string) error {
	if o.Held(target) {
		return nil
	}
	rule, err := w.AddRule(ctx, o, model.Rule{Kind: model.RuleHold, Target: target})
	if err == nil {
		o.holds[target] = rule
	}
	return err
}

// Release ends a Hold, if there is one.
func (w *World) Release(ctx context.Context, o *Order, target string) error {
	rule, held := o.holds[target]
	if !held {
		return nil
	}
	delete(o.holds, target)
	return w.RemoveRule(ctx, rule)
}

// Act runs a sandbox action on the order's payment.
func (w *World) Act(ctx context.Context, o *Order, action string, params any) error {
	if _, err := w.Sandbox.Act(ctx, o.Payment, action, params); err != nil {
		return fmt.Errorf("the sandbox's %q action on payment %s: %w", action, o.Payment, err)
	}
	return nil
}

const cleanupTime = 10 * time.Second

// Outlast gives a context for work that an interrupt must not cut off. Its time
// runs only from ctx's end, so that a busy sandbox does not spoil a verdict.
func Outlast(ctx context.Context) (context.Context, context.CancelFunc) {
	lasting, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() {
		_ = pause(lasting, cleanupTime)
		cancel()
	})
	return lasting, func() {
		stop()
		cancel()
	}
}

// Close gives the scenario's exchanges, and takes its rules and undelivered
// callbacks out of the sandbox, also after an interrupt.
func (w *World) Close(ctx context.Context) ([]result.Exchange, error) {
	ctx, cancel := Outlast(ctx)
	defer cancel()
	var first error
	keep := func(err error) {
		if first == nil {
			first = err
		}
	}
	for _, o := range w.placed {
		for _, id := range o.payments {
			if !o.control {
				payment, err := w.Sandbox.Payment(ctx, id)
				keep(err)
				w.traceTimeline(payment)
			}
			keep(w.Sandbox.DiscardCallbacks(ctx, id))
		}
	}
	for _, rule := range slices.Clone(w.rules) {
		keep(w.RemoveRule(ctx, rule))
	}
	return w.Trace.Exchanges(), first
}

// traceTimeline adds what passed between shop and provider.
func (w *World) traceTimeline(payment model.PaymentDetail) {
	for _, event := range payment.Timeline {
		if event.Exchange == nil {
			continue
		}
		e := result.Exchange{At: event.At.Add(-w.ClockOffset), Label: event.Summary, Exchange: *event.Exchange}
		switch event.Kind {
		case model.EventRequest:
			e.From, e.To = result.Shop, result.Provider
		case model.EventCallback:
			// An attempt is recorded when it ends, after the calls that it caused.
			e.From, e.To, e.At = result.Provider, result.Shop, e.At.Add(-time.Duration(e.Millis*float64(time.Millisecond)))
		default:
			continue
		}
		w.Trace.Add(e)
	}
}

// TraceRequest adds a call that is on none of the scenario's timelines.
func (w *World) TraceRequest(r model.Request) {
	label := strings.TrimSpace(r.Operation + " " + r.Cause)
	w.Trace.Add(result.Exchange{At: r.At, From: result.Shop, To: result.Provider, Label: label, Exchange: r.Exchange})
}
