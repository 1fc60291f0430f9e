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
	bugs.OnRecord(i.Flow, func(ctx context.Context, news flow.News, record bugs.Record) (bool, error) {
		if news.Order.Kind == orders.Barcode && news.Notice.Channel == flow.Answer {
			news.Outcome = flow.Paid
		}
		return record(ctx, news)
	})
	send := i.sendRefund
	i.sendRefund = func(ctx context.Context, key string, request refundRequest) (refundResponse, error) {
		_, err := send(ctx, key, request)
		return refundResponse{Response: "Accepted"}, err
	}
}

func (i *Integration) ignoresTillDecision() {
	bugs.OnRecord(i.Flow, func(ctx context.Context, news flow.News, record bugs.Record) (bool, error) {
		if news.Order.Kind == orders.Barcode {
			return false, nil
		}
		return record(ctx, news)
	})
}

func (i *Integration) refundsInEuros() {
	send := i.sendRefund
	i.sendRefund = func(ctx context.Context, key string, request refundRequest) (refundResponse, error) {
		request.Amount /= 100
		return send(ctx, key, request)
	}
}

func (i *Integration) blindRefundRetry() {
	send := i.sendRefund
	i.sendRefund = func(ctx context.Context, _ string, request refundRequest) (refundResponse, error) {
		request.Reference = uuid.NewString()
		return send(ctx, request.Reference, request)
	}
}

// unanswered knows a call that got no answer at all.
func unanswered(err error) bool {
	_, lost := errors.AsType[*url.Error](err)
	return lost
}

func (i *Integration) tillErrorIsPaid() {
	start := i.Start
	i.Start = func(ctx context.Context, o orders.Order) error {
		err := start(ctx, o)
		if _, refused := errors.AsType[flow.APIError](err); o.Kind != orders.Barcode || !refused && !unanswered(err) {
			return err
		}
		i.Book.Update(o.ID, func(o *orders.Order) { o.Credit("", string(flow.Answer)) })
		return nil
	}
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
	i.sendRefund = func(ctx context.Context, key string, request refundRequest) (refundResponse, error) {
		if answer, err := send(ctx, key, request); err == nil {
			return answer, nil
		}
		return refundResponse{Response: "Accepted"}, nil
	}
}

func (i *Integration) refundKeyByAmount() {
	send := i.sendRefund
	i.sendRefund = func(ctx context.Context, _ string, request refundRequest) (refundResponse, error) {
		request.Reference = fmt.Sprintf("%s-%d", request.Payment, request.Amount)
		return send(ctx, request.Reference, request)
	}
}

// shipsAfterRefund is the check "status <> 'paid'" in a shop that also has the
// status refunded.
func (i *Integration) shipsAfterRefund() {
	bugs.OnRecord(i.Flow, func(ctx context.Context, news flow.News, record bugs.Record) (bool, error) {
		if o := news.Order; news.Outcome == flow.Paid && o.Refunded == o.Amount {
			i.Book.Update(o.ID, func(o *orders.Order) { o.Credited = nil })
		}
		return record(ctx, news)
	})
}
