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

// refund books only what Lacent says it accepted.
func (i *Integration) refund(ctx context.Context, id string, cents int64) error {
	return i.Orders.WithLock(id, func(o orders.Order) error {
		if err := flow.CheckRefund(o, cents); err != nil {
			return err
		}
		answer, err := i.requestRefund(ctx, o, cents)
		if err != nil {
			return err
		}
		if answer.Response != "Accepted" {
			return flow.Conflict("the refund was rejected: " + answer.AdditionalData)
		}
		i.Orders.Update(id, func(o *orders.Order) {
			o.Refunded += cents
			o.Note("Refunded %s.", money.Display(cents))
		})
		return nil
	})
}

// requestRefund keeps one key through its retries. A lost answer may belong to a
// refund that was made, and under a new key it would be made again. The guide
// does not say what the id in the path is: this is the sandbox's reading.
func (i *Integration) requestRefund(ctx context.Context, o orders.Order, cents int64) (refundResponse, error) {
	var answer refundResponse
	var err error
	request := refundRequest{Payment: o.Credited[0], Amount: cents, Merchant: i.merchant(), Key: uuid.NewString()}
	request.ID = i.refundID(o, request.Key)
	for range refundAttempts {
		answer, err = i.sendRefund(ctx, request)
		if err == nil || flow.Refused(err) {
			return answer, err
		}
	}
	return answer, fmt.Errorf("refund %s may have been made; ask Lacent before trying again: %w", request.Key, err)
}

func (i *Integration) putRefund(ctx context.Context, request refundRequest) (refundResponse, error) {
	var answer refundResponse
	err := i.call(ctx, http.MethodPut, refundPath+request.ID, request, &answer)
	return answer, err
}
