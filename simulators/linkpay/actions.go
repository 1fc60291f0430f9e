package linkpay

import (
	"encoding/json"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/strictjson"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
)

const (
	actionSettle      = "settle"
	actionCharge      = "charge"
	actionUnsubscribe = "unsubscribe" // by the customer; cancel is the merchant's
)

// shopperActions end an attempt, or the sign-up that a subscription waits for.
func shopperActions() []string {
	return []string{engine.ActionComplete, engine.ActionAccept, engine.ActionDecline, engine.ActionCancel, engine.ActionExpire}
}

func (*provider) Describe(tx *engine.Tx, id string) (engine.Description, error) {
	if isSubscription(id) {
		s, err := loadSubscription(tx, id)
		if err != nil {
			return engine.Description{}, err
		}
		return describeSubscription(s), nil
	}
	a, err := loadAttempt(tx, id)
	if err != nil {
		return engine.Description{}, err
	}
	return describeAttempt(a), nil
}

func orderDetails(o *order, attributes []attribute) map[string]any {
	return map[string]any{
		"link": o.Link, "language": o.Language, "processingAccount": o.ProcessingAccount, "terms": o.Terms, "plan": o.Plan,
		"customerName": o.value(fieldName), "customerEmail": o.value(fieldEmail),
		"merchantsSubscriptionId": o.value(fieldSubscriptionID), "formAttributes": attributes,
	}
}

// formAttributes are the order's, with the amount and reference that the attempt has.
func formAttributes(a *attempt) []attribute {
	attributes := slices.Clone(a.Data.Order.Attributes)
	for i := range attributes {
		switch f := &attributes[i]; f.Name {
		case fieldReference:
			f.Value = a.Reference
		case fieldAmount:
			f.Value = amountOf(&a.Payment).String()
		}
	}
	return attributes
}

func describeAttempt(a *attempt) engine.Description {
	d := &a.Data
	details := orderDetails(&d.Order, formAttributes(a))
	details["linkReference"], details["subscription"], details["renewal"] = d.LinkReference, d.Subscription, d.Renewal
	details["transactionResult"], details["state3ds"], details["stan"], details["card"] = d.Result, d.State3DS, d.STAN, ""
	if d.Card != nil {
		details["card"] = d.Card.Masked()
	}
	description := engine.Description{Checkout: d.path(), Details: details}
	switch {
	case d.open():
		description.Actions = shopperActions()
	case a.State == stateWaiting:
		description.Actions = []string{engine.ActionExpire}
	case a.State == stateAuthorised && !isCardCheck(a):
		description.Actions = []string{actionSettle}
	}
	return description
}

func describeSubscription(s *subscription) engine.Description {
	d := &s.Data
	details := orderDetails(&d.Order, d.Order.Attributes)
	details["planName"], details["customer"], details["firstPayment"], details["latestPayment"] = d.Plan.Name, d.Customer, d.SignUp, d.Latest
	details["charges"], details["failures"], details["nextCharge"] = d.Paid, d.Failures, timeOrNull(d.Next)
	description := engine.Description{Checkout: checkout.CheckoutPath(name, s.ID), Details: details}
	switch {
	case s.State == stateInitial:
		description.Actions = shopperActions()
	case isRunning(s):
		description.Actions = []string{engine.ActionCancel, engine.ActionExpire, actionUnsubscribe}
		if !d.Next.IsZero() {
			description.Actions = append(description.Actions, actionCharge)
		}
	}
	return description
}

func (p *provider) Act(tx *engine.Tx, id, action string, params json.RawMessage) error {
	outcome, err := outcomeParameter(action, params)
	if err != nil {
		return err
	}
	if !isSubscription(id) {
		return p.actOnAttempt(tx, id, action, outcome)
	}
	s, err := loadSubscription(tx, id)
	switch {
	case err != nil:
		return err
	case s.State == stateInitial:
		return p.actOnAttempt(tx, s.Data.SignUp, action, outcome)
	case action == actionCharge:
		err = p.charge(tx, s, outcome)
	case action == actionUnsubscribe:
		err = stop(tx, s, stateByCustomer)
	case action == engine.ActionCancel:
		err = stop(tx, s, stateByMerchant)
	default:
		err = stop(tx, s, stateExpired)
	}
	s.Save(tx)
	return err
}

// outcomeParameter reads the outcome that complete and charge may be given.
func outcomeParameter(action string, params json.RawMessage) (string, error) {
	choices := map[string][]string{engine.ActionComplete: outcomes(), actionCharge: chargeOutcomes()}[action]
	if choices == nil {
		return "", engine.NoParameters(action, params)
	}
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

func (p *provider) actOnAttempt(tx *engine.Tx, id, action, outcome string) error {
	return engine.Change(tx, name, id, func(a *attempt) error {
		switch action {
		case engine.ActionComplete:
			return p.finishFor(tx, a, outcome)
		case engine.ActionAccept:
			return p.finishFor(tx, a, model.OutcomeAccept)
		case engine.ActionDecline:
			return p.finishFor(tx, a, model.OutcomeDecline)
		case engine.ActionCancel:
			return p.finish(tx, a, outcomeCancel)
		case engine.ActionExpire:
			return p.abandon(tx, a)
		default:
			return settle(tx, a)
		}
	})
}
