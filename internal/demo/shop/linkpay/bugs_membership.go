package linkpay

import (
	"context"
	"strings"

	"paysandbox/internal/demo/shop/bugs"
	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// The bugs of subscriptions. Do not copy from this file.

// misreads takes the events that begin with prefix for another, or for none.
func (i *Integration) misreads(prefix, as string) func() {
	return func() {
		apply := i.applyEvent
		i.applyEvent = func(o *orders.Order, event string) {
			if strings.HasPrefix(event, prefix) {
				event = as
			}
			apply(o, event)
		}
	}
}

// dedupesBySubscription drops a renewal. The period that was booked is over by
// then, so access lapses.
func (i *Integration) dedupesBySubscription() {
	var charges, subscriptions bugs.Tally
	bugs.OnRecord(i.Flow, func(ctx context.Context, news flow.News, record bugs.Record) (bool, error) {
		if news.Order.Kind != orders.Subscription || news.Outcome != flow.Paid {
			return record(ctx, news)
		}
		if charges.Add(news.Payment) > 1 {
			return false, flow.ErrIgnored
		}
		if subscriptions.Add(news.Order.ID) == 1 {
			return record(ctx, news)
		}
		bugs.SlowDatabase() // lets an activation in another worker land first
		i.Book.Update(news.Order.ID, func(o *orders.Order) {
			if o.Access() {
				o.Membership = ""
				o.Note("No renewal was booked, so the membership lapsed.")
			}
		})
		return false, flow.ErrIgnored
	})
}

func (i *Integration) shipsFailedRenewal() {
	bugs.OnRecord(i.Flow, func(ctx context.Context, news flow.News, record bugs.Record) (bool, error) {
		if news.Outcome == flow.Declined && news.Order.Access() {
			news.Outcome = flow.Paid
		}
		return record(ctx, news)
	})
}

func (i *Integration) chargeReopens() {
	bugs.OnRecord(i.Flow, func(ctx context.Context, news flow.News, record bugs.Record) (bool, error) {
		if news.Outcome == flow.Paid && news.Order.Membership == orders.Ended {
			i.Book.Update(news.Order.ID, func(o *orders.Order) { o.Membership = orders.Active })
		}
		return record(ctx, news)
	})
}
