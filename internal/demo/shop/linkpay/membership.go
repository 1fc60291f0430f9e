package linkpay

import (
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

func (i *Integration) recordEvent(update flow.Update) {
	i.Orders.Update(update.Order.ID, func(o *orders.Order) {
		if i.isNewEvent(o, update.Message.Nonce) {
			o.Note("Heard “%s” after the %s.", update.State, update.Message.Channel)
			i.applyEvent(o, update.State)
		}
	})
}

// isNewEvent stops replays, since a subscription has no status API. A retry
// has a new nonce, so an activation after the end is refused as well.
func isNewEvent(o *orders.Order, nonce string) bool {
	return o.Membership != orders.Ended && hasNewNonce(o, nonce)
}

func hasNewNonce(o *orders.Order, nonce string) bool {
	if slices.Contains(o.Nonces, nonce) {
		return false
	}
	o.Nonces = append(o.Nonces, nonce)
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
