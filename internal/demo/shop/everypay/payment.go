package everypay

import (
	"cmp"
	"encoding/json"
	"fmt"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/money"
)

// The states that follow a successful payment. A callback's event_name uses the
// same words for the last three.
const (
	stateAuthorised  = "authorised"
	stateSettled     = "settled"
	stateVoided      = "voided"
	stateRefunded    = "refunded" // also after a partial refund
	stateChargedBack = "chargebacked"
)

// payment is what the shop reads from any of the API's answers.
type payment struct {
	PaymentReference string `json:"payment_reference"`
	OrderReference   string `json:"order_reference"`
	PaymentLink      string `json:"payment_link"`
	State            string `json:"payment_state"`
	// A json.Number takes both a number and a string. The document's samples have both.
	InitialAmount  json.Number `json:"initial_amount"`
	StandingAmount json.Number `json:"standing_amount"`
}

func (p payment) facts(reference string) (flow.Facts, error) {
	facts := flow.Facts{Payment: reference, Reference: p.OrderReference, State: p.State, Outcome: outcome(p.State)}
	if p.State != stateSettled && p.State != stateRefunded {
		return facts, nil
	}
	initial, initialErr := money.Parse(p.InitialAmount.String())
	standing, standingErr := money.Parse(p.StandingAmount.String())
	if err := cmp.Or(initialErr, standingErr); err != nil {
		return flow.Facts{}, fmt.Errorf("reading the amounts of payment %s: %w", reference, err)
	}
	if p.State == stateSettled {
		facts.Amount = standing // less than the initial amount if staff captured only a part
		return facts, nil
	}
	facts.Amount = initial
	facts.Refunded = initial - standing
	return facts, nil
}

func outcome(state string) flow.Outcome {
	switch state {
	case "waiting_for_3ds_response", "waiting_for_sca", "confirmed_3ds":
		return flow.Incomplete
	case "sent_for_processing": // the payer may be back already, but the bank can still refuse
		return flow.InReview
	case stateAuthorised: // the money is only reserved, and a void can release it
		return flow.Granted
	case stateSettled:
		return flow.Paid
	case "failed":
		return flow.Declined
	case "abandoned", stateVoided:
		return flow.Cancelled
	case stateRefunded, stateChargedBack:
		return flow.Reversed
	}
	return flow.Open
}
