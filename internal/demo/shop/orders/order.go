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

// Detail says why an order is pending, or why it has failed.
type Detail string

// The details. An order that only waits for the shopper has none.
const (
	InReview   Detail = "under review"
	Declined   Detail = "declined"
	Cancelled  Detail = "cancelled" // or expired
	NotStarted Detail = "not started"
	Unknown    Detail = "outcome unknown" // the till's request got no answer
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
	At     time.Time
	Text   string
	Values []string // for the verbs in Text, which is translated before they are put in
}

// Order is one sale. Amounts are in cents.
type Order struct {
	ID        string
	Version   int // grows with every change
	Provider  string
	Kind      Kind
	Reference string // what the provider is told
	Item      string
	Product   string // its id in the storefront, if it was bought there
	Language  string // that the shopper reads, if known
	Amount    int64
	Customer  Customer
	Barcode   string

	Status   Status
	Detail   Detail
	Payment  string   // the provider's id of the latest attempt
	PayURL   string   // where the shopper goes to pay
	Credited []string // the payments that were honoured
	Parcels  []Entry  // one for each time the warehouse shipped
	Refunded int64

	RefundKey     string // of the refund in doubt, if the provider has such keys
	Authorised    bool   // the money is reserved, and waits for a capture or a void
	ChargedBack   bool   // the shopper's bank has taken the money back
	RefundInDoubt int64  // what Refunded will be if a refund that got no answer was made

	Approved      string // the rental contract that the shop approved
	Membership    Membership
	MembershipAt  time.Time // the time of the event that last set it
	Subscriptions []string  // the provider's ids; signing up again makes another
	Nonces        []string  // of the subscription events already handled
	ReceiptURL    string    // the provider's receipt of the latest payment
	ManageURL     string    // where a member cancels

	Forms   []string // the submissions already handled, so that a second copy does nothing
	History []Entry
}

// Standing is how the order stands, in the words that lists and pages show.
func (o Order) Standing() string {
	switch {
	case o.SaleInDoubt():
		return string(Unknown)
	case o.ChargedBack:
		return "charged back"
	case o.OpenRefund() > 0:
		return "refund unconfirmed"
	case o.Refunded > 0 && o.Refunded >= o.Amount:
		return "refunded"
	case o.Refunded > 0:
		return "partly refunded"
	case o.Membership == Ended:
		return string(Ended)
	case o.Status != Paid && o.Detail != "":
		return string(o.Detail)
	}
	return string(o.Status)
}

// SaleInDoubt reports whether the customer at the till may have been charged
// without the shop's knowing. A shop that was killed during the call leaves such a sale pending.
func (o Order) SaleInDoubt() bool {
	return o.Kind == Barcode && o.Payment == "" && (o.Status == Pending || o.Status == Failed && o.Detail == Unknown)
}

// OpenRefund is the amount of a refund that may or may not have been made.
func (o Order) OpenRefund() int64 { return max(0, o.RefundInDoubt-o.Refunded) }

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
	if o.Status != Failed {
		o.FailAs("")
	}
}

// FailAs is Fail with the reason.
func (o *Order) FailAs(why Detail) {
	if o.Status != Paid {
		o.Status = Failed
		o.Detail = why
	}
}

// Ship sends a parcel. Like a real warehouse, it does not check for duplicates.
func (o *Order) Ship(cause string) {
	o.Parcels = append(o.Parcels, Entry{At: time.Now(), Text: cause})
	o.Note("Parcel %d left the warehouse.", len(o.Parcels))
}

// Note adds a line to the history that the order's page shows.
func (o *Order) Note(format string, args ...any) {
	entry := Entry{At: time.Now(), Text: format}
	for _, arg := range args {
		entry.Values = append(entry.Values, fmt.Sprint(arg))
	}
	o.History = append(o.History, entry)
	o.History = o.History[max(0, len(o.History)-maxHistory):]
}

func (o Order) clone() Order {
	o.Credited = slices.Clone(o.Credited)
	o.Parcels = slices.Clone(o.Parcels)
	o.Subscriptions = slices.Clone(o.Subscriptions)
	o.Forms = slices.Clone(o.Forms)
	o.Nonces = slices.Clone(o.Nonces)
	o.History = slices.Clone(o.History)
	return o
}
