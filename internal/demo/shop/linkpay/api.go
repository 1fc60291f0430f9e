package linkpay

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"paysandbox/internal/demo/shop/flow"
)

// ask takes the order from the answer too, since the cue's could be anyone's.
func (i *Integration) ask(ctx context.Context, payment string) (flow.Facts, error) {
	if payment == "" {
		return flow.Facts{}, fmt.Errorf("%w: there is no payment to ask about", flow.ErrIgnored)
	}
	resp, err := i.getPayment(ctx, payment, i.config.Secret)
	var refused flow.APIError
	if errors.As(err, &refused) && refused.Status == http.StatusNotFound {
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
	basic := base64.StdEncoding.EncodeToString([]byte(username + ":" + secret))
	return i.Call(ctx, http.MethodGet, path, http.Header{"Authorization": {"Basic " + basic}}, nil)
}
