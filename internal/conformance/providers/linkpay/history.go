package linkpay

import (
	"context"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/history"
	"paysandbox/internal/conformance/steps"
)

const (
	stateFailed     = "failed"
	stateAuthorised = "authorised"
)

// Stories implements history.Teller.
func (p Provider) Stories() []history.Story {
	return []history.Story{p.singlePaymentStory(), subscriptionStory()}
}

func completeAs(outcome string) []driver.Action {
	return []driver.Action{driver.SandboxAction{Name: "complete", Params: map[string]string{"outcome": outcome}}}
}

func (p Provider) singlePaymentStory() history.Story {
	open := history.From(history.Open)
	return history.Story{
		Place: driver.Place{}, Success: stateSettled, Failure: stateFailed, StateField: "payment_state",
		Moves: []history.Move{{
			Phrase: "order {A|B}'s shopper pays", From: open, To: history.Paid,
			Announces: history.Announces(stateSettled), Do: history.Tell("accept"),
			Only: func(s history.Sample) bool { return s.Payment.State == stateSettled },
		}, {
			Phrase: "order {A|B}'s amount is authorised", From: open, To: history.Authorised,
			Announces: history.Announces(stateAuthorised), Do: completeAs("authorise"),
		}, {
			Phrase: "LinkPay settles order {A|B}'s payment", From: history.From(history.Authorised), To: history.Paid,
			Announces: history.Announces(stateSettled), Do: history.Tell("settle"),
		}, {
			Phrase: "order {A|B}'s shopper is declined", From: open, To: history.Failed,
			Announces: history.Announces(stateFailed), Do: history.Tell("decline"),
		}, {
			Phrase: "order {A|B}'s shopper cancels", From: open, To: history.Failed,
			Announces: history.Announces("cancelled"), Do: history.Tell("cancel"),
		}, {
			Phrase: "order {A|B}'s shopper leaves during 3-D Secure", From: open, To: history.Undecided,
			Announces: history.Announces(p.Profile().Earlier), Do: completeAs("incomplete"),
		}, {
			Phrase: "order {A|B}'s attempt expires", From: history.From(history.Undecided), To: history.Failed,
			Do: history.Tell("expire"),
		}, {
			Phrase: "order {A|B}'s shopper tries again", From: history.From(history.Failed), To: history.Open,
			Do: []driver.Action{TryAgain{}},
		}},
	}
}

// failUntilCancelled fails every retry of a renewal.
type failUntilCancelled struct{}

// Do implements driver.Action.
func (failUntilCancelled) Do(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	s := scenario{&steps.Scenario{Driver: d}}
	return s.failEveryCharge(ctx, o)
}

func subscriptionStory() history.Story {
	const eventCancelled = "subscription_cancelled_by_customer"
	open, running := history.From(history.Open), history.From(history.Active, history.Overdue)
	active, overdue := history.From(history.Active), history.From(history.Overdue)
	retries := func(s history.Sample) bool {
		var account struct{ ChargeRetries []any }
		return s.Env.Account.Section(name, &account) == nil && len(account.ChargeRetries) > 0
	}
	isTrial := func(s history.Sample) bool { return s.Payment.Details["charges"] == 0.0 }
	signUp := history.Move{Phrase: "order {A|B}'s shopper subscribes", From: open, To: history.Active, Do: history.Tell("accept")}
	// A sign-up's payment is announced at both of the shop's URLs, and a trial's card check at one.
	charged, onTrial := signUp, signUp
	charged.Announces = history.Announces(stateSettled, stateSettled, eventActivated)
	charged.Only = func(s history.Sample) bool { return !isTrial(s) }
	onTrial.Announces = history.Announces(stateAuthorised, eventActivated)
	onTrial.Only = isTrial
	return history.Story{
		Subscription: true, Place: PlaceSubscription{}, Success: eventActivated, Failure: eventCancelled,
		Canary: func(shared *steps.Scenario) func(context.Context, *driver.Order) (time.Duration, error) {
			return (&scenario{shared}).canarySubscription
		},
		Moves: []history.Move{charged, onTrial, {
			Phrase: "order {A|B}'s sign-up is declined", From: open, To: history.Failed,
			Announces: history.Announces(stateFailed, "subscription_creation_failed"), Do: history.Tell("decline"),
		}, {
			Phrase: "order {A|B}'s shopper tries to sign up again", From: history.From(history.Failed), To: history.Open,
			Do: []driver.Action{TryAgain{}},
		}, {
			Phrase: "order {A|B}'s subscription is renewed", From: active, To: history.Active,
			Announces: history.Announces(stateSettled), Do: []driver.Action{Charge{Outcome: model.OutcomeAccept}},
		}, {
			Phrase: "order {A|B}'s renewal fails", From: active, To: history.Overdue, Only: retries,
			Announces: history.Announces(stateFailed, "subscription_unsettled"),
			Do:        []driver.Action{NextSecond{}, Charge{Outcome: model.OutcomeDecline}},
		}, {
			Phrase: "LinkPay tries order {A|B}'s card again, and succeeds", From: overdue, To: history.Active,
			Announces: history.Announces(stateSettled, eventActivated),
			Do:        []driver.Action{NextSecond{}, Charge{Outcome: model.OutcomeAccept}},
		}, {
			Phrase: "every retry of order {A|B}'s renewal fails", From: overdue, To: history.Ended,
			Announces: history.Announces(stateFailed, "subscription_cancelled_due_to_failed_payment"),
			Do:        []driver.Action{NextSecond{}, failUntilCancelled{}},
		}, {
			Phrase: "order {A|B}'s customer cancels the subscription", From: running, To: history.Ended,
			Announces: history.Announces(eventCancelled),
			Do:        []driver.Action{NextSecond{}, driver.SandboxAction{Name: "unsubscribe"}},
		}, {
			Phrase: "the merchant cancels order {A|B}'s subscription", From: running, To: history.Ended,
			Announces: history.Announces("subscription_cancelled_by_merchant"),
			Do:        []driver.Action{NextSecond{}, driver.SandboxAction{Name: "cancel"}},
		}},
	}
}
