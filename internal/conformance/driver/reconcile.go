package driver

import (
	"context"
	"fmt"
	"net/http"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

// Reconcile has the shop run the job that polls the provider. The job may touch
// every open order of the shop.
type Reconcile struct{}

// Do implements Action.
func (Reconcile) Do(ctx context.Context, d *Driver, o *Order) error {
	answer, err := d.Env.Shop.Act(ctx, &o.Session, shop.ActionReconcile, nil)
	status := httpclient.Status(answer)
	switch {
	case err != nil || status < http.StatusBadRequest:
		return err
	case status < http.StatusInternalServerError || status == http.StatusNotImplemented:
		// A job may be for one provider, or for open orders alone.
		return result.Skip("the reconcile hook does not take this order: it answered %s", httpclient.Answer(answer))
	}
	const complaint = "the reconcile hook answered %s; expected a 2xx, or a 4xx for an order that the job leaves alone"
	return fmt.Errorf(complaint, httpclient.Answer(answer))
}

// TimelineMark gives the last event on the timeline of the order's payment.
func (d *Driver) TimelineMark(ctx context.Context, o *Order) (mark uint64, err error) {
	if err := d.Env.Provider.Open(ctx, d, o); err != nil {
		return 0, err
	}
	payment, err := d.PaymentOf(ctx, o)
	for _, event := range payment.Timeline {
		mark = event.Seq
	}
	return mark, err
}

// CallSince names the shop's first call about the order's payment after a TimelineMark, or gives "".
func (d *Driver) CallSince(ctx context.Context, o *Order, mark uint64) (string, error) {
	payment, err := d.PaymentOf(ctx, o)
	for _, event := range payment.Timeline {
		if event.Kind == model.EventRequest && event.Seq > mark {
			return event.Operation, err
		}
	}
	return "", err
}
