// Package preflight follows one honest purchase through each hook and each
// direction of the wiring, and says where it gets stuck.
package preflight

import (
	"context"
	"fmt"
	"slices"
	"time"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

// Outcome is how one part of the wiring did.
type Outcome string

// A Note does not keep the suite from running.
const (
	OK      Outcome = "ok"
	Note    Outcome = "note"
	Missing Outcome = "MISSING"
	Untried Outcome = "untried"
)

// Line is about one hook, or one direction.
type Line struct {
	Outcome      Outcome
	What, Detail string
}

// Report is about one provider.
type Report struct {
	Title string
	Lines []Line
	// Paid is set if an order got paid.
	Paid bool
}

// part is one thing to try. It gives what it saw. A result.Unchecked is a Note,
// and any other error says what is missing.
type part struct {
	what    string
	applies bool
	try     func(context.Context) (string, error)
}

// purchase is the order that is followed.
type purchase struct {
	*driver.Driver
	order *driver.Order
	// callbackURL is where the sandbox sent its callback.
	callbackURL string
}

// Provider tries one provider's wiring.
func Provider(ctx context.Context, env *driver.Env) Report {
	p := &purchase{}
	offers := func(action string) bool {
		return slices.Contains(env.Profile.CheckedActions, action) && env.Offers.Can(action)
	}

	report := Report{Title: env.Profile.Title}
	paid := report.add(ctx, true,
		part{"account", true, func(ctx context.Context) (string, error) { return p.prepare(ctx, env) }},
		part{"start hook", true, p.start},
		part{"shop to sandbox", true, p.link},
		part{"amount", true, p.amount},
		part{"read hook", true, p.read},
		part{"hosted pages", true, p.pages},
		part{"sandbox to shop", true, p.callback},
		part{"approval", env.Profile.NeedsApproval, p.approval},
		part{"order paid", true, p.paid},
	)
	report.Paid = paid
	for _, extra := range []part{
		{"harness to shop", true, p.reach},
		{"return to shop", env.Has(driver.TraitReturn), p.comeBack},
		{"reconcile hook", offers(shop.ActionReconcile), p.reconcile},
		{"refund hook", offers(shop.ActionRefund), p.refund},
		{"barcode order", offers(shop.ActionBarcode), p.barcode},
	} {
		report.add(ctx, paid, extra)
	}
	// A shop that sells only subscriptions has paid no order, and lacks nothing.
	wired := paid || !slices.ContainsFunc(report.Lines, func(l Line) bool { return l.Outcome == Missing })
	report.add(ctx, wired, part{"subscription order", offers(shop.ActionSubscription), p.subscription})
	if _, err := p.Close(ctx); err != nil {
		report.Lines = append(report.Lines, Line{Note, "clearing up", err.Error()})
	}
	return report
}

// add tries parts that each need the one before, and reports whether all worked.
func (r *Report) add(ctx context.Context, ready bool, parts ...part) bool {
	for _, p := range parts {
		if !p.applies {
			continue
		}
		line := Line{Outcome: Untried, What: p.what}
		if ready {
			seen, err := p.try(ctx)
			switch {
			case err == nil:
				line.Outcome, line.Detail = OK, seen
			case result.KindOf(err) == result.KindUnchecked:
				line.Outcome, line.Detail = Note, err.Error()
			case result.KindOf(err) == result.KindSkip:
				line.Outcome, line.Detail, ready = Note, err.Error(), false
			default:
				line.Outcome, line.Detail, ready = Missing, err.Error(), false
			}
		}
		r.Lines = append(r.Lines, line)
	}
	return ready
}

func (p *purchase) prepare(ctx context.Context, env *driver.Env) (string, error) {
	err := env.Prepare(ctx)
	p.Driver = driver.New(env, driver.Options{Diagnosing: true})
	p.order = p.NewOrder()
	// A 502 may come of the very wiring that is checked, so it is explained and not retried.
	p.order.ProviderFailed = func(context.Context, time.Time) bool { return true }
	return fmt.Sprintf("%q", env.Account.Name), err
}
