package linkpay

import (
	"net/url"
	"slices"
	"strings"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

const (
	eventActivated      = "subscription_activated"
	eventUnsettled      = "subscription_unsettled"
	eventCreationFailed = "subscription_creation_failed"
	// eventCancelled begins the name of all three cancellations.
	eventCancelled = "subscription_cancelled"
)

// managePath is the sandbox's page on which a customer cancels. The guide names none.
const managePath = "/checkout/linkpay/"

func (i *Integration) recordEvent(update flow.Update) {
	i.Orders.Update(update.Order.ID, func(o *orders.Order) {
		if !i.isNewEvent(o, update.Message) {
			return
		}
		o.Note("Heard “%s” after the %s.", update.State, update.Message.Channel)
		i.applyEvent(o, update.State)
		if update.State == eventCreationFailed {
			return // it may be about a sign-up that was left for a later one
		}
		o.MembershipAt = update.Happened
		if id := update.Subscription; id != "" && !slices.Contains(o.Subscriptions, id) {
			o.Subscriptions = append(o.Subscriptions, id)
			o.ManageURL = i.publicURL + managePath + url.PathEscape(id)
		}
	})
}

// isNewEvent stops replays and late retries, since a subscription has no status
// API. A retry has a new nonce, so only its time shows that it is old.
func isNewEvent(o *orders.Order, event flow.Message) bool {
	return !isOutdated(o, event.Claim) && hasNewNonce(o, event)
}

// isOutdated lets a newer activation reopen a membership that has ended. Times are
// in whole seconds. Within one second the end stands, unless the member has signed up again.
func isOutdated(o *orders.Order, event flow.Facts) bool {
	if !event.Happened.Equal(o.MembershipAt) {
		return event.Happened.Before(o.MembershipAt)
	}
	switch known := slices.Index(o.Subscriptions, event.Subscription); {
	case known < 0 && event.Subscription != "":
		return false
	case known >= 0 && known < len(o.Subscriptions)-1:
		return true // it is about a subscription that another has replaced
	}
	return o.Membership == orders.Ended
}

func hasNewNonce(o *orders.Order, event flow.Message) bool {
	if slices.Contains(o.Nonces, event.Nonce) {
		return false
	}
	o.Nonces = append(o.Nonces, event.Nonce)
	return true
}

// applyEvent decides access only. Each charge has a callback of its own, which ships.
func applyEvent(o *orders.Order, event string) {
	switch {
	case event == eventActivated:
		o.Membership, o.Status = orders.Active, orders.Paid
	case event == eventUnsettled:
		o.Membership = orders.Overdue
	case event == eventCreationFailed:
		o.Fail()
	case strings.HasPrefix(event, eventCancelled):
		o.Membership = orders.Ended
	}
}
