// Package subscription is a customer's subscription to a plan: its record, its
// states, its billing and its lifecycle events.
package subscription

import (
	"cmp"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ids"
	"paysandbox/internal/sim/store"
	"paysandbox/simulators/linkpay/internal/index"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

// Values of subscription_state. The first and the last are the sandbox's own words, and are never announced.
const (
	StateInitial    = "initial"
	StateActive     = "active"
	StateUnsettled  = "unsettled"
	StateNotCreated = "failed_to_be_created"
	StateByCustomer = "cancelled_by_customer"
	StateByMerchant = "cancelled_by_merchant"
	StateByFailure  = "cancelled_by_failed_payment"
	StateExpired    = "expired"
)

// Machine has the moves that a subscription can make.
func Machine() engine.Machine {
	moves := []engine.Move{
		{From: StateInitial, To: StateActive, When: "the customer signed up"},
		{From: StateInitial, To: StateNotCreated, When: "the sign-up did not succeed"},
		{From: StateActive, To: StateUnsettled, When: "a charge failed"},
		{From: StateUnsettled, To: StateActive, When: "the charge succeeded after all"},
		{From: StateUnsettled, To: StateByFailure, When: "no retries are left"},
	}
	for _, from := range []string{StateActive, StateUnsettled} {
		moves = append(moves,
			engine.Move{From: from, To: StateByCustomer, When: "the customer cancelled"},
			engine.Move{From: from, To: StateByMerchant, When: "the merchant cancelled"},
			engine.Move{From: from, To: StateExpired, When: "the plan has ended"},
		)
	}
	for _, from := range cancelledStates() {
		moves = append(moves, engine.Move{From: from, To: StateActive, When: "the merchant reactivated it"})
	}
	return engine.Machine{Name: "subscription", Moves: moves}
}

func cancelledStates() []string { return []string{StateByCustomer, StateByMerchant, StateByFailure} }

// Subscription is the stored record.
type Subscription = engine.Record[Data]

// Data is the simulator's own part of a Subscription.
type Data struct {
	Order    payment.Order `json:"order"`
	Plan     settings.Plan `json:"plan"` // a copy, so later changes in the portal do not affect it
	Customer string        `json:"customer"`
	Card     *payment.Card `json:"card,omitempty"`
	SignUp   string        `json:"signUp"` // the id of the first attempt
	Latest   string        `json:"latest"` // the id of the newest attempt
	Since    time.Time     `json:"since,omitzero"`
	Changed  time.Time     `json:"changed"`            // when the state last changed
	Paid     int           `json:"paid"`               // how many charges have succeeded
	Failures int           `json:"failures,omitempty"` // how often the charge that is due has failed
	Skipped  int           `json:"skipped,omitempty"`  // how many periods went unbilled while it was cancelled
	Next     time.Time     `json:"next,omitzero"`
}

const idLength = 24

// IsID tells a subscription's id from an attempt's, which is longer.
func IsID(id string) bool { return len(id) == idLength }

// IsRunning reports whether a subscription has started and not ended.
func IsRunning(s *Subscription) bool { return isRunningState(s.State) }

func isRunningState(state string) bool { return state == StateActive || state == StateUnsettled }

// Load reads a subscription by its token.
func Load(tx *engine.Tx, id string) (*Subscription, error) {
	if !IsID(id) {
		return nil, model.NotFound("there is no subscription %.100q", id)
	}
	return engine.Load[Data](tx, settings.Provider, id)
}

// open enters a subscription to the order's plan, which must exist.
func open(tx *engine.Tx, order payment.Order) (*Subscription, error) {
	plan := settings.Of(tx.Account).Plans[order.Plan]
	// The token is derived from the e-mail address, so customers need no records of their own.
	customer := store.Digest(tx.Account.Name + "/" + strings.ToLower(order.Value(settings.FieldEmail)))
	id := tx.IDs.Text(idLength, ids.Lower)
	s := &Subscription{Data: Data{Order: order, Plan: *plan, Customer: customer, Changed: tx.Now}}
	s.Payment = engine.Payment{Pinned: true, Payment: model.Payment{
		ID: id, Provider: settings.Provider, Kind: model.KindSubscription, State: StateInitial,
		Reference: cmp.Or(order.Value(settings.FieldSubscriptionID), id), Amount: int64(plan.Price),
		Currency: order.Currency,
	}}
	if err := engine.Open(tx, s); err != nil {
		return nil, err
	}
	index.Subscriptions().Add(tx, &s.Payment)
	index.SubscriptionsOf(customer).Add(tx, &s.Payment)
	tx.Note(&s.Payment, model.EventPage, "The customer chose the plan %s through the link %s", order.Plan, order.Link)
	return s, nil
}

// move changes the state, and announces that if the guide has an event for it.
func move(tx *engine.Tx, s *Subscription, to string) error {
	if err := tx.Move(&s.Payment, Machine(), &s.State, to); err != nil {
		return err
	}
	s.Pinned = IsRunning(s)
	s.Data.Changed = tx.Now
	if to != StateExpired {
		tx.Notify(&s.Payment, Event(tx, s, to))
	}
	return nil
}
