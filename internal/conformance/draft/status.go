package draft

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/providers/inbank"
	"paysandbox/internal/conformance/providers/lacent"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/wait"
)

// A shop that ships from a queue gets this long to do so after the order is paid.
const shippingTime = 1500 * time.Millisecond

// fate is something other than being paid that happens to an order.
type fate struct {
	name   string
	means  shop.Status
	action driver.Action
	order  *trial
}

// fates come in the order in which they get to explain a word.
func fates(provider string) []*fate {
	all := []*fate{
		{name: "declined", means: shop.Failed, action: driver.Checkout{Outcome: model.OutcomeDecline}},
		{name: "cancelled", means: shop.Failed, action: driver.Checkout{Outcome: driver.OutcomeCancel}},
	}
	if action, ok := map[string]driver.Action{"lacent": lacent.Pend{}, "inbank": inbank.Sign{}}[provider]; ok {
		all = append(all, &fate{name: "undecided", means: shop.Pending, action: action})
	}
	return all
}

// learnReading takes orders to each of their ends, and finds the page and the place that tell them apart.
func (d *drafter) learnReading(ctx context.Context, pages []orderPage) error {
	const advice = "Delete the file, record again, and after paying open the order in the shop's admin pages, logging in on the way. " +
		"Or write the read hook by hand."
	if len(pages) == 0 {
		d.needs("read", "The recording has no page that could be opened for a new order. %s", advice)
		return nil
	}
	all := fates(d.driver.Env.Profile.Name)
	// The paid order is the last, so that a page which only shows the newest order gives itself away.
	orders := make([]*trial, len(all)+2)
	for i := range orders {
		var err error
		orders[i], err = d.try(ctx, d.start.steps)
		if err != nil {
			d.needs("read", "The status could not be learnt, because the shop took no more orders: %v.", err)
			return nil
		}
	}
	untouched, paid := orders[0], orders[len(orders)-1]
	watched := d.watch(ctx, pages, paid)
	if len(watched) == 0 {
		d.needs("read", "A new order could not be opened at %s, perhaps because the checkout does not show the order's number. "+
			"Recording the same page again will not help; write the read hook by hand.", pathsOf(pages))
		return nil
	}
	for i, f := range all {
		if d.driver.Do(ctx, orders[i+1].Order, f.action) == nil {
			f.order = orders[i+1]
			d.comeBack(ctx, f.order)
		}
	}
	if err := d.pay(ctx, paid); err != nil {
		d.needs("read", "The status could not be learnt, because no order could be paid: %v. Run conformance check to see why.", err)
		return nil
	}
	look := func(limit time.Duration, enough func(*reading) bool) error {
		_, err := wait.Briefly(ctx, limit, func() (bool, error) {
			d.read = d.bestReading(ctx, watched, paid, untouched, all)
			return d.read != nil && enough(d.read), nil
		})
		return err
	}
	if err := look(d.driver.Env.Limits.Timeout, func(*reading) bool { return true }); err != nil {
		return err
	}
	if d.read == nil {
		d.needs("read", "Nothing on %s changed when an order was paid. %s", pathsOf(pages), cmp.Or(d.callbackTrouble(ctx, paid), advice))
		return nil
	}
	if len(d.read.counts) == 0 {
		if err := look(shippingTime, func(r *reading) bool { return len(r.counts) > 0 }); err != nil || d.read == nil {
			d.needs("read", "The order's page changed back after it was paid. %s", advice)
			return err
		}
	}
	return nil
}

// callbackTrouble says why the shop may not know of a payment, or gives "".
func (d *drafter) callbackTrouble(ctx context.Context, t *trial) string {
	const again = " Mend that, delete the file, and run init again."
	payment, err := d.driver.PaymentOf(ctx, t.Order)
	if err != nil || len(payment.Callbacks) == 0 {
		return "The sandbox sent no callback." + again
	}
	for _, callback := range payment.Callbacks {
		if callback.Status != model.CallbackDelivered {
			return fmt.Sprintf("The callback to %s is %s, and not delivered; the sandbox's dashboard shows why.%s", callback.URL, callback.Status, again)
		}
	}
	return ""
}

