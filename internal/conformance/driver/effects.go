package driver

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"paysandbox/internal/conformance/outbound"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/services"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/wait"
)

// effect is one kind of thing that the shop did for an order.
type effect struct {
	count int64
	// sent are the mails or the requests. A count from the read hook has none.
	sent []outbound.Sent
}

func (e effect) is(kind outbound.Kind) bool { return len(e.sent) > 0 && e.sent[0].Kind == kind }

// effects are an order's, by a name that is the same for every order.
type effects map[string]effect

func (d *Driver) effectsOf(o *Order, state shop.State) effects {
	all := effects{}
	for name, count := range state.Effects {
		all[shop.EffectPrefix+name] = effect{count: count}
	}
	for _, sent := range d.Env.Services.Board.SentAbout(o.names()) {
		e := all[sent.Name]
		all[sent.Name] = effect{count: e.count + 1, sent: append(e.sent, sent)}
	}
	return all
}

// cover reports whether everything has happened at least as often as in want.
func (all effects) cover(want effects) bool {
	for name, e := range want {
		if all[name].count < e.count {
			return false
		}
	}
	return true
}

// Baseline is what the shop does for a cleanly paid order, and for one that is not yet paid.
type Baseline struct {
	paid, unpaid effects
	// callbacks counts what the provider had to tell about the paid order.
	callbacks int
	// requests has each of the paid order's HTTP requests, masked.
	requests map[string]bool
}

// OnPayment names the effects that the payment brought about.
func (b Baseline) OnPayment() []string {
	names := slices.Sorted(maps.Keys(b.paid))
	return slices.DeleteFunc(names, func(name string) bool { return b.paid[name].count <= b.unpaid[name].count })
}

// From names those of OnPayment that went to one service.
func (b Baseline) From(s *services.Service) []string {
	return slices.DeleteFunc(b.OnPayment(), func(name string) bool { return !strings.HasPrefix(name, s.Name+": ") })
}

// Baseline measures two orders, once in a run. It is empty if the shop shows no effects.
func (d *Driver) Baseline(ctx context.Context) (Baseline, error) {
	set := d.Env.Services
	showsNone := !d.Env.reportsEffects.Load() && len(set.Of(services.Relay)) == len(set.All)
	if showsNone || d.Options.Blocked || d.PayCanary != nil {
		return Baseline{}, nil
	}
	return d.Env.baseline.get(ctx, func() (Baseline, error) {
		baseline, err := d.measure(ctx)
		return baseline, aboutCleanOrder(err)
	})
}

func (d *Driver) measure(ctx context.Context) (Baseline, error) {
	unpaid, paid := d.newCanaryOrder(), d.newCanaryOrder()
	for _, o := range []*Order{unpaid, paid} {
		if err := d.Do(ctx, o, Place{}, Pay{HoldCallback: true}); err != nil {
			return Baseline{}, err
		}
	}
	sent := time.Now()
	if err := d.Do(ctx, paid, SendCallback{}, AwaitPaid{}); err != nil {
		return Baseline{}, err
	}
	payment, err := d.PaymentOf(ctx, paid)
	if err != nil {
		return Baseline{}, err
	}

	b := Baseline{callbacks: len(payment.Callbacks), requests: map[string]bool{}}
	changed := time.Now()
	_, err = wait.Briefly(ctx, 2*d.Env.Limits.Timeout, func() (bool, error) {
		unpaidState, err := d.Read(ctx, unpaid)
		if err != nil {
			return false, err
		}
		if unpaidState.Status != shop.Pending {
			// The shop polls by itself. An order that nobody has paid has to do instead.
			unpaid = d.newCanaryOrder()
			changed = time.Now()
			return false, d.Do(ctx, unpaid, Place{})
		}
		paidState, err := d.Read(ctx, paid)
		earlier := b
		b.paid, b.unpaid = d.effectsOf(paid, paidState), d.effectsOf(unpaid, unpaidState)
		if !earlier.paid.cover(b.paid) || !earlier.unpaid.cover(b.unpaid) {
			changed = time.Now()
		}
		isSteady := time.Since(changed) > max(d.Env.Limits.Watch, changed.Sub(sent))
		return isSteady && time.Since(sent) > d.timeForMore(b), err
	})
	for _, e := range b.paid {
		for _, request := range e.sent {
			b.requests[masked(paid, request)] = true
		}
	}
	return b, err
}

