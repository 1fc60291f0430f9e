package lacent

import (
	"context"
	"errors"
	"fmt"
	"net/url"

	"github.com/google/uuid"

	"paysandbox/internal/demo/shop/bugs"
	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// The bugs of the till and of refunds. Do not copy from this file.

func (i *Integration) okIsAccepted() {
	bugs.BeforeRecord(i.Flow, func(update *flow.Update) {
		if update.Order.Kind == orders.Barcode && update.Message.Channel == flow.APIResponse {
			update.Outcome = flow.Paid
		}
	})
	send := i.sendRefund
	i.sendRefund = func(ctx context.Context, request refundRequest) (refundResponse, error) {
		_, err := send(ctx, request)
		return refundResponse{Response: "Accepted"}, err
	}
}

func (i *Integration) ignoresTillDecision() {
	bugs.OnRecord(i.Flow, func(ctx context.Context, update flow.Update, record bugs.Record) (bool, error) {
		if update.Order.Kind == orders.Barcode {
			return false, nil
		}
		return record(ctx, update)
	})
}

// changesRefund returns a bug that alters each refund request before it is sent.
func (i *Integration) changesRefund(change func(*refundRequest)) func() {
	return func() {
		send := i.sendRefund
		i.sendRefund = func(ctx context.Context, request refundRequest) (refundResponse, error) {
			change(&request)
			return send(ctx, request)
		}
	}
}

func inEuros(request *refundRequest) { request.Amount /= 100 }

func withNewKey(request *refundRequest) {
	request.Key = uuid.NewString()
	request.ID = request.Key
}

func keyedByAmount(request *refundRequest) {
	request.Key = fmt.Sprintf("%s-%d", request.Payment, request.Amount)
	request.ID = request.Key
}

// unanswered reports whether a call got no answer at all.
func unanswered(err error) bool {
	_, lost := errors.AsType[*url.Error](err)
	return lost
}

func (i *Integration) tillErrorIsPaid() {
	bugs.PaysOnStartError(i.Flow, orders.Barcode, func(err error) bool {
		_, refused := errors.AsType[flow.APIError](err)
		return refused || unanswered(err)
	})
}

func (i *Integration) blindTillRetry() {
	start := i.Start
	i.Start = func(ctx context.Context, o orders.Order) error {
		if err := start(ctx, o); o.Kind != orders.Barcode || !unanswered(err) {
			return err
		}
		return start(ctx, o)
	}
}

func (i *Integration) booksFailedRefund() {
	send := i.sendRefund
	i.sendRefund = func(ctx context.Context, request refundRequest) (refundResponse, error) {
		if answer, err := send(ctx, request); err == nil {
			return answer, nil
		}
		return refundResponse{Response: "Accepted"}, nil
	}
}

// shipsAfterRefund is the check "status <> 'paid'" in a shop that also has the
// status refunded.
func (i *Integration) shipsAfterRefund() {
	bugs.BeforeRecord(i.Flow, func(update *flow.Update) {
		if o := update.Order; update.Outcome == flow.Paid && o.Refunded == o.Amount {
			i.Orders.Update(o.ID, func(o *orders.Order) { o.Credited = nil })
		}
	})
}
