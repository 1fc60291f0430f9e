// Package refunds has the steps about refunds, for each provider that has them.
package refunds

import "paysandbox/internal/conformance/steps"

type scenario struct {
	*steps.Scenario
	told ledger
	// outage is set once a refund has met an error.
	outage bool
}

// Steps gives the steps, with the provider's name in their phrases.
func Steps(shared *steps.Scenario, provider string) []steps.Step {
	s := &scenario{Scenario: shared}
	const control = "After a control order has gone through."
	return []steps.Step{
		steps.Act(provider+" loses its answer to the next refund", s.Doing(loseAnswer()), "The refund is made all the same."),
		steps.Act("the shop refunds {a part of the order|the rest of the order|the whole order}", s.refund,
			"Calls the refund hook, and waits for the call to "+provider+"; tag the scenario @needs:refund."),
		steps.Act("the shop refunds the whole order, and "+provider+" answers with {400|500|a dropped connection}", s.refundInOutage,
			"No refund is made. "+provider+" recovers once a control order has gone through."),
		steps.Check("the order is not fulfilled again", s.notAgain, control+" Needs fulfilments."),
		steps.Check(provider+" has refunded exactly that", s.refundedAtProvider, "All that the shop was told to refund."),
		steps.Check("the shop's books agree with "+provider+"'s", s.booksAgree, control+" Needs refunded."),
		steps.Check("the shop has booked no more than "+provider+" has refunded", s.bookedNoMore,
			control+" A shop need not book a refund that was made elsewhere."),
		steps.Check(provider+" refunds no more than that", s.noMoreRefunded, control),
	}
}
