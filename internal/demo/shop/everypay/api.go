package everypay

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"time"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/money"
	"paysandbox/internal/demo/shop/orders"
)

const paymentsPath = "/api/v4/payments/"

type object = map[string]any

func (i *Integration) oneoffRequest(o orders.Order) object {
	request := object{
		"account_name":    i.config.AccountName,
		"amount":          euros(o.Amount),
		"order_reference": o.Reference,
		"customer_url":    i.ReturnURL(o),
		"locale":          cmp.Or(o.Language, "en"),
	}
	if o.Customer.Email != "" {
		request["email"] = o.Customer.Email
	}
	return request
}

// post adds what every POST needs. The nonce is new each time, also for a retry.
func (i *Integration) post(ctx context.Context, operation string, fields object) (payment, error) {
	request := object{
		"api_username": i.config.APIUsername,
		"nonce":        i.nonce(ctx),
		"timestamp":    time.Now().Format(time.RFC3339),
	}
	maps.Copy(request, fields)
	return i.call(ctx, http.MethodPost, paymentsPath+operation, request)
}

func (i *Integration) getPayment(ctx context.Context, reference string) (payment, error) {
	path := paymentsPath + url.PathEscape(reference) + "?api_username=" + url.QueryEscape(i.config.APIUsername)
	return i.call(ctx, http.MethodGet, path, nil)
}

func (i *Integration) call(ctx context.Context, method, path string, request any) (payment, error) {
	body, err := flow.EncodeBody(request)
	if err != nil {
		return payment{}, err
	}
	resp, err := i.Call(ctx, method, path, flow.BasicAuth(i.config.APIUsername, i.config.Secret), body)
	if err != nil {
		return payment{}, err
	}
	var p payment
	if err := json.Unmarshal(resp.Body, &p); err != nil {
		return payment{}, fmt.Errorf("reading the answer to %s %s: %w", method, path, err)
	}
	return p, nil
}

func euros(cents int64) json.Number { return json.Number(money.Decimal(cents)) }
