// Package everypay takes card and bank payments through EveryPay's API, as shop
// plugins do. EveryPay signs nothing, so a callback or a return is only a prompt
// to query the payment's status.
package everypay

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"regexp"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// Name is the provider's name in URLs and hooks.
const Name = "everypay"

// Config is what the merchant portal shows.
type Config struct {
	APIUsername string
	Secret      string
	AccountName string // the processing account, which decides whether a payment needs a capture
}

// Integration is the shop's side of EveryPay.
type Integration struct {
	*flow.Flow
	config Config

	// Pieces that a bug can replace.
	nonce      func(context.Context) string
	sendRefund func(ctx context.Context, o orders.Order, cents int64) (flow.Facts, error)
}

// New returns a correct integration.
func New(config Config, env flow.Env) *Integration {
	i := &Integration{Flow: flow.New(Name, env), config: config}
	i.Start = i.start
	i.Read = read
	i.QueryStatus = i.queryStatus
	i.Refund = i.refund
	i.ResolveRefund = i.resolveRefund
	i.Capture = i.capture
	i.Void = i.void
	i.nonce = func(context.Context) string { return rand.Text() }
	i.sendRefund = i.postRefund

	place := i.Place
	// These are the characters and the length that every payment method takes.
	validReference := regexp.MustCompile(`^[A-Za-z0-9/?:().,'+-]{1,120}$`)
	i.Place = func(ctx context.Context, draft orders.Order) (orders.Order, error) {
		if !validReference.MatchString(draft.Reference) {
			draft.Reference = "" // the store makes one up
		}
		return place(ctx, draft)
	}

	record := i.Record
	i.Record = func(ctx context.Context, update flow.Update) (bool, error) {
		i.Orders.Update(update.Order.ID, func(o *orders.Order) { o.Authorised = update.State == stateAuthorised })
		if update.Outcome == flow.Reversed {
			update.Outcome = i.recordReversal(update)
		}
		return record(ctx, update)
	}

	lags := i.Lags
	i.Lags = func(update flow.Update) bool { return lags(update) || laterEventLags(update) }
	return i
}

func (i *Integration) start(ctx context.Context, o orders.Order) error {
	p, err := i.post(ctx, "oneoff", i.oneoffRequest(o))
	if err != nil {
		return err
	}
	if p.PaymentReference == "" || p.PaymentLink == "" {
		return errors.New("the new payment lacks payment_reference or payment_link")
	}
	i.Orders.Update(o.ID, func(o *orders.Order) { o.Payment, o.PayURL = p.PaymentReference, p.PaymentLink })
	return nil
}

// read parses a callback or a return. The order is then found by the
// payment_reference that the shop stored. It is never found by order_reference,
// which anyone can set to that of another order.
func read(r *http.Request, _ flow.Channel) (flow.Message, error) {
	if err := r.ParseForm(); err != nil {
		return flow.Message{}, err
	}
	claim := flow.Facts{
		Payment:   r.Form.Get("payment_reference"),
		Reference: r.Form.Get("order_reference"),
		State:     r.Form.Get("event_name"),
	}
	if claim.Payment == "" {
		return flow.Message{}, errors.New("the query lacks payment_reference")
	}
	return flow.Message{Claim: claim}, nil
}

func (i *Integration) queryStatus(ctx context.Context, reference string) (flow.Facts, error) {
	if _, ok := i.Orders.ByPayment(Name, reference); !ok {
		return flow.Facts{}, fmt.Errorf("%w: no order has payment %q", flow.ErrIgnored, reference)
	}
	p, err := i.getPayment(ctx, reference)
	if err != nil {
		return flow.Facts{}, err
	}
	return p.facts(reference)
}
