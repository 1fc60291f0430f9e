// Package preflight follows one honest purchase through each hook and each
// direction of the wiring, and says where it gets stuck.
package preflight

import (
	"context"
	"fmt"
	"slices"

	"paysandbox/internal/conformance/catalog"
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
}

// part is one thing to try. It gives what it saw. A scene.Unchecked is a Note,
// and any other error says what is missing.
type part struct {
	what    string
	applies bool
	try     func(context.Context) (string, error)
}

// purchase is the order that is followed.
type purchase struct {
	*driver.World
	order *driver.Order
	// callbackURL is where the sandbox sent its callback.
	callbackURL string
}

// Provider tries one provider's wiring.
func Provider(ctx context.Context, stage *driver.Stage) Report {
	// As for the first scenarios, no control order is paid to explain a wait.
	w := driver.NewWorld(stage, catalog.Scenario{Scenario: result.Scenario{Tags: []string{"@" + catalog.TagFirst}}})
	p := &purchase{World: w, order: w.NewOrder()}
	w.Orders = append(w.Orders, p.order)
	has := func(trait string) bool { return stage.Lacking(trait) == "" }
	offers := func(provider, action string) bool { return stage.Profile.Name == provider && stage.Can.Can(action) }

	report := Report{Title: stage.Profile.Title}
	paid := report.add(ctx, true,
		part{"account", true, p.prepare},
		part{"start hook", true, p.start},
		part{"shop to sandbox", true, p.link},
		part{"read hook", true, p.read},
		part{"hosted pages", true, p.pages},
		part{"sandbox to shop", true, p.callback},
		part{"approval", stage.Profile.Name == "inbank", p.approval},
		part{"order paid", true, p.paid},
	)
	for _, extra := range []part{
		{"harness to shop", true, p.reach},
		{"return to shop", has(driver.TraitReturn), p.comeBack},
		{"reconcile hook", offers("inbank", shop.ActionReconcile), p.reconcile},
		{"refund hook", offers("lacent", shop.ActionRefund), p.refund},
		{"barcode order", offers("lacent", shop.ActionBarcode), p.barcode},
	} {
		report.add(ctx, paid, extra)
	}
	// A shop that sells only subscriptions has paid no order, and lacks nothing.
	wired := paid || !slices.ContainsFunc(report.Lines, func(l Line) bool { return l.Outcome == Missing })
	report.add(ctx, wired, part{"subscription order", offers("linkpay", shop.ActionSubscription), p.subscription})
	if _, err := w.Close(ctx); err != nil {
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
			case driver.KindOf(err) == driver.KindUnchecked:
				line.Outcome, line.Detail = Note, err.Error()
			case driver.KindOf(err) == driver.KindSkip:
				line.Outcome, line.Detail, ready = Note, err.Error(), false
			default:
				line.Outcome, line.Detail, ready = Missing, err.Error(), false
			}
		}
		r.Lines = append(r.Lines, line)
	}
	return ready
}

func (p *purchase) prepare(ctx context.Context) (string, error) {
	if err := p.Begin(ctx); err != nil {
		return "", err
	}
	return fmt.Sprintf("%q", p.Account.Name), p.Provider.Prepare(ctx, p.Stage)
}
