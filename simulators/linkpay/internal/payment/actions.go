package payment

import (
	"encoding/json"
	"maps"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/strictjson"
	"paysandbox/internal/sim/engine"
	"paysandbox/simulators/linkpay/internal/settings"
)

const actionSettle = "settle"

// Actions is all that the control API, the dashboard and the portal can do to an attempt.
func (p *Processor) Actions() engine.Actions[Data] {
	return append(p.PayerActions(), engine.Actions[Data]{
		{Name: actionSettle, Allowed: canSettle, Do: Settle, Button: &engine.Button{
			Label: "Capture the amount", Class: "primary", Done: "The payment is settled.",
		}},
	}...)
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
		{Name: engine.ActionCancel, Allowed: isOpen, Do: p.Cancel},
		{Name: engine.ActionExpire, Allowed: canExpire, Do: p.Abandon},
	}
}

func isOpen(a *Attempt) bool    { return a.Data.IsOpen() }
func canExpire(a *Attempt) bool { return isOpen(a) || a.State == StateWaiting }
func canSettle(a *Attempt) bool { return a.State == StateAuthorised && !IsCardCheck(a) }

// Cancel ends an attempt at the payer's wish.
func (p *Processor) Cancel(tx *engine.Tx, a *Attempt) error {
	return p.Finish(tx, a, settings.OutcomeCancel)
}

func (p *Processor) completeWith(tx *engine.Tx, a *Attempt, params json.RawMessage) error {
	outcome, err := ReadOutcome(engine.ActionComplete, params, settings.Outcomes())
	if err != nil {
		return err
	}
	return p.Complete(tx, a, outcome)
}

// ReadOutcome reads the optional outcome among an action's parameters.
func ReadOutcome(action string, params json.RawMessage, choices []string) (string, error) {
	var given struct {
		Outcome string `json:"outcome"`
	}
	err := strictjson.Decode(params, &given)
	if err == nil && given.Outcome != "" {
		err = model.CheckChoice("outcome", given.Outcome, choices...)
	}
	if err != nil {
		return "", model.Invalid("%s: %v", action, err)
	}
	return given.Outcome, nil
}

// Describe is what the control API shows of an attempt.
func (p *Processor) Describe(a *Attempt) engine.Description {
	d := &a.Data
	details := d.Order.Details()
	maps.Copy(details, map[string]any{
		"formAttributes": Attributes(a), "linkReference": d.LinkReference,
		"subscription": d.Subscription, "renewal": d.Renewal,
		"transactionResult": d.Result, "state3ds": d.State3DS, "stan": d.STAN, "card": "",
	})
	if d.Card != nil {
		details["card"] = d.Card.Masked()
	}
	return engine.Description{Checkout: d.Path(), Details: details, Actions: p.Actions().Possible(a).Names()}
}
