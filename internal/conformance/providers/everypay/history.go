package everypay

import (
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/history"
)

// A portal's refund is small enough that several leave a rest of any usual order.
const portalRefund = 1_00

// Stories implements history.Teller.
func (Provider) Stories() []history.Story {
	const failed, refunded = "failed", "refunded"
	open, undecided := history.From(history.Open), history.From(history.Open, history.Undecided)
	authorised, paid := history.From(history.Authorised), history.From(history.Paid)
	settles := func(s history.Sample) bool { return s.Payment.State == stateSettled }
	return []history.Story{{
		Place: driver.Place{}, Success: stateSettled, Failure: "abandoned", StateField: "payment_state",
		Refunds: &history.Refunds{Announces: refunded, NeverRepeated: true},
		Moves: []history.Move{{
			Phrase: "the bank settles order {A|B}'s payment", From: undecided, To: history.Paid,
			Announces: history.Announces(stateSettled), Returns: true, Only: settles, Do: history.Tell("accept"),
		}, {
			Phrase: "order {A|B}'s amount is authorised", From: undecided, To: history.Authorised,
			Announces: history.Announces(stateAuthorised), Returns: true, Do: history.Tell("accept"),
			Only: func(s history.Sample) bool { return !settles(s) },
		}, {
			Phrase: "order {A|B}'s amount is captured", From: authorised, To: history.Paid, After: stateAuthorised,
			Announces: history.Announces(stateSettled), Returns: true, Do: []driver.Action{driver.FinishPayment{}},
		}, {
			Phrase: "order {A|B}'s payment is voided in the portal", From: authorised, To: history.Reversed,
			Announces: history.Announces("voided"), Returns: true, Do: history.Tell("void"),
		}, {
			Phrase: "order {A|B}'s shopper confirms, and the bank takes its time", From: open, To: history.Undecided,
			Returns: true, Do: []driver.Action{Confirm{}},
		}, {
			Phrase: "the bank fails order {A|B}'s payment", From: undecided, To: history.Failed,
			Announces: history.Announces(failed), Returns: true, Do: history.Tell("decline"),
		}, {
			Phrase: "order {A|B}'s payment is abandoned", From: open, To: history.Failed,
			Announces: history.Announces("abandoned"), Do: history.Tell("expire"),
		}, {
			Phrase: "staff refund a part of order {A|B} in the portal", From: paid, To: history.Paid, Refunds: true,
			Announces: history.Announces(refunded), Returns: true,
			Do: []driver.Action{driver.SandboxAction{Name: "refund", Params: map[string]int64{"amount": portalRefund}}},
		}, {
			Phrase: "staff refund the rest of order {A|B} in the portal", From: paid, To: history.Reversed,
			Announces: history.Announces(refunded), Returns: true, Do: history.Tell("refund"),
		}, {
			Phrase: "order {A|B}'s payment is charged back", From: paid, To: history.Reversed,
			Announces: history.Announces("chargebacked"), Returns: true, Do: history.Tell("chargeback"),
		}},
	}}
}
