package inbank

import (
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/history"
	"paysandbox/internal/conformance/shop"
)

// Stories implements history.Teller.
func (Provider) Stories() []history.Story {
	open, granted := history.From(history.Open), history.From(history.Undecided)
	approved := func(s history.Sample) bool { return needsApproval(s.Order) }
	inPortal := func(s history.Sample) bool { return s.Env.Offers.Approval == shop.ApprovalPortal }
	activate := history.Move{
		Phrase: "order {A|B}'s contract is approved and activated", From: granted, To: history.Paid,
		Announces: history.Announces(stateCompleted), Returns: true, Do: []driver.Action{driver.FinishPayment{}},
	}
	// Staff in the portal need no callback, but a shop approves only what it has heard of.
	byShop, byStaff := activate, activate
	byShop.After = stateGranted
	byShop.Only = func(s history.Sample) bool { return !inPortal(s) }
	byStaff.Only = inPortal
	return []history.Story{{
		Place: driver.Place{}, Success: stateCompleted, Failure: "declined",
		Moves: []history.Move{{
			Phrase: "order {A|B}'s shopper signs, and no approval is needed", From: open, To: history.Paid,
			Announces: history.Announces(stateCompleted), Returns: true,
			Only: func(s history.Sample) bool { return !approved(s) }, Do: []driver.Action{driver.Pay{}},
		}, {
			Phrase: "order {A|B}'s shopper signs", From: open, To: history.Undecided,
			Announces: history.Announces(stateGranted), Returns: true, Only: approved, Do: []driver.Action{Sign{}},
		}, byShop, byStaff, {
			Phrase: "order {A|B}'s shopper is declined", From: open, To: history.Failed,
			Announces: history.Announces("declined"), Returns: true, Do: history.Tell("decline"),
		}, {
			Phrase: "order {A|B}'s session is cancelled", From: history.From(history.Open, history.Undecided), To: history.Failed,
			Announces: history.Announces("cancelled"), Do: history.Tell("cancel"),
		}, {
			Phrase: "order {A|B}'s session expires", From: open, To: history.Failed, Do: history.Tell("expire"),
		}},
	}}
}
