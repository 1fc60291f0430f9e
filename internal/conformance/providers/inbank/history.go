package inbank

import (
	"context"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/history"
)

// Stories implements history.Teller.
func (Provider) Stories() []history.Story {
	open, granted := history.From(history.Open), history.From(history.Undecided)
	approved := func(s history.Sample) bool { return needsApproval(s.Order) }
	return []history.Story{{
		Place: driver.Place{}, Success: stateCompleted, Failure: "declined",
		Moves: []history.Move{{
			Phrase: "order {A|B}'s shopper signs, and no approval is needed", From: open, To: history.Paid,
			Announces: history.Announces(stateCompleted), Returns: true,
			Only: func(s history.Sample) bool { return !approved(s) }, Do: []driver.Action{driver.Pay{}},
		}, {
			Phrase: "order {A|B}'s shopper signs", From: open, To: history.Undecided,
			Announces: history.Announces(stateGranted), Returns: true, Only: approved, Do: []driver.Action{Sign{}},
		}, {
			Phrase: "order {A|B}'s contract is approved and activated", From: granted, To: history.Paid, After: stateGranted,
			Announces: history.Announces(stateCompleted), Returns: true, Do: []driver.Action{driver.FinishPayment{}},
		}, {
			// Staff need no callback for this, so granted can be late or lost.
			Phrase: "staff approve order {A|B}'s contract in the Partner Portal", From: granted, To: history.Paid,
			Announces: history.Announces(stateCompleted), Returns: true, Do: []driver.Action{approveByStaff{}},
		}, {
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

// approveByStaff has the contract approved in the Partner Portal, and activated.
type approveByStaff struct{}

// Do implements driver.Action.
func (approveByStaff) Do(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	if err := approveInPortal(ctx, d, o); err != nil {
		return err
	}
	if err := d.Do(ctx, o, driver.Release{Target: holdActivation}); err != nil {
		return err
	}
	return awaitCompleted(ctx, d, o)
}
