package flow

import (
	"crypto/hmac"
	"strconv"
	"time"

	"paysandbox/internal/demo/shop/orders"
)

// maxSkew is how far a message's timestamp may lie from the shop's clock.
const maxSkew = 10 * time.Minute

// Channel is how news of a payment reached the shop, in words for a page.
type Channel string

// The channels.
const (
	Callback Channel = "server callback"
	Return   Channel = "browser return"
	Answer   Channel = "answer to the shop's request"
)

// Outcome is what a provider's state means to the shop.
type Outcome int

// The outcomes.
const (
	Open       Outcome = iota // the shopper is still at it, or the state is unknown
	Incomplete                // the shopper left halfway
	InReview                  // the provider will decide later
	Granted                   // the provider waits for the shop's approval
	Paid
	Declined
	Cancelled // or expired
	Lifecycle // not about a payment: a subscription changed
)

// Failed reports whether the payment has ended without money.
func (o Outcome) Failed() bool { return o == Declined || o == Cancelled }

// Facts describe a payment, as a message claims them or as the provider's API
// reports them.
type Facts struct {
	Payment   string // the provider's id
	Reference string // the shop's
	Agreement string // the contract or subscription that it belongs to
	State     string // in the provider's own word
	Outcome   Outcome
	Amount    int64
}

// Notice is a message that says it comes from a provider.
type Notice struct {
	Channel Channel
	// URLOrder is the order named in the URL. No signature covers it, so it
	// decides which page the shopper sees and nothing else.
	URLOrder string
	Claim    Facts
	// Conclusive says that the claim, once verified, is enough to act on.
	// Otherwise the message is only a cue to ask the provider.
	Conclusive bool

	Signature string // as it arrived
	Expected  string // as the shop computes it; empty if the format has none
	Timestamp string // Unix seconds
	Nonce     string
}

// Forged reports whether the message lacks the signature that it must have.
func (n Notice) Forged() bool {
	return n.Expected != "" && !hmac.Equal([]byte(n.Signature), []byte(n.Expected))
}

// Fresh reports whether the message was signed just now.
func (n Notice) Fresh() bool {
	seconds, err := strconv.ParseInt(n.Timestamp, 10, 64)
	return err == nil && time.Since(time.Unix(seconds, 0)).Abs() <= maxSkew
}

// News is facts that the shop believes, with the order that they concern and
// the notice that brought them.
type News struct {
	Facts
	Order  orders.Order
	Notice Notice
}
