package api

import (
	"net/http"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

// changeRequest is the body of the routes that name a payment: charge, refund, capture and void.
type changeRequest struct {
	PaymentReference string          `json:"payment_reference"`
	Amount           settings.Scalar `json:"amount"`
	TokenDetails     struct {
		Token string `json:"token"`
	} `json:"token_details"`
}

// loadNamed reads a request, and loads the payment that it names.
func loadNamed(call *gateway.Call, tx *engine.Tx) (a *payment.Attempt, body changeRequest, err error) {
	if err := call.Decode(&body); err != nil {
		return nil, body, err
	}
	a, err = load(call, tx, body.PaymentReference)
	return a, body, err
}

func refund(call *gateway.Call, tx *engine.Tx) (gateway.Reply, error) {
	a, body, err := loadNamed(call, tx)
	if err != nil {
		return gateway.Reply{}, err
	}
	amount, err := readAmount(call, body.Amount, 1)
	if err != nil {
		return gateway.Reply{}, err
	}
	if err := payment.Refund(tx, a, amount); err != nil {
		return gateway.Reply{}, err
	}
	if a.Data.Bank != nil {
		call.WarnAssumption("what becomes of a bank payment's refund",
			"depending on the bank, EveryPay may refuse this refund, or only mark it and move no money")
	}
	return changed(tx, a), nil
}

func capture(call *gateway.Call, tx *engine.Tx) (gateway.Reply, error) {
	a, body, err := loadNamed(call, tx)
	if err != nil {
		return gateway.Reply{}, err
	}
	amount, err := readAmount(call, body.Amount, 1)
	if err != nil {
		return gateway.Reply{}, err
	}
	err = payment.Capture(tx, a, amount)
	if model.StatusOf(err) == http.StatusConflict {
		err = gateway.Refuse(http.StatusConflict, model.CauseState, codeCapture, "%v", err)
	}
	return changed(tx, a), err
}

func void(call *gateway.Call, tx *engine.Tx) (gateway.Reply, error) {
	a, _, err := loadNamed(call, tx)
	if err != nil {
		return gateway.Reply{}, err
	}
	err = payment.Void(tx, a)
	return changed(tx, a), err
}

// changed is the answer of refund, capture and void.
func changed(tx *engine.Tx, a *payment.Attempt) gateway.Reply {
	answer := object{
		"api_username": settings.Of(tx.Account).APIUsername, "transaction_time": payment.TimeOrNull(tx.Now),
		"payment_reference": a.ID, "payment_state": a.State,
	}
	if a.State != payment.StateVoided {
		answer["initial_amount"] = decimal(payment.Amount(a))
		answer["standing_amount"] = decimal(payment.Standing(a))
	}
	return gateway.Reply{Status: http.StatusOK, JSON: answer}
}
