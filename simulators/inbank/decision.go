package inbank

import (
	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/engine"
)

// outcomeReview is for the amounts that Inbank's demo bands leave out.
const outcomeReview = "review"

func outcomes() []string { return []string{model.OutcomeAccept, model.OutcomeDecline, outcomeReview} }

// demoDecision decides on the gross total, unless a test has preset the outcome.
func demoDecision(tx *engine.Tx, s *session) string {
	byAmount := settingsOf(tx.Account).Bands.Decide(money.Cents(s.Amount), outcomeReview)
	return tx.Preset(&s.Payment, model.TargetDecision, byAmount)
}