// timeForMore says how long to wait for effects that have not shown up. Mail often
// comes from a slower queue. A count or an HTTP service may be for something else.
func (d *Driver) timeForMore(b Baseline) time.Duration {
	var patience time.Duration
	for _, s := range d.Env.Services.All {
		switch {
		case s.Type == services.Relay || len(b.From(s)) > 0:
		case s.Type == services.SMTP:
			return d.Env.Limits.Timeout
		default:
			patience = d.Env.Limits.Timeout / 3
		}
	}
	for _, e := range b.paid {
		if e.count == 0 {
			patience = d.Env.Limits.Timeout / 3
		}
	}
	return patience
}

func masked(o *Order, request outbound.Sent) string {
	return request.Name + o.names().Mask(request.Content)
}

// awaitEffects waits until an order has had the effects in want. It gives no
// verdict: one that never comes only uses up the time.
func (d *Driver) awaitEffects(ctx context.Context, o *Order, want effects) error {
	if len(want) == 0 {
		return nil
	}
	_, err := wait.Briefly(ctx, d.Env.Limits.Timeout, func() (bool, error) {
		state, err := d.Read(ctx, o)
		return d.effectsOf(o, state).cover(want), err
	})
	return err
}

// CheckRepeats gives Fail if the shop did anything for the order more often than for the clean one.
func (d *Driver) CheckRepeats(ctx context.Context, o *Order, state shop.State) error {
	baseline, err := d.Baseline(ctx)
	if err != nil || len(baseline.paid) == 0 || o.Kind != KindOnline {
		return err
	}
	var warning error
	seen := d.effectsOf(o, state)
	for _, name := range slices.Sorted(maps.Keys(seen)) {
		e, clean := seen[name], baseline.paid[name].count
		switch {
		case e.count <= max(clean, 1):
			continue
		case clean == 0 && len(e.sent) > 0:
			continue // such as an alert to the staff about each duplicate
		case o.crashed && len(e.sent) > 0:
			// After a crash, no shop can send exactly once. But a receiver can spot an exact repeat.
			if e.is(outbound.Request) && int64(len(versions(e.sent))) > clean {
				warning = result.Warn("for order %s the shop sent %s again with a new body or idempotency key, "+
					"so the receiver cannot tell that it is a repeat", o.ID, name)
			}
			continue
		}
		news, err := d.extraNews(ctx, o, baseline)
		if err != nil {
			return err
		}
		if e.count > max(clean, 1)*(1+news) {
			return tooOften(name, e, clean, fmt.Sprintf("order %s", o.ID), "a cleanly paid order")
		}
	}
	return warning
}

// versions gives the different requests among several.
func versions(requests []outbound.Sent) []string {
	var all []string
	for _, request := range requests {
		all = append(all, request.RepeatKey)
		if request.RepeatKey == "" {
			all[len(all)-1] = request.Text + request.Content
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// extraNews counts the states that the order went through and the clean one did not.
// A shop may send the same "your order has changed" for each.
func (d *Driver) extraNews(ctx context.Context, o *Order, baseline Baseline) (int64, error) {
	payment, err := d.PaymentOf(ctx, o)
	return int64(max(0, len(payment.Callbacks)-baseline.callbacks) + len(o.payments) - 1), err
}

// CheckNoPaidEffects looks at an order that is not paid for what only a paid one should get.
func (d *Driver) CheckNoPaidEffects(ctx context.Context, o *Order) error {
	baseline, err := d.Baseline(ctx)
	if err != nil || len(baseline.OnPayment()) == 0 || o.ID == "" {
		return err
	}
	state, err := d.Read(ctx, o)
	if err != nil {
		return err
	}
	var warning error
	seen := d.effectsOf(o, state)
	asForPaid := func(request outbound.Sent) bool { return baseline.requests[masked(o, request)] }
	for _, name := range baseline.OnPayment() {
		e, usual := seen[name], baseline.unpaid[name].count
		switch {
		case e.count <= usual || usual > 0 && len(e.sent) > 0:
		case e.is(outbound.Mail):
			// Its subject may be the same for good news and for bad.
			warning = result.Warn("order %s is %s, but got the mail of a paid order: %s", o.ID, state.Status, e.sent[0].Text)
		case len(e.sent) == 0 || slices.ContainsFunc(e.sent, asForPaid):
			return tooOften(name, e, usual, fmt.Sprintf("order %s, which is %s,", o.ID, state.Status), "another unpaid order")
		}
	}
	return warning
}

func tooOften(name string, e effect, usual int64, order, other string) error {
	what := fmt.Sprintf("%s has %s = %d", order, name, e.count)
	if e.is(outbound.Mail) {
		what = fmt.Sprintf("%s got %d of the mail %s", order, e.count, e.sent[0].Text)
	} else if e.is(outbound.Request) {
		what = fmt.Sprintf("%s led to %d of %s at %s", order, e.count, e.sent[0].Text, e.sent[0].Service)
	}
	return result.Fail("%s, and %s has %d", what, other, usual)
}
