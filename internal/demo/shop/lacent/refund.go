package lacent

import (
	"context"
	"fmt"
	"net/http"

	"github.com/google/uuid"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/money"
	"paysandbox/internal/demo/shop/orders"
)

const refundAttempts = 3

type refundRequest struct {
	Payment  string `json:"originalPaymentRequestId"`
	Amount   int64  `json:"refundAmount"`
	Merchant object `json:"merchant"`
	Key      string `json:"merchantRequestReference"`
	ID       string `json:"-"` // goes into the path
}

type refundResponse struct {
	Response       string
	AdditionalData string
}

// refund writes the refund down before it is sent, so that one whose answer is
// lost can be asked for again under the same key.
func (i *Integration) refund(ctx context.Context, id string, cents int64) error {
	return i.Orders.WithLock(id, func(o orders.Order) error {
		if open := o.OpenRefund(); open > 0 {
			// A request for the same amount is taken for another try of that refund.
			if err := i.finishRefund(ctx, o, true); err != nil || open == cents {
				return err
			}
			o, _ = i.Orders.Get(id)
		}
		if err := flow.CheckRefund(o, cents); err != nil {
			return err
		}
		i.Orders.Update(id, func(o *orders.Order) {
			o.RefundInDoubt = o.Refunded + cents
			o.RefundKey = uuid.NewString()
		})
		if err := i.Orders.Saved(); err != nil {
			return err
		}
		o, _ = i.Orders.Get(id)
		return i.finishRefund(ctx, o, false)
	})
}

func (i *Integration) resolveRefund(ctx context.Context, id string) error {
	return i.Orders.WithLock(id, func(o orders.Order) error {
		if o.OpenRefund() == 0 {
			return nil
		}
		return i.finishRefund(ctx, o, true)
	})
}

// finishRefund sends the order's open refund, and books only what Lacent says it
// accepted. It keeps one key through its retries. A lost answer may belong to a
// refund that was made, and under a new key it would be made again. The guide
// does not say what the id in the path is: this is the sandbox's reading.
func (i *Integration) finishRefund(ctx context.Context, o orders.Order, sentBefore bool) error {
	request := refundRequest{
		Payment: o.Credited[0], Amount: o.OpenRefund(), Merchant: i.merchant(),
		Key: o.RefundKey, ID: i.refundID(o, o.RefundKey),
	}
	amount := money.Display(request.Amount)
	answer, err := i.sendRefund(ctx, request)
	for attempt := 1; attempt < refundAttempts && err != nil && !flow.Refused(err); attempt++ {
		sentBefore = true
		answer, err = i.sendRefund(ctx, request)
	}
	// An error in answer to a repeat says nothing about the first request.
	if err != nil && (sentBefore || !flow.Refused(err)) {
		i.Orders.Update(o.ID, func(o *orders.Order) { o.Note("The refund of %s is not confirmed.", amount) })
		return fmt.Errorf("refund %s may have been made; ask Lacent before trying again: %w", request.Key, err)
	}
	if err == nil && answer.Response != "Accepted" {
		err = flow.Conflict("the refund was rejected: " + answer.AdditionalData)
	}
	i.Orders.Update(o.ID, func(o *orders.Order) {
		o.RefundInDoubt, o.RefundKey = 0, ""
		if err != nil {
			o.Note("The refund of %s was not made.", amount)
			return
		}
		o.Refunded += request.Amount
		o.Note("Refunded %s.", amount)
	})
	return err
}

func (i *Integration) putRefund(ctx context.Context, request refundRequest) (refundResponse, error) {
	var answer refundResponse
	err := i.call(ctx, http.MethodPut, refundPath+request.ID, request, &answer)
	return answer, err
}
