package subscription

import (
	"encoding/json"
	"maps"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/strictjson"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

const (
	actionCharge      = "charge"
	actionReactivate  = "reactivate"
	actionUnsubscribe = "unsubscribe" // the customer's way to cancel; the action cancel is the merchant's
)

// DrasticActions are those that a page asks about first.
func DrasticActions() []string { return []string{actionCharge, actionUnsubscribe} }

// Actions is all that the control API, the dashboard and the portal can do to a subscription.
func Actions(processor *payment.Processor) engine.Actions[Data] {
	stopAs := func(state string) func(*engine.Tx, *Subscription) error {
		return func(tx *engine.Tx, s *Subscription) error { return Stop(tx, s, state) }
	}
	charge := func(tx *engine.Tx, s *Subscription, params json.RawMessage) error {
		var given struct {
			Outcome string `json:"outcome"`
		}
		err := strictjson.Decode(params, &given)
		if err == nil && given.Outcome != "" {
			err = model.CheckChoice("outcome", given.Outcome, settings.ChargeOutcomes()...)
		}
		if err != nil {
			return model.Invalid("charge: %v", err)
		}
		return Charge(tx, processor, s, given.Outcome)
	}
	return append(signUpActions(processor.PayerActions()), engine.Actions[Data]{
		{Name: engine.ActionCancel, Allowed: IsRunning, Do: stopAs(StateByMerchant), Button: &engine.Button{
			Label: "Cancel the subscription", Position: 2, Class: "danger", Done: "The subscription is cancelled.",
			Confirm: "Cancel this subscription? Nothing more will be charged.",
		}},
		{Name: engine.ActionExpire, Allowed: IsRunning, Do: stopAs(StateExpired)},
		{Name: actionUnsubscribe, Allowed: IsRunning, Do: stopAs(StateByCustomer)},
		{Name: actionCharge, Allowed: hasNextCharge, DoWith: charge, Button: &engine.Button{
			Label: "Charge now", Position: 1, Done: "The charge was attempted: see its outcome below.",
			Confirm: "Charge the customer's card now, ahead of its date?",
		}},
		{Name: actionReactivate, Allowed: isCancelled, Do: reactivate, Button: &engine.Button{
			Label: "Reactivate the subscription", Done: "The subscription is active again.",
		}},
	}...)
}

func isSigningUp(s *Subscription) bool   { return s.State == StateInitial }
func isCancelled(s *Subscription) bool   { return slices.Contains(cancelledStates(), s.State) }
func hasNextCharge(s *Subscription) bool { return IsRunning(s) && !s.Data.Next.IsZero() }

// signUpActions pass the payer's actions on to the attempt that a new subscription waits for.
func signUpActions(payerActions engine.Actions[payment.Data]) (table engine.Actions[Data]) {
	for _, name := range payerActions.Names() {
		passOn := func(tx *engine.Tx, s *Subscription, params json.RawMessage) error {
			a, err := payment.Load(tx, s.Data.SignUp)
			if err != nil {
				return err
			}
			return payerActions.Run(tx, a, name, params)
		}
		table = append(table, engine.Action[Data]{Name: name, Allowed: isSigningUp, DoWith: passOn})
	}
	return table
}

// Describe is what the control API shows of a subscription.
func Describe(processor *payment.Processor, s *Subscription) engine.Description {
	d := &s.Data
	details := d.Order.Details()
	maps.Copy(details, map[string]any{
		"planName": d.Plan.Name, "customer": d.Customer, "firstPayment": d.SignUp, "latestPayment": d.Latest,
		"charges": d.Paid, "failures": d.Failures, "nextCharge": payment.TimeOrNull(d.Next),
	})
	return engine.Description{
		Checkout: checkout.CheckoutPath(settings.Provider, s.ID), Details: details,
		Actions: Actions(processor).Possible(s).Names(),
	}
}
