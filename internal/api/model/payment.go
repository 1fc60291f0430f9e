// Package model holds the records that the engine stores and the control API
// shows. Their JSON names are part of the public surface.
package model

import "time"

// DefaultAccount is the account that exists without any configuration.
const DefaultAccount = "demo"

// Kinds of Payment.
const (
	KindPayment      = "payment"
	KindSubscription = "subscription"
)

// Payment is what every provider's payment or subscription has in common.
type Payment struct {
	ID        string    `json:"id"` // the provider's own id
	Account   string    `json:"account"`
	Provider  string    `json:"provider"`
	Kind      string    `json:"kind"`
	Reference string    `json:"reference"` // the merchant's
	Amount    int64     `json:"amount"`    // cents
	Currency  string    `json:"currency"`
	State     string    `json:"state"` // in the provider's words
	CreatedAt time.Time `json:"createdAt"`
	UpdatedAt time.Time `json:"updatedAt"`
}

// PaymentList is one page of payments, newest first.
type PaymentList struct {
	Payments []Payment `json:"payments"`
	Next     string    `json:"next,omitempty"` // the cursor of the following page
}

// PaymentDetail is a payment with all that the sandbox knows about it.
type PaymentDetail struct {
	Payment
	// Checkout is the path of the hosted page, if there is one.
	Checkout string `json:"checkout,omitempty"`
	// Details are the provider's own; its page in docs/ lists the keys.
	Details   map[string]any `json:"details"`
	Actions   []string       `json:"actions"`
	Callbacks []Callback     `json:"callbacks"`
	Timeline  []Event        `json:"timeline"`
}

// Statuses of a Callback.
const (
	CallbackQueued    = "queued"   // not yet tried, or being tried
	CallbackHeld      = "held"     // kept back by a hold
	CallbackRetrying  = "retrying" // failed, and waits for its next attempt
	CallbackDelivered = "delivered"
	CallbackAbandoned = "abandoned" // out of retries, or discarded
)

// Callback is one server-to-server message and how its delivery stands.
type Callback struct {
	ID       uint64    `json:"id"`
	State    string    `json:"state"` // the state or event that it announces
	URL      string    `json:"url"`
	Status   string    `json:"status"`
	Attempts int       `json:"attempts"`
	Due      time.Time `json:"due,omitzero"` // of the next attempt
}

// Open reports whether the sandbox still means to deliver the callback.
func (c Callback) Open() bool {
	return c.Status != CallbackDelivered && c.Status != CallbackAbandoned
}

// Settled reports whether no callback is on its way right now: each one is
// finished, or waits behind a hold or for a retry.
func (d PaymentDetail) Settled() bool {
	for _, c := range d.Callbacks {
		if c.Open() {
			return c.Status != CallbackQueued
		}
	}
	return true
}
