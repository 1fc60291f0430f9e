package api

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
	"paysandbox/simulators/linkpay/internal/subscription"
)

func readPayment(call *gateway.Call, tx *engine.Tx) (gateway.Reply, error) {
	id := call.Vars["payment_reference"]
	if subscription.IsID(id) {
		return gateway.Reply{}, model.NotFound("there is no payment %q; a subscription_token is not a payment_reference", id)
	}
	a, err := payment.Load(tx, id)
	if err != nil {
		return gateway.Reply{}, err
	}
	call.About(tx, &a.Payment)
	d, order := &a.Data, &a.Data.Order
	status := object{
		"api_username": settings.Of(tx.Account).APIUsername, "account_name": order.ProcessingAccount,
		"order_reference": a.Reference, "payment_reference": a.ID, "payment_link": call.PublicURL(d.Path()),
		"email": order.Value(settings.FieldEmail), "customer_ip": nil, "customer_url": nil,
		"payment_created_at": payment.TimeOrNull(a.CreatedAt), "transaction_time": payment.TimeOrNull(d.At),
		"initial_amount": decimal(payment.Amount(a)), "standing_amount": decimal(payment.Amount(a)),
		"payment_state": a.State, "payment_method": nil, "stan": nil, "fraud_score": nil, "warnings": object{},
		"processing_error": object{"code": nil, "message": nil}, "linkpay_customer_data": payment.Values(a),
	}
	if d.Card != nil {
		status["payment_method"] = "card"
		status["fraud_score"] = d.FraudScore
		status["cc_details"] = cardDetails(a)
	}
	if d.STAN != "" {
		status["stan"] = json.Number(d.STAN)
	}
	if d.Error != nil {
		status["processing_error"] = d.Error
	}
	return gateway.Reply{Status: http.StatusOK, JSON: status}, nil
}

func cardDetails(a *payment.Attempt) object {
	c := a.Data.Card
	details := object{
		"last_four_digits": c.LastFour, "month": c.Month, "year": c.Year, "holder_name": c.Holder, "type": c.Type,
		"issuer_country": c.Country, "issuer": c.Issuer, "cobrand": textOrNull(c.Cobrand), "funding_source": c.Funding,
		"product": c.Product, "state_3ds": cmp.Or(a.Data.State3DS, settings.SecureUnknown), "authorisation_code": nil,
	}
	if payment.IsPaid(a.State) {
		details["authorisation_code"] = strings.ToUpper(a.ID[:6])
	}
	return details
}

// decimal writes a whole amount as 10.0, as EveryPay does.
func decimal(amount money.Cents) json.Number {
	return json.Number(strings.TrimSuffix(amount.String(), "0"))
}

func textOrNull(text string) any {
	if text == "" {
		return nil
	}
	return text
}
