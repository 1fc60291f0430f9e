// Package linkpay sends invoices as signed LinkPay links, and keeps memberships
// in step with their subscriptions.
package linkpay

import (
	"context"
	"net/url"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// Name is the provider's name in URLs and hooks.
const Name = "linkpay"

// The callback styles of a LinkPay account.
const (
	FormSHA1   = "form-sha1"
	FormSHA256 = "form-sha256"
	Reference  = "reference"
)

// Config is what the merchant portal shows.
type Config struct {
	APIUsername      string
	Secret           string
	Link             string // token of a link whose fields are URL-changeable
	SubscriptionLink string // token of a subscription link
	CallbackStyle    string // form-sha1, form-sha256 or reference
	// Translated has the tokens of those two links in other languages. LinkPay takes the language from the link.
	Translated map[Translation]string
}

// Translation names a link in another language.
type Translation struct{ Link, Language string }

// Integration is the shop's side of LinkPay.
type Integration struct {
	*flow.Flow
	config    Config
	publicURL string

	// Pieces that a style or a bug can replace.
	linkFields  func(orders.Order) url.Values
	signedQuery func(string) string
	signedValue func(name, value string) string
	trusted     func(form url.Values) url.Values
	isOurs      func(username string) bool
	outcome     func(fields url.Values) flow.Outcome
	isNewEvent  func(o *orders.Order, event flow.Message) bool
	applyEvent  func(o *orders.Order, event string)
}

// New returns a correct integration. Its links begin with publicURL.
func New(config Config, publicURL string, env flow.Env) *Integration {
	i := &Integration{Flow: flow.New(Name, env), config: config, publicURL: publicURL}
	i.Start = i.start
	i.Read = i.read
	i.QueryStatus = i.queryStatus
	i.Find = i.find
	i.Covers = covers
	i.linkFields = i.fields
	i.signedQuery = func(query string) string { return query }
	i.signedValue = func(_, value string) string { return value }
	i.trusted = signedFields
	i.outcome = outcome
	i.isOurs = func(username string) bool { return username == config.APIUsername }
	i.isNewEvent = isNewEvent
	i.applyEvent = applyEvent

	record := i.Record
	i.Record = func(ctx context.Context, update flow.Update) (bool, error) {
		if update.Outcome == flow.SubscriptionEvent {
			i.recordEvent(update)
			return false, nil
		}
		// Each attempt is a payment of its own, which the shop first hears of here.
		i.Orders.Update(update.Order.ID, func(o *orders.Order) { o.Payment = update.Payment })
		return record(ctx, update)
	}
	return i
}

// SubscriptionURL is where subscription events and charges are reported.
func (i *Integration) SubscriptionURL() string { return i.ShopURL + "/" + Name + "/subscription" }

func (i *Integration) start(_ context.Context, o orders.Order) error {
	link := i.link(i.linkFields(o))
	i.Orders.Update(o.ID, func(o *orders.Order) { o.PayURL = link })
	return nil
}

func (i *Integration) find(_ flow.Message, facts flow.Facts) (orders.Order, bool) {
	if o, ok := i.Orders.ByReference(Name, facts.Reference); ok && o.Kind != orders.Subscription {
		return o, true
	}
	o, ok := i.Orders.ByReference(Name, facts.Agreement)
	return o, ok && o.Kind == orders.Subscription
}

// covers matters because another link of the account may let the payer choose
// both the amount and the reference. A subscription's price is its plan's.
func covers(o orders.Order, facts flow.Facts) bool {
	return o.Kind == orders.Subscription || facts.Amount >= o.Amount
}

// outcome goes by payment_state: transaction_result is for information only.
func outcome(fields url.Values) flow.Outcome {
	switch fields.Get("payment_state") {
	case "settled", "authorised":
		return flow.Paid
	case "failed":
		return flow.Declined
	case "cancelled", "abandoned", "voided":
		return flow.Cancelled
	case "waiting_for_3ds_response":
		return flow.Incomplete
	}
	return flow.Open
}
