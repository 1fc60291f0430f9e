package lacent

import (
	"context"
	"errors"
	"net/http"
	"net/url"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// sellAtTill goes by the decision in the answer: a rejection is HTTP 200 too.
func (i *Integration) sellAtTill(ctx context.Context, o orders.Order) error {
	request := i.paymentRequest(o)
	request["customerBarcodeToken"] = o.Barcode
	var d decision
	if err := i.call(ctx, http.MethodPost, offlinePath, request, &d); err != nil {
		return err
	}
	return i.recordSale(ctx, o, d)
}

// ResolveSale finds out how a sale ended whose answer was lost. Lacent sends no
// notification about the till, and has no search by reference. So the staff get
// the payment's id from Lacent, and the shop checks that it is this sale's.
func (i *Integration) ResolveSale(ctx context.Context, o orders.Order, payment string) error {
	if payment == "" {
		return flow.ErrOtherSale
	}
	var d decision
	err := i.call(ctx, http.MethodGet, statusPath+url.PathEscape(payment), nil, &d)
	if refusal, ok := errors.AsType[flow.APIError](err); ok && refusal.Status == http.StatusNotFound {
		return flow.ErrOtherSale
	}
	if err != nil {
		return err
	}
	if d.MerchantRequestReference != o.Reference {
		return flow.ErrOtherSale
	}
	return i.recordSale(ctx, o, d)
}

// recordSale stores the payment's id last. Until then the sale counts as in doubt.
func (i *Integration) recordSale(ctx context.Context, o orders.Order, d decision) error {
	_, err := i.Record(ctx, flow.Update{Facts: d.facts(), Order: o, Message: flow.Message{Channel: flow.APIResponse}})
	i.Orders.Update(o.ID, func(o *orders.Order) { o.Payment = d.PaymentRequestID })
	return err
}
