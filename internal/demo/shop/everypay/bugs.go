package everypay

import (
	"context"

	"paysandbox/internal/demo/shop/bugs"
	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/money"
	"paysandbox/internal/demo/shop/orders"
)

// Bugs returns the ways to break this integration. Do not copy from this file.
func (i *Integration) Bugs() bugs.Set {
	return bugs.Join(bugs.Common(i.Flow), bugs.Redirect(i.Flow, i.config.Secret), bugs.Unsigned(i.Flow), bugs.Set{
		"invalid-request":     i.sendsNoCustomerURL,
		"reuses-nonce":        i.reusesNonce,
		"books-failed-refund": i.booksFailedRefund,
		"blind-refund-retry":  i.blindRefundRetry,
		"books-refund-twice":  i.booksRefundTwice,
		"ships-after-refund":  i.shipsAfterRefund,
		"later-event-reships": i.laterEventReships,
	})
}

// sendsNoCustomerURL also sends a valid request, so the bug shows only in the request log.
func (i *Integration) sendsNoCustomerURL() {
	start := i.Start
	i.Start = func(ctx context.Context, o orders.Order) error {
		request := i.oneoffRequest(o)
		delete(request, "customer_url")
		_, _ = i.post(ctx, "oneoff", request)
		return start(ctx, o)
	}
}

// reusesNonce sends each new payment twice with one nonce, and ignores the refusal.
func (i *Integration) reusesNonce() {
	bugs.OneNoncePerCheckout(i.Flow, &i.nonce, func(ctx context.Context, o orders.Order) {
		_, _ = i.post(ctx, "oneoff", i.oneoffRequest(o))
	})
}

func (i *Integration) booksFailedRefund() {
	send := i.sendRefund
	i.sendRefund = func(ctx context.Context, o orders.Order, cents int64) (flow.Facts, error) {
		if facts, err := send(ctx, o, cents); err == nil {
			return facts, nil
		}
		return flow.Facts{Refunded: o.Refunded + cents}, nil
	}
}

func (i *Integration) blindRefundRetry() {
	send := i.sendRefund
	i.sendRefund = func(ctx context.Context, o orders.Order, cents int64) (flow.Facts, error) {
		if facts, err := send(ctx, o, cents); err == nil || flow.Refused(err) {
			return facts, err
		}
		return send(ctx, o, cents)
	}
}

// booksRefundTwice adds a refund for each callback about it. Only the first
// callback about a refund from the portal is right to do so.
func (i *Integration) booksRefundTwice() {
	var booked bugs.Counter // by payment and refunded total
	send := i.sendRefund
	i.sendRefund = func(ctx context.Context, o orders.Order, cents int64) (flow.Facts, error) {
		booked.Add(o.Credited[0], money.Decimal(o.Refunded+cents)) // first, since the callback races the answer
		return send(ctx, o, cents)
	}
	bugs.OnRecord(i.Flow, func(ctx context.Context, update flow.Update, record bugs.Record) (bool, error) {
		shipped, err := record(ctx, update)
		announced := update.State == stateRefunded && update.Message.Claim.State == stateRefunded
		if announced && booked.Add(update.Payment, money.Decimal(update.Refunded)) > 1 {
			i.Orders.Update(update.Order.ID, func(o *orders.Order) { o.Refunded += update.Refunded })
		}
		return shipped, err
	})
}

// shipsAfterRefund ships when the payment's own callback is repeated after a full refund.
func (i *Integration) shipsAfterRefund() {
	bugs.BeforeRecord(i.Flow, func(update *flow.Update) {
		repeated := update.Message.Channel == flow.Callback && update.Message.Claim.State != stateRefunded
		if repeated && update.Refunded == update.Order.Amount {
			bugs.ShipAgain(i.Flow, *update)
		}
	})
}

func (i *Integration) laterEventReships() {
	bugs.BeforeRecord(i.Flow, func(update *flow.Update) {
		if update.Outcome == flow.Reversed && outcome(update.Message.Claim.State) == flow.Reversed {
			bugs.ShipAgain(i.Flow, *update)
		}
	})
}
