package linkpay

import (
	"slices"
	"strings"

	"paysandbox/internal/demo/shop/bugs"
	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// The bugs of subscriptions. Do not copy from this file.

// misreads returns a bug that handles each event that begins with prefix as the
// event named by as. If that is empty, the event is ignored.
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

// unsettledIsFinal ends the membership, and hears nothing more about one that has ended.
func (i *Integration) unsettledIsFinal() {
	i.misreads(eventUnsettled, eventCancelled)()
	isNew := i.isNewEvent
	i.isNewEvent = func(o *orders.Order, event flow.Message) bool {
		return o.Membership != orders.Ended && isNew(o, event)
	}
}

func (i *Integration) remembersLastCharge() {
	bugs.BeforeRecord(i.Flow, func(update *flow.Update) {
		credited := update.Order.Credited
		isEarlier := slices.Contains(credited, update.Payment) && credited[len(credited)-1] != update.Payment
		if isEarlier && update.Outcome == flow.Paid {
			bugs.ShipAgain(i.Flow, *update)
		}
	})
}

// dedupesBySubscription drops a renewal. The period that was booked is over by
// then, so access lapses.
func (i *Integration) dedupesBySubscription() {
	var charges, subscriptions bugs.Counter
	bugs.IgnoreUpdates(i.Flow, func(update flow.Update) bool {
		if update.Order.Kind != orders.Subscription || update.Outcome != flow.Paid {
			return false
		}
		if charges.Add(update.Payment) > 1 {
			return true
		}
		if subscriptions.Add(update.Order.ID) == 1 {
			return false
		}
		bugs.SlowDatabase() // lets an activation in another worker be recorded first
		i.Orders.Update(update.Order.ID, func(o *orders.Order) {
			if o.Access() {
				o.Membership = ""
				o.Note("No renewal was booked, so the membership lapsed.")
			}
		})
		return true
	})
}

func (i *Integration) shipsFailedRenewal() {
	bugs.BeforeRecord(i.Flow, func(update *flow.Update) {
		if update.Outcome == flow.Declined && update.Order.Access() {
			update.Outcome = flow.Paid
		}
	})
}

func (i *Integration) chargeReopens() {
	bugs.BeforeRecord(i.Flow, func(update *flow.Update) {
		if update.Outcome == flow.Paid && update.Order.Membership == orders.Ended {
			i.Orders.Update(update.Order.ID, func(o *orders.Order) { o.Membership = orders.Active })
		}
	})
}
