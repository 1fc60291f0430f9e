package settings

import "paysandbox/internal/api/model"

// The outcomes that a band, a card or a preset can name, besides accept and decline.
const (
	OutcomeAuthorise  = "authorise"
	OutcomeCancel     = "cancel"
	OutcomeIncomplete = "incomplete" // the payer leaves at 3-D Secure
	OutcomeFail3DS    = "fail-3ds"
	OutcomePending    = "pending" // the payer has confirmed, and the bank has not yet
	OutcomeFraud      = "fraud"
	// OutcomeMisleading fails with transaction_result=completed, which the
	// guide says is for information only.
	OutcomeMisleading = "decline-completed"
)

// ChargeOutcomes are those that a payment without a payer can have.
func ChargeOutcomes() []string {
	return []string{model.OutcomeAccept, OutcomeAuthorise, model.OutcomeDecline}
}

// Outcomes lists them all.
func Outcomes() []string {
	return append(ChargeOutcomes(),
		OutcomeMisleading, OutcomeFail3DS, OutcomeFraud, OutcomeCancel, OutcomeIncomplete, OutcomePending)
}
