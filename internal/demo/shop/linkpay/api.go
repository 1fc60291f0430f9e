package linkpay

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"paysandbox/internal/demo/shop/flow"
)

// queryStatus takes the order's reference from the API too, since anyone can forge an unsigned callback.
func (i *Integration) queryStatus(ctx context.Context, payment string) (flow.Facts, error) {
	if payment == "" {
		return flow.Facts{}, fmt.Errorf("%w: there is no payment to ask about", flow.ErrIgnored)
	}
	resp, err := i.getPayment(ctx, payment, i.config.Secret)
	if refusal, ok := errors.AsType[flow.APIError](err); ok && refusal.Status == http.StatusNotFound {
		return flow.Facts{}, fmt.Errorf("%w: %w", flow.ErrIgnored, err)
	}
	if err != nil {
		return flow.Facts{}, err
	}
	var status struct {
		Reference string      `json:"order_reference"`
		State     string      `json:"payment_state"`
		Amount    json.Number `json:"initial_amount"`
		LinkData  struct {
			Subscription string `json:"merchants_subscription_id"`
		} `json:"linkpay_customer_data"`
	}
	if err := json.Unmarshal(resp.Body, &status); err != nil {
		return flow.Facts{}, fmt.Errorf("reading the status of payment %s: %w", payment, err)
	}
	return i.facts(url.Values{
		"payment_reference":         {payment},
		"order_reference":           {status.Reference},
		"payment_state":             {status.State},
		"amount":                    {status.Amount.String()},
		"merchants_subscription_id": {status.LinkData.Subscription},
	}), nil
}

func (i *Integration) getPayment(ctx context.Context, payment, secret string) (flow.Response, error) {
	username := i.config.APIUsername
	path := "/api/v4/payments/" + url.PathEscape(payment) + "?api_username=" + url.QueryEscape(username)
	return i.Call(ctx, http.MethodGet, path, flow.BasicAuth(username, secret), nil)
}
