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

// load reads the payment that a call is about.
func load(call *gateway.Call, tx *engine.Tx, id string) (*payment.Attempt, error) {
	if subscription.IsID(id) {
		return nil, model.NotFound("there is no payment %q; a subscription_token is not a payment_reference", id)
	}
	a, err := payment.Load(tx, id)
	if err != nil {
		return nil, err
	}
	call.About(tx, &a.Payment)
	return a, nil
}

func readPayment(call *gateway.Call, tx *engine.Tx) (gateway.Reply, error) {
	id := call.Vars["payment_reference"]
	if id == "recallback" { // a route of its own, which looks like a payment's
		return gateway.Reply{}, gateway.RefuseLeftOut("EveryPay's repeating of callbacks")
	}
	a, err := load(call, tx, id)
	if err != nil {
		return gateway.Reply{}, err
	}
	status := statusObject(call, a)
	if call.Request.URL.Query().Get("detailed") == "true" {
		status["detailed_fraud_check_results"] = object{}
	}
	return gateway.Reply{Status: http.StatusOK, JSON: status}, nil
}

// statusObject is a payment as the API shows it.
func statusObject(call *gateway.Call, a *payment.Attempt) object {
	d, order := &a.Data, &a.Data.Order
	status := object{
		"api_username": settings.Of(call.Account).APIUsername, "account_name": order.ProcessingAccount,
		"order_reference": a.Reference, "payment_reference": a.ID, "payment_link": call.PublicURL(d.Path()),
		"email": order.Value(settings.FieldEmail), "customer_ip": textOrNull(order.CustomerIP),
		"customer_url": textOrNull(order.CustomerURL), "payment_created_at": payment.TimeOrNull(a.CreatedAt),
		"initial_amount": decimal(payment.Amount(a)), "standing_amount": decimal(payment.Standing(a)),
		"payment_state": a.State, "payment_method": textOrNull(d.Method()), "stan": nil, "fraud_score": nil,
		"warnings": object{}, "processing_error": object{"code": nil, "message": nil},
	}
	if isV4(call) {
		status["currency"] = a.Currency
	}
	if call.Request.Method == http.MethodGet || !d.IsOpen() {
		status["transaction_time"] = payment.TimeOrNull(d.At)
	}
	if !order.ByAPI() {
		status["linkpay_customer_data"] = payment.Values(a)
	}
	if d.Card != nil {
		status["fraud_score"] = d.FraudScore
		status["cc_details"] = cardDetails(a)
	}
	if d.Bank != nil {
		status["ob_details"] = bankDetails(a)
	}
	if d.STAN != "" {
		status["stan"] = json.Number(d.STAN)
	}
	if d.Error != nil {
		status["processing_error"] = d.Error
	}
	return status
}

// bankDetails has the states of ISO 20022. No real IBAN has the check digits 00.
func bankDetails(a *payment.Attempt) object {
	state := "RJCT"
	if payment.HasSucceeded(a.State) {
		state = "ACSC"
	} else if a.Data.IsOpen() {
		state = "PDNG"
	}
	return object{
		"debtor_iban": "EE000000000000000001", "creditor_iban": "EE000000000000000002",
		"ob_payment_reference": a.ID[:32], "ob_payment_state": state,
	}
}

func cardDetails(a *payment.Attempt) object {
	c := a.Data.Card
	details := object{
		"last_four_digits": c.LastFour, "month": c.Month, "year": c.Year, "holder_name": c.Holder, "type": c.Type,
		"issuer_country": c.Country, "issuer": c.Issuer, "cobrand": textOrNull(c.Cobrand), "funding_source": c.Funding,
		"product": c.Product, "state_3ds": cmp.Or(a.Data.State3DS, settings.SecureUnknown), "authorisation_code": nil,
	}
	if a.Data.CardToken != "" {
		details["token"] = a.Data.CardToken
	}
	if payment.HasSucceeded(a.State) {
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
