package linkpay

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
)

type object = map[string]any

func (p *provider) newAPI() *gateway.API {
	return &gateway.API{
		Provider: name, Prefix: "/api/", Spec: p.spec,
		Authenticate: p.authenticate, Identify: p.accountOf, Refuse: errorReply,
		Routes: map[string]gateway.Route{"readPaymentV3": gateway.InTx(readPayment), "readPaymentV4": gateway.InTx(readPayment)},
	}
}

// errorReply has the three shapes of recorded traffic. The code is made up.
func errorReply(_ *gateway.Call, r *gateway.Refusal) gateway.Reply {
	switch status := cmp.Or(r.Status, http.StatusBadRequest); status {
	case http.StatusUnauthorized:
		return gateway.Reply{Status: status}
	case http.StatusNotFound:
		return gateway.Reply{Status: status, JSON: object{"status": status, "error": "Not Found"}}
	default:
		return gateway.Reply{Status: status, JSON: object{"error": processingError{4999, cmp.Or(http.StatusText(status), "Error")}}}
	}
}

func readPayment(call *gateway.Call, tx *engine.Tx) (gateway.Reply, error) {
	id := call.Vars["payment_reference"]
	if isSubscription(id) {
		return gateway.Reply{}, model.NotFound("there is no payment %q; a subscription_token is not a payment_reference", id)
	}
	a, err := loadAttempt(tx, id)
	if err != nil {
		return gateway.Reply{}, err
	}
	call.About(tx, &a.Payment)
	d, o := &a.Data, &a.Data.Order
	linkData := object{}
	for _, f := range formAttributes(a) {
		linkData[f.Name] = f.Value
	}
	status := object{
		"api_username": settingsOf(tx.Account).APIUsername, "account_name": o.ProcessingAccount,
		"order_reference": a.Reference, "payment_reference": a.ID, "payment_link": call.PublicURL(d.path()),
		"email": o.value(fieldEmail), "customer_ip": nil, "customer_url": nil,
		"payment_created_at": timeOrNull(a.CreatedAt), "transaction_time": timeOrNull(d.At),
		"initial_amount": decimalNumber(amountOf(&a.Payment)), "standing_amount": decimalNumber(amountOf(&a.Payment)),
		"payment_state": a.State, "payment_method": nil, "stan": nil, "fraud_score": nil, "warnings": object{},
		"processing_error": object{"code": nil, "message": nil}, "linkpay_customer_data": linkData,
	}
	if c := d.Card; c != nil {
		status["payment_method"], status["fraud_score"] = "card", d.FraudScore
		status["cc_details"] = object{
			"last_four_digits": c.LastFour, "month": c.Month, "year": c.Year, "holder_name": c.Holder, "type": c.Type,
			"issuer_country": c.Country, "issuer": c.Issuer, "cobrand": textOrNull(c.Cobrand), "funding_source": c.Funding,
			"product": c.Product, "state_3ds": cmp.Or(d.State3DS, secureUnknown), "authorisation_code": authorisationCode(a),
		}
	}
	if d.STAN != "" {
		status["stan"] = json.Number(d.STAN)
	}
	if d.Error != nil {
		status["processing_error"] = d.Error
	}
	return gateway.Reply{Status: http.StatusOK, JSON: status}, nil
}

func authorisationCode(a *attempt) any {
	if !isPaid(a.State) {
		return nil
	}
	return strings.ToUpper(a.ID[:6])
}

// decimalNumber writes a whole amount as 10.0, as LinkPay does.
func decimalNumber(amount money.Cents) json.Number {
	return json.Number(strings.TrimSuffix(amount.String(), "0"))
}

func timeOrNull(t time.Time) any {
	if t.IsZero() {
		return nil
	}
	return t.UTC().Format("2006-01-02T15:04:05.000Z")
}

func textOrNull(text string) any {
	if text == "" {
		return nil
	}
	return text
}
