package linkpay

import (
	"cmp"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
)

// targetCharge presets a subscription's automatic charges.
const targetCharge = "charge"

// Outcomes besides accept and decline.
const (
	outcomeAuthorise  = "authorise"
	outcomeCancel     = "cancel"
	outcomeIncomplete = "incomplete" // the payer leaves at 3-D Secure
	outcomeFail3DS    = "fail-3ds"
	outcomeFraud      = "fraud"
	// outcomeMisleading fails with transaction_result=completed, which the
	// guide says is for information only.
	outcomeMisleading = "decline-completed"

	// These cannot be preset.
	outcomeWrongDetails = "wrong-details"
	outcomeClosed       = "closed"
)

// Values of transaction_result.
const (
	resultCompleted = "completed"
	resultCancelled = "cancelled"
	resultFailed    = "failed"
)

func chargeOutcomes() []string {
	return []string{model.OutcomeAccept, outcomeAuthorise, model.OutcomeDecline}
}

func outcomes() []string {
	return append(chargeOutcomes(), outcomeMisleading, outcomeFail3DS, outcomeFraud, outcomeCancel, outcomeIncomplete)
}

// ending is what an outcome makes of an attempt.
type ending struct {
	state, result string
	processed     bool // it reached the card processor, and so has a STAN
	err           *processingError
}

// Only 4028 has been seen from LinkPay. The other codes are made up.
func endingOf(outcome string) ending {
	declined := &processingError{3005, "The bank declined the payment."}
	switch outcome {
	case model.OutcomeAccept:
		return ending{stateSettled, resultCompleted, true, nil}
	case outcomeAuthorise:
		return ending{stateAuthorised, resultCompleted, true, nil}
	case outcomeCancel:
		return ending{stateCancelled, resultCancelled, false, nil}
	case outcomeIncomplete:
		return ending{stateWaiting, resultCancelled, false, nil}
	case outcomeMisleading:
		return ending{stateFailed, resultCompleted, true, declined}
	case outcomeWrongDetails:
		return ending{stateFailed, resultFailed, true, &processingError{3014, "The card's expiry date or security code is wrong."}}
	case outcomeFail3DS:
		return ending{stateFailed, resultFailed, false, &processingError{4028, "3-D Secure authentication failed."}}
	case outcomeFraud:
		return ending{stateFailed, resultFailed, false, &processingError{4100, "The fraud check stopped the payment."}}
	case outcomeClosed:
		return ending{stateFailed, resultFailed, false, &processingError{4101, "The link can no longer be paid."}}
	}
	return ending{stateFailed, resultFailed, true, declined}
}

// decision is a preset's outcome, or else the card's, or else the amount's. A
// preset counts as used only if spend is set.
func decision(tx *engine.Tx, a *attempt, spend bool) string {
	otherwise := cmp.Or(a.Data.Card.Outcome, settingsOf(tx.Account).Bands.Decide(amountOf(&a.Payment), model.OutcomeAccept))
	subject := &a.Payment
	rule, found := tx.Match(model.RulePreset, name, subject, model.TargetDecision)
	// A sign-up also answers to its subscription's presets, before the account's.
	if a.Data.Subscription != "" && rule.Payment == "" && rule.Reference == "" {
		if s, err := loadSubscription(tx, a.Data.Subscription); err == nil {
			subject = &s.Payment
			rule, found = tx.Match(model.RulePreset, name, subject, model.TargetDecision)
		}
	}
	switch {
	case !found:
		return otherwise
	case spend:
		return tx.Preset(subject, model.TargetDecision, otherwise)
	}
	return rule.Outcome
}

// chargeDecision decides an automatic charge, at which no payer is present.
func chargeDecision(tx *engine.Tx, s *subscription) string {
	byAmount := settingsOf(tx.Account).Bands.Decide(amountOf(&s.Payment), model.OutcomeAccept)
	if !isPaid(endingOf(byAmount).state) {
		byAmount = model.OutcomeDecline
	}
	return tx.Preset(&s.Payment, targetCharge, cmp.Or(s.Data.Card.Renewals, byAmount))
}
