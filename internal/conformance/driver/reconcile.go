package driver

import (
	"context"
	"fmt"
	"net/http"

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
