// Package lacent sells on Lacent credit, online and at the till, and refunds.
package lacent

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// Name is the provider's name in URLs and hooks.
const Name = "lacent"

// Config is what Lacent gives a merchant.
type Config struct {
	MerchantID string
	Username   string // for Basic authentication
	Password   string
	Secret     string // for signatures
}

// Integration is the shop's side of Lacent.
type Integration struct {
	*flow.Flow
	config Config

	// Pieces that a style or a bug can replace.
	nonce          func(context.Context) string
	verifyResponse func(flow.Response) error
	signedBody     func(string) string
	signedQuery    func(url.Values) url.Values
	refundID       func(o orders.Order, key string) string
	sendRefund     func(context.Context, refundRequest) (refundResponse, error)
}

// New returns a correct integration.
func New(config Config, env flow.Env) *Integration {
	i := &Integration{Flow: flow.New(Name, env), config: config}
	i.Start = i.start
	i.Read = i.read
	i.QueryStatus = i.queryStatus
	i.Find = i.find
	i.Refund = i.refund
	i.ResolveRefund = i.resolveRefund
	i.nonce = func(context.Context) string { return rand.Text() }
	i.verifyResponse = i.checkResponse
	i.signedBody = func(body string) string { return body }
	i.signedQuery = func(query url.Values) url.Values { return query }
	i.refundID = func(_ orders.Order, key string) string { return key }
	i.sendRefund = i.putRefund
	return i
}

func (i *Integration) start(ctx context.Context, o orders.Order) error {
	if o.Kind == orders.Barcode {
		return i.sellAtTill(ctx, o)
	}
	var answer struct{ PaymentRequestID, RedirectURL string }
	if err := i.call(ctx, http.MethodPost, onlinePath, i.onlineRequest(o), &answer); err != nil {
		return err
	}
	if answer.PaymentRequestID == "" || answer.RedirectURL == "" {
		return errors.New("the new payment request lacks paymentRequestId or redirectUrl")
	}
	i.Orders.Update(o.ID, func(o *orders.Order) { o.Payment, o.PayURL = answer.PaymentRequestID, answer.RedirectURL })
	return nil
}

func (i *Integration) queryStatus(ctx context.Context, id string) (flow.Facts, error) {
	if _, ok := i.Orders.ByPayment(Name, id); !ok {
		return flow.Facts{}, fmt.Errorf("%w: no order has payment request %q", flow.ErrIgnored, id)
	}
	var d decision
	err := i.call(ctx, http.MethodGet, statusPath+url.PathEscape(id), nil, &d)
	return d.facts(), err
}

// find falls back on the reference for an in-store order whose API answer was lost.
func (i *Integration) find(_ flow.Message, facts flow.Facts) (orders.Order, bool) {
	if o, ok := i.Orders.ByPayment(Name, facts.Payment); ok {
		return o, true
	}
	o, ok := i.Orders.ByReference(Name, facts.Reference)
	return o, ok && o.Kind == orders.Barcode && o.Payment == ""
}

type decision struct {
	PaymentRequestID         string
	MerchantRequestReference string
	RequestedPaymentAmount   int64
	Decision                 string
}

func (d decision) facts() flow.Facts {
	facts := flow.Facts{
		Payment: d.PaymentRequestID, Reference: d.MerchantRequestReference,
		State: d.Decision, Amount: d.RequestedPaymentAmount,
	}
	switch d.Decision {
	case "Pending":
		facts.Outcome = flow.InReview
	case "Accepted":
		facts.Outcome = flow.Paid
	case "Rejected":
		facts.Outcome = flow.Declined
	case "Cancelled":
		facts.Outcome = flow.Cancelled
	}
	return facts
}
