package payment

import (
	"cmp"
	"strconv"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/engine"
	"paysandbox/simulators/linkpay/internal/settings"
)

// TargetPending presets how a payment that is sent_for_processing ends.
const TargetPending = JobPending

// Outcomes that a test cannot preset.
const (
	outcomeWrongDetails = "wrong-details"
	outcomeGaveUp       = "gave-up" // the payer cancels a payment made by API, which has no state for that
	outcomePaidTwice    = "paid-twice"
	outcomeClosed       = "closed"
)

// Values of transaction_result.
const (
	resultCompleted = "completed"
	resultCancelled = "cancelled"
	resultFailed    = "failed"
)

// ending is what an outcome makes of an attempt.
type ending struct {
	state, result string
	processed     bool   // it reached the card processor, and so has a STAN
	state3DS      string // if empty, it is the card's
	err           *Error
}

func endingOf(outcome string) ending {
	switch outcome {
	case model.OutcomeAccept:
		return ending{state: StateSettled, result: resultCompleted, processed: true}
	case settings.OutcomeAuthorise:
		return ending{state: StateAuthorised, result: resultCompleted, processed: true}
	case settings.OutcomeCancel:
		return ending{state: StateCancelled, result: resultCancelled, state3DS: settings.SecureUnknown}
	case settings.OutcomeIncomplete:
		return ending{state: StateWaiting, result: resultCancelled, state3DS: settings.SecureAttempted}
	}
	// Of the error codes, only 4028 has been seen from LinkPay. The others are made up.
	end := ending{state: StateFailed, result: resultFailed}
	switch outcome {
	case outcomeWrongDetails:
		end.processed = true
		end.err = &Error{3014, "The card's expiry date or security code is wrong."}
	case settings.OutcomeFail3DS:
		end.state3DS = settings.SecureFailed
		end.err = &Error{4028, "3-D Secure authentication failed."}
	case settings.OutcomeFraud:
		end.state3DS = settings.SecureUnknown
		end.err = &Error{4100, "The fraud check stopped the payment."}
	case outcomeGaveUp:
		end.state3DS = settings.SecureUnknown
		end.err = &Error{4102, "The payment was cancelled."}
	case outcomePaidTwice:
		end.err = &Error{4103, "The order has been paid already."}
	case outcomeClosed:
		end.err = &Error{4101, "The link can no longer be paid."}
	default:
		end.processed = true
		end.err = &Error{3005, "The bank declined the payment."}
	}
	if outcome == settings.OutcomeMisleading {
		end.result = resultCompleted
	}
	return end
}

// recordOutcome fills in everything that an outcome tells about an attempt, except its state.
func recordOutcome(a *Attempt, outcome string, at time.Time) {
	d, end := &a.Data, endingOf(outcome)
	d.Result = end.result
	d.Error = end.err
	d.At = at
	d.STAN, d.FraudScore = "", 0
	if d.Bank != nil {
		return // the rest is about cards
	}
	if end.processed {
		d.STAN = strconv.FormatUint(100_000+a.Seq%900_000, 10)
	}
	if outcome == settings.OutcomeFraud {
		d.FraudScore = 900
	}
	switch {
	case end.state3DS != "":
		d.State3DS = end.state3DS
	case d.Renewal || d.Order.Route == RouteMIT || !d.Order.ThreeDSecure:
		d.State3DS = settings.SecureNone
	default:
		d.State3DS = d.Card.State3DS
	}
}

// decide returns a preset's outcome and counts the preset as used. Without a preset, the card or the amount decides.
func decide(tx *engine.Tx, a *Attempt) string {
	target := model.TargetDecision
	if a.State == StatePending {
		target = TargetPending
	}
	return tx.Preset(presetSubject(tx, a, target), target, usualOutcome(tx, a))
}

// foresee returns what decide will, and uses up no preset.
func foresee(tx *engine.Tx, a *Attempt) string {
	subject := presetSubject(tx, a, model.TargetDecision)
	if preset, found := tx.Match(model.RulePreset, settings.Provider, subject, model.TargetDecision); found {
		return preset.Outcome
	}
	return usualOutcome(tx, a)
}

func usualOutcome(tx *engine.Tx, a *Attempt) string {
	s := settings.Of(tx.Account)
	byAmount := s.Bands.Decide(Amount(a), model.OutcomeAccept)
	switch {
	case a.Data.Bank != nil:
		return s.BankBands.Decide(Amount(a), byAmount)
	case a.Data.Order.Route == RouteMIT:
		return UnattendedOutcome(tx, a.Data.Card, Amount(a))
	}
	return cmp.Or(a.Data.Card.Outcome, byAmount)
}

// possibleOutcome replaces an outcome that an attempt cannot have with the nearest that it can.
func possibleOutcome(a *Attempt, outcome string) string {
	d := &a.Data
	needsPayer := outcome == settings.OutcomeCancel || outcome == settings.OutcomeIncomplete
	switch {
	case a.State == StatePending && outcome == settings.OutcomePending:
		return possibleOutcome(a, model.OutcomeAccept)
	case needsPayer && (a.State == StatePending || d.Order.Route == RouteMIT):
		return model.OutcomeDecline
	case outcome == settings.OutcomeFail3DS && (d.Bank != nil || d.Order.Route == RouteMIT):
		return model.OutcomeDecline
	case outcome == settings.OutcomeCancel && d.Order.ByAPI():
		return outcomeGaveUp
	case !isSuccess(outcome):
		return outcome
	case d.Bank != nil, IsCardCheck(a) && d.Order.ByAPI():
		return model.OutcomeAccept
	case IsCardCheck(a), d.Order.CaptureDelayDays > 0:
		return settings.OutcomeAuthorise
	}
	return outcome
}

func isSuccess(outcome string) bool {
	return outcome == model.OutcomeAccept || outcome == settings.OutcomeAuthorise
}

// presetSubject is the record whose presets decide an attempt. A sign-up with
// no preset of its own follows those of its subscription.
func presetSubject(tx *engine.Tx, a *Attempt, target string) *engine.Payment {
	preset, _ := tx.Match(model.RulePreset, settings.Provider, &a.Payment, target)
	if preset.Payment != "" || preset.Reference != "" {
		return &a.Payment
	}
	return cmp.Or(subscriptionOf(tx, a), &a.Payment)
}

// subscriptionOf is nil if the attempt has no subscription, or if that was dropped to make room.
func subscriptionOf(tx *engine.Tx, a *Attempt) *engine.Payment {
	if a.Data.Subscription == "" {
		return nil
	}
	subscription, err := engine.Load[struct{}](tx, settings.Provider, a.Data.Subscription)
	if err != nil {
		return nil
	}
	return &subscription.Payment
}

// UnattendedOutcome is the usual outcome of a charge at which no payer is present.
func UnattendedOutcome(tx *engine.Tx, card *Card, amount money.Cents) string {
	byAmount := settings.Of(tx.Account).Bands.Decide(amount, model.OutcomeAccept)
	if !isSuccess(byAmount) {
		byAmount = model.OutcomeDecline
	}
	return cmp.Or(card.Renewals, byAmount)
}
