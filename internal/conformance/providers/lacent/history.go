package lacent

import (
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/history"
)

// Stories implements history.Teller.
func (*Provider) Stories() []history.Story {
	undecided := history.From(history.Open, history.Undecided)
	return []history.Story{{
		Place: driver.Place{}, Success: stateAccepted, Failure: stateRejected,
		Refunds: &history.Refunds{Rejects: true},
		Moves: []history.Move{{
			Phrase: "Lacent accepts order {A|B}'s payment", From: undecided, To: history.Paid,
			Announces: history.Announces(stateAccepted), Returns: true, Do: history.Tell("accept"),
		}, {
			Phrase: "order {A|B}'s shopper finishes, and the decision is Pending", From: history.From(history.Open), To: history.Undecided,
			Announces: history.Announces("Pending"), Returns: true, Do: []driver.Action{Pend{}},
		}, {
			Phrase: "Lacent rejects order {A|B}'s payment", From: undecided, To: history.Failed,
			Announces: history.Announces(stateRejected), Returns: true, Do: history.Tell("decline"),
		}, {
			Phrase: "order {A|B}'s shopper cancels", From: undecided, To: history.Failed,
			Announces: history.Announces("Cancelled"), Do: history.Tell("cancel"),
		}},
	}}
}
