package lacent

import (
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/engine"
)

// Outcomes that are Pending first, and say how that ends.
const (
	pendingFirst          = "pending-"
	outcomePendingAccept  = pendingFirst + model.OutcomeAccept
	outcomePendingDecline = pendingFirst + model.OutcomeDecline
	outcomePendingCancel  = pendingFirst + engine.ActionCancel
)

// outcomeDeclineForged rejects the request, but the till's answer is changed to
// Accepted on its way. Only a preset can ask for such misbehaviour, never a band.
const outcomeDeclineForged = "decline-forged"

// unknownBarcode starts the barcodes that belong to no customer.
const unknownBarcode = "UNKNOWN"

func outcomes() []string {
	return []string{
		model.OutcomeAccept, model.OutcomeDecline, outcomePendingAccept, outcomePendingDecline, outcomePendingCancel,
	}
}

// demoDecision decides on the amount, unless a test has preset the outcome.
func demoDecision(tx *engine.Tx, p *payment) string {
	outcome := settingsOf(tx.Account).Bands.Decide(money.Cents(p.Amount), model.OutcomeAccept)
	if hasUnknownBarcode(p) {
		outcome = model.OutcomeDecline
	}
	return tx.Preset(&p.Payment, model.TargetDecision, outcome)
}

func hasUnknownBarcode(p *payment) bool {
	return p.Data.Offline && (p.Data.Barcode == "" || strings.HasPrefix(p.Data.Barcode, unknownBarcode))
}

// firstState is the decision with which the shopper goes back to the shop.
func firstState(outcome string) string {
	if strings.HasPrefix(outcome, pendingFirst) {
		return statePending
	}
	return lastState(outcome)
}

// lastState is the decision that an outcome ends in.
func lastState(outcome string) string {
	switch strings.TrimPrefix(outcome, pendingFirst) {
	case model.OutcomeAccept:
		return stateAccepted
	case engine.ActionCancel:
		return stateCancelled
	}
	return stateRejected
}

// rejectionOf gives codes of the sandbox's own: the guide has yet to list any.
func rejectionOf(p *payment) rejection {
	switch {
	case hasUnknownBarcode(p):
		return rejection{"UNKNOWN_BARCODE", "The barcode belongs to no customer"}
	case p.State == statePending:
		return rejection{"DOCUMENTS_REJECTED", "The documents do not bear out the stated income"}
	}
	return rejection{"CREDIT_REFUSED", "The customer cannot be given this credit"}
}
