// Package orders is the shop's database.
package orders

import (
	"fmt"
	"slices"
	"time"
)

// Status is what the shopper is told about an order.
type Status string

// The statuses of an order.
const (
	Pending Status = "pending"
	Paid    Status = "paid"
	Failed  Status = "failed"
)

// Kind is how an order is sold.
type Kind string

// The kinds of order.
const (
	Online       Kind = "online"
	Barcode      Kind = "barcode"
	Subscription Kind = "subscription"
)

// Membership is the state of a subscription order. It is empty until the
// provider activates the subscription.
type Membership string

// The states of a membership.
const (
	Active  Membership = "active"
	Overdue Membership = "overdue" // a charge failed, and will be tried again
	Ended   Membership = "ended"
)

const maxHistory = 50

// Customer is who placed an order.
type Customer struct {
	FirstName    string `json:"firstName"`
	LastName     string `json:"lastName"`
	Email        string `json:"email"`
	IdentityCode string `json:"identityCode"`
	Mobile       string `json:"mobile"`
}

// Entry is something that happened to an order.
type Entry struct {
	At   time.Time
	Text string
}

// Order is one sale. Amounts are in cents.
type Order struct {
	ID        string
	Version   int // grows with every change
	Provider  string
	Kind      Kind
	Reference string // what the provider is told
	Item      string
	Amount    int64
	Customer  Customer
	Barcode   string

	Status   Status
	Payment  string   // the provider's id of the latest attempt
	PayURL   string   // where the shopper goes to pay
	Credited []string // the payments that were honoured
	Parcels  []Entry  // one for each time the warehouse shipped
	Refunded int64

	Authorised    bool  // the money is reserved, and waits for a capture or a void
	ChargedBack   bool  // the shopper's bank has taken the money back
	RefundInDoubt int64 // what Refunded will be if a refund that got no answer was made

	Approved   string // the rental contract that the shop approved
	Membership Membership
	Nonces     []string // of the subscription events already handled
	History    []Entry
}

// Access reports whether the member may use the service. An overdue member
// keeps it while the provider retries the charge.
func (o Order) Access() bool {
	return o.Membership == Active || o.Membership == Overdue
}

// Credit marks the order paid and ships it. A purchase ships only once, and a
// subscription once for each charge.
func (o *Order) Credit(payment, cause string) (shipped bool) {
	o.Status = Paid
	if slices.Contains(o.Credited, payment) || o.Kind != Subscription && len(o.Credited) > 0 {
		return false
	}
	o.Credited = append(o.Credited, payment)
	o.Ship(cause)
	return true
}

// Fail marks the order failed, unless it is paid: messages can arrive out of order.
func (o *Order) Fail() {
	if o.Status != Paid {
		o.Status = Failed
	}
}

// Ship sends a parcel. Like a real warehouse, it does not check for duplicates.
func (o *Order) Ship(cause string) {
	o.Parcels = append(o.Parcels, Entry{time.Now(), cause})
	o.Note("Parcel %d left the warehouse.", len(o.Parcels))
}

// Note adds a line to the history that the order's page shows.
func (o *Order) Note(format string, args ...any) {
	o.History = append(o.History, Entry{time.Now(), fmt.Sprintf(format, args...)})
	o.History = o.History[max(0, len(o.History)-maxHistory):]
}

func (o Order) clone() Order {
	o.Credited = slices.Clone(o.Credited)
	o.Parcels = slices.Clone(o.Parcels)
	o.Nonces = slices.Clone(o.Nonces)
	o.History = slices.Clone(o.History)
	return o
}
