package subscription

import (
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/message"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

// EventPrefix starts the name of every lifecycle event.
const EventPrefix = "subscription_"

// AnnouncedStates are the states that have an event.
func AnnouncedStates() []string {
	return []string{StateActive, StateUnsettled, StateNotCreated, StateByCustomer, StateByMerchant, StateByFailure}
}

// EventName names the event that announces a state.
func EventName(state string) string {
	switch state {
	case StateActive:
		return EventPrefix + "activated"
	case StateNotCreated:
		return EventPrefix + "creation_failed"
	case StateByFailure:
		return EventPrefix + "cancelled_due_to_failed_payment"
	}
	return EventPrefix + state
}

// Event is the callback that announces a state.
func Event(tx *engine.Tx, s *Subscription, state string) message.Draft {
	account, order := settings.Of(tx.Account), &s.Data.Order
	fields := payment.TextFields(
		"time", s.Data.Changed.UTC().Format(time.RFC3339),
		"subscription_token", s.ID, "plan_token", order.Plan, "customer_token", s.Data.Customer,
		settings.FieldName, order.Value(settings.FieldName), settings.FieldEmail, order.Value(settings.FieldEmail),
		settings.FieldSubscriptionID, order.Value(settings.FieldSubscriptionID),
		"subscription_state", state, "event_name", EventName(state), "api_username", account.APIUsername,
	)
	return message.Draft{
		Channel: model.ChannelCallback, URL: account.SubscriptionURL, Setting: settings.KeySubscriptionURL,
		State: EventName(state), Fields: fields,
	}
}