func pathsOf(pages []orderPage) string {
	var paths []string
	for _, p := range pages[:min(len(pages), 4)] {
		paths = append(paths, p.step.Path)
	}
	return strings.Join(paths, " or ")
}

// watch loads each page twice before the order is paid, to see what changes anyway.
func (d *drafter) watch(ctx context.Context, pages []orderPage, t *trial) []comparison {
	var watched []comparison
	for _, page := range pages {
		calls := d.callsAbout(ctx, t)
		before, ok := d.open(ctx, page, t)
		again, okAgain := d.open(ctx, page, t)
		if ok && okAgain {
			watched = append(watched, comparison{orderPage: page, before: readAnswer(before), again: again, asks: d.callsAbout(ctx, t) > calls})
		}
	}
	return watched
}

func (d *drafter) callsAbout(ctx context.Context, t *trial) int {
	payment, _ := d.driver.PaymentOf(ctx, t.Order) // a link that nobody has opened has no payment
	return len(slices.DeleteFunc(payment.Timeline, func(e model.Event) bool { return e.Kind != model.EventRequest }))
}

// comeBack gives the shop every chance to hear of an order. Whether it should need
// the shopper's return is for the suite to judge, so no failure counts here.
func (d *drafter) comeBack(ctx context.Context, t *trial) {
	if t.Payment != "" {
		_, _ = d.driver.AwaitCallbacks(ctx, t.Order)
	}
	_ = d.driver.Do(ctx, t.Order, driver.Return{})
}

func (d *drafter) pay(ctx context.Context, t *trial) error {
	env := d.driver.Env
	if err := d.driver.Do(ctx, t.Order, driver.Checkout{Outcome: model.OutcomeAccept}); err != nil {
		return err
	}
	err := d.driver.Do(ctx, t.Order, driver.FinishPayment{})
	if err != nil && env.Profile.NeedsApproval {
		env.Offers.Approval = shop.ApprovalPortal
		d.Shop["approval"] = shop.ApprovalPortal
		d.suggests("shop", "The shop did not approve the contract by itself, so the file says that staff do so in Inbank's portal. "+
			"If they press a button in the shop, replace approval by an approve hook.")
		err = d.driver.Do(ctx, t.Order, driver.FinishPayment{})
	}
	if err == nil {
		d.comeBack(ctx, t)
	}
	return err
}

// bestReading gives nil if no page shows the paid order differently.
func (d *drafter) bestReading(ctx context.Context, watched []comparison, paid, untouched *trial, all []*fate) *reading {
	var best *reading
	for _, c := range watched {
		after, ok := d.open(ctx, c.orderPage, paid)
		other, okOther := d.open(ctx, c.orderPage, untouched)
		if !ok || !okOther {
			continue
		}
		c.paid, c.untouched = readAnswer(after), other
		for _, f := range all {
			if f.order == nil {
				continue
			}
			if page, ok := d.open(ctx, c.orderPage, f.order); ok {
				c.others = append(c.others, outcome{f, page})
			}
		}
		if r := c.reading(); r != nil && (best == nil || r.score > best.score) {
			best = r
		}
	}
	return best
}

func (d *drafter) reportReading() {
	r := d.read
	var words []string
	for _, w := range r.words {
		words = append(words, fmt.Sprintf("%q is %s", w.text, w.means))
	}
	d.found("status", "on %s, %s", d.rename(r.step.Path), strings.Join(words, ", "))
	if r.asks {
		d.suggests("read", "Opening this page makes the shop ask the provider, which hides lost callbacks. Read a page that shows only the shop's own records.")
	}
	for _, name := range r.paidAlike {
		d.suggests("statuses", "The %s order looked like the paid one. That is either a bug, which the suite will report, or the wrong place for the status.", name)
	}
	if source, ok := r.counts["fulfilments"]; ok {
		d.found("fulfilments", "%s went from 0 to 1", source.CSS+source.JSON)
		return
	}
	hint := ""
	if r.unnamedCount != nil {
		hint = fmt.Sprintf(" If %s is such a count, use that.", sourceText(*r.unnamedCount))
	}
	d.suggests("read", "The page shows no count of shipments, so the suite cannot tell once from twice. "+
		"Extract fulfilments from a page, a log or the database.%s", hint)
}
