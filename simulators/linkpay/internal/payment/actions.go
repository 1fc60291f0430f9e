package payment

import (
	"encoding/json"
	"maps"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/lib/strictjson"
	"paysandbox/internal/sim/engine"
	"paysandbox/simulators/linkpay/internal/settings"
)

// The actions on a payment that has succeeded. The portal has a form of its own for a refund.
const (
	ActionRefund     = "refund"
	actionSettle     = "settle"
	actionVoid       = "void"
	actionChargeback = "chargeback"
)

// DrasticActions are those that a page asks about first.
func DrasticActions() []string {
	return []string{ActionRefund, actionSettle, actionVoid, actionChargeback}
}

// Actions is all that the control API, the dashboard and the portal can do to an attempt.
func (p *Processor) Actions() engine.Actions[Data] {
	return append(p.PayerActions(), engine.Actions[Data]{
		{Name: actionSettle, Allowed: canCapture, DoWith: withAmount(actionSettle, Capture), Button: &engine.Button{
			Label: "Capture the amount", Class: "primary", Done: "The payment is settled.",
			Confirm: "Capture the reserved amount? Only a refund can give it back.",
		}},
		{Name: actionVoid, Allowed: canCapture, Do: Void, Button: &engine.Button{
			Label: "Void the payment", Class: "danger", Done: "The payment is voided.",
			Confirm: "Release the reserved amount? It cannot be captured afterwards.",
		}},
		{Name: ActionRefund, Allowed: CanRefund, DoWith: withAmount(ActionRefund, Refund)},
		{Name: actionChargeback, Allowed: canChargeBack, Do: chargeBack, Button: &engine.Button{
			Label: "Play a chargeback", Class: "danger", Done: "The payment is charged back.",
			Confirm: "Play a dispute that the cardholder wins? That cannot be undone.",
		}},
	}...)
}

// withAmount makes an action that takes an amount in cents, or else uses the whole standing amount.
func withAmount(
	action string, do func(*engine.Tx, *Attempt, money.Cents) error,
) func(*engine.Tx, *Attempt, json.RawMessage) error {
	return func(tx *engine.Tx, a *Attempt, params json.RawMessage) error {
		given := struct {
			Amount int64 `json:"amount"`
		}{Amount: int64(Standing(a))}
		if err := strictjson.Decode(params, &given); err != nil {
			return model.Invalid("%s takes an amount in cents: %v", action, err)
		}
		if given.Amount <= 0 {
			return model.Invalid("the amount must be above 0")
		}
		return do(tx, a, money.Cents(given.Amount))
	}
}

// PayerActions are the actions that end an attempt.
func (p *Processor) PayerActions() engine.Actions[Data] {
	completeAs := func(outcome string) func(*engine.Tx, *Attempt) error {
		return func(tx *engine.Tx, a *Attempt) error { return p.Complete(tx, a, outcome) }
	}
	return engine.Actions[Data]{
		{Name: engine.ActionComplete, Allowed: isOpen, DoWith: p.completeWith},
		{Name: engine.ActionAccept, Allowed: isOpen, Do: completeAs(model.OutcomeAccept)},
		{Name: engine.ActionDecline, Allowed: isOpen, Do: completeAs(model.OutcomeDecline)},
		{Name: engine.ActionCancel, Allowed: awaitsPayer, Do: p.Cancel},
		{Name: engine.ActionExpire, Allowed: canExpire, Do: p.abandon},
	}
}

func isOpen(a *Attempt) bool      { return a.Data.IsOpen() }
func awaitsPayer(a *Attempt) bool { return isOpen(a) && a.State != StatePending }
func canExpire(a *Attempt) bool   { return awaitsPayer(a) || a.State == StateWaiting }

// Cancel ends an attempt at the payer's wish.
func (p *Processor) Cancel(tx *engine.Tx, a *Attempt) error {
	return p.Finish(tx, a, settings.OutcomeCancel)
}

func (p *Processor) completeWith(tx *engine.Tx, a *Attempt, params json.RawMessage) error {
	var given struct {
		Outcome string `json:"outcome"`
		Bank    string `json:"bank"`
	}
	err := strictjson.Decode(params, &given)
	if err == nil && given.Outcome != "" {
		err = model.CheckChoice("outcome", given.Outcome, settings.Outcomes()...)
	}
	if err != nil {
		return model.Invalid("complete: %v", err)
	}
	if given.Bank != "" {
		bank := settings.Of(tx.Account).FindBank(given.Bank)
		if bank == nil {
			return model.Invalid("complete: the setting linkpay.banks has no source %.100q", given.Bank)
		}
		if !CanUseBank(a) {
			return model.Conflict("only a oneoff payment that is initial, and has an amount, can go to a bank")
		}
		if err := EnterBank(tx, a, *bank); err != nil {
			return err
		}
	}
	return p.Complete(tx, a, given.Outcome)
}

// Describe is what the control API shows of an attempt.
func (p *Processor) Describe(a *Attempt) engine.Description {
	d := &a.Data
	details := d.Order.Details()
	maps.Copy(details, map[string]any{
		"formAttributes": Attributes(a), "linkReference": d.LinkReference,
		"subscription": d.Subscription, "renewal": d.Renewal,
		"transactionResult": d.Result, "state3ds": d.State3DS, "stan": d.STAN, "card": "",
		"method": d.Method(), "cardToken": d.CardToken,
		"standingAmount": int64(Standing(a)), "refundedAmount": int64(d.Refunded), "refundCount": d.Refunds,
	})
	if d.Card != nil {
		details["card"] = d.Card.Masked()
	}
	return engine.Description{Checkout: d.Path(), Details: details, Actions: p.Actions().Possible(a).Names()}
}
