package flow

import (
	"crypto/hmac"
	"strconv"
	"time"

	"paysandbox/internal/demo/shop/orders"
)

// maxSkew is how far a message's timestamp may lie from the shop's clock.
const maxSkew = 10 * time.Minute

// Channel is how the shop heard about a payment. The order's page shows its text.
type Channel string

// The channels.
const (
	Callback    Channel = "server callback"
	Return      Channel = "browser return"
	APIResponse Channel = "answer to the shop's request"
)

// Outcome is what a provider's state means to the shop.
type Outcome int

// The outcomes.
const (
	Open       Outcome = iota // the shopper has not finished, or the state is unknown
	Incomplete                // the shopper left halfway
	InReview                  // the provider will decide later
	Granted                   // the provider waits for the shop's approval or capture
	Paid
	Declined
	Cancelled         // or expired
	Reversed          // paid, and later refunded or charged back
	SubscriptionEvent // not about a payment: a subscription changed
)

// Failed reports whether the payment has ended without money.
func (o Outcome) Failed() bool { return o == Declined || o == Cancelled }

// progress orders the outcomes: a payment never goes back to a lower number.
func (o Outcome) progress() int {
	switch o {
	case Open, Incomplete, InReview:
		return 0
	case Granted:
		return 1
	}
	return 2
}

// Facts describe a payment, as a message claims them or as the provider's API
// reports them.
type Facts struct {
	Payment   string // the provider's id
	Reference string // the shop's
	Agreement string // the contract or subscription that it belongs to
	State     string // in the provider's own word
	Outcome   Outcome
	Amount    int64
	Refunded  int64 // in all, if the provider reports it

	ReceiptURL   string    // the provider's page for the payer, if it names one
	Subscription string    // the provider's id, in an event about one
	Happened     time.Time // when that event did
}

// Message is a message that says it comes from a provider.
type Message struct {
	Channel Channel
	// URLOrder is the order named in the URL. No signature covers it, so it
	// decides which page the shopper sees and nothing else.
	URLOrder string
	Claim    Facts
	// Conclusive says that the claim, once verified, is enough to act on.
	// Otherwise the message only prompts a status query.
	Conclusive bool

	Signature string // as it arrived
	Expected  string // as the shop computes it; empty if the format has none
	Timestamp string // Unix seconds
	Nonce     string
}

// Signed reports whether the message is of a kind that has a signature.
func (m Message) Signed() bool { return m.Expected != "" }

// Forged reports whether the message lacks the signature that it must have.
func (m Message) Forged() bool {
	return m.Signed() && !hmac.Equal([]byte(m.Signature), []byte(m.Expected))
}

// Fresh reports whether the message was signed just now.
func (m Message) Fresh() bool {
	seconds, err := strconv.ParseInt(m.Timestamp, 10, 64)
	return err == nil && time.Since(time.Unix(seconds, 0)).Abs() <= maxSkew
}

// Update holds facts that the shop believes, with the order that they concern and
// the message that led to them.
type Update struct {
	Facts
	Order   orders.Order
	Message Message
}
