package everypay

import (
	"context"
	"errors"
	"fmt"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/money"
	"paysandbox/internal/demo/shop/orders"
)

// refund never sends a refund a second time. EveryPay has no idempotency key, so
// it would make both. After a lost answer, the status shows whether it was made.
func (i *Integration) refund(ctx context.Context, id string, cents int64) error {
	return i.Orders.WithLock(id, func(o orders.Order) error {
		if err := flow.CheckRefund(o, cents); err != nil {
			return err
		}
		// A refund in the portal, whose callback is late, must not be taken for this one.
		o, err := i.syncRefunds(ctx, o)
		if err != nil {
			return err
		}
		if o.RefundInDoubt != 0 && o.Refunded >= o.RefundInDoubt {
			i.endDoubt(id)
			return flow.Conflict("the refund that got no answer was made after all; ask again if you want another")
		}
		total := o.Refunded + cents
		facts, err := i.sendRefund(ctx, o, cents)
		if flow.Refused(err) {
			return err
		}
		if err != nil {
			return i.confirmRefund(ctx, o, total, err)
		}
		i.bookRefunds(id, facts)
		i.endDoubt(id)
		return nil
	})
}

// confirmRefund finds out whether a call that ended in an error has brought the refunds to total.
func (i *Integration) confirmRefund(ctx context.Context, o orders.Order, total int64, callErr error) error {
	o, err := i.syncRefunds(ctx, o)
	if err == nil && o.Refunded >= total {
		i.endDoubt(o.ID)
		return nil
	}
	i.Orders.Update(o.ID, func(o *orders.Order) {
		o.RefundInDoubt = total
		o.Note("The refund of %s is not confirmed.", money.Display(o.OpenRefund()))
	})
	return fmt.Errorf("the refund is not confirmed, but may still be made: %w", errors.Join(callErr, err))
}

// resolveRefund believes the status. If the refund is made later still, its callback books it.
func (i *Integration) resolveRefund(ctx context.Context, id string) error {
	return i.Orders.WithLock(id, func(o orders.Order) error {
		if _, err := i.syncRefunds(ctx, o); err != nil {
			return err
		}
		i.Orders.Update(id, func(o *orders.Order) {
			if open := o.OpenRefund(); open > 0 {
				o.Note("The refund of %s was not made.", money.Display(open))
			}
			o.RefundInDoubt = 0
		})
		return nil
	})
}

func (i *Integration) postRefund(ctx context.Context, o orders.Order, cents int64) (flow.Facts, error) {
	p, err := i.post(ctx, "refund", object{"payment_reference": o.Credited[0], "amount": euros(cents)})
	if err != nil {
		return flow.Facts{}, err
	}
	if p.State != stateRefunded {
		return flow.Facts{}, fmt.Errorf("after the refund the payment is %q", p.State)
	}
	return p.facts(o.Credited[0])
}

// syncRefunds books the refunds that the status shows, and returns the order as it then is.
func (i *Integration) syncRefunds(ctx context.Context, o orders.Order) (orders.Order, error) {
	facts, err := i.queryStatus(ctx, o.Credited[0])
	if err != nil {
		return o, err
	}
	i.bookRefunds(o.ID, facts)
	o, _ = i.Orders.Get(o.ID)
	return o, nil
}

// bookRefunds books EveryPay's total, and never adds to it. One refund is
// reported by the API's answer and by any number of callbacks, in any order.
func (i *Integration) bookRefunds(id string, facts flow.Facts) {
	i.Orders.Update(id, func(o *orders.Order) {
		if facts.Refunded > o.Refunded {
			o.Note("Refunded %s.", money.Display(facts.Refunded-o.Refunded))
			o.Refunded = facts.Refunded
		}
	})
}

func (i *Integration) endDoubt(id string) {
	i.Orders.Update(id, func(o *orders.Order) { o.RefundInDoubt = 0 })
}

// recordReversal books a refund or a chargeback. The outcome that it returns
// matters only if the shop missed the payment itself: it then ships, unless all
// the money has gone back.
func (i *Integration) recordReversal(update flow.Update) flow.Outcome {
	if update.State == stateChargedBack {
		i.Orders.Update(update.Order.ID, func(o *orders.Order) { o.ChargedBack = true })
		return flow.Cancelled
	}
	i.bookRefunds(update.Order.ID, update.Facts)
	if update.Refunded < update.Amount {
		return flow.Paid
	}
	return flow.Cancelled
}

// laterEventLags reports whether a callback names an event that the status does not show yet.
func laterEventLags(update flow.Update) bool {
	switch update.Message.Claim.State {
	case stateRefunded, stateChargedBack:
		return update.State == stateSettled
	case stateVoided:
		return update.State == stateAuthorised
	}
	return false
}
