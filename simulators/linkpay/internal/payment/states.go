package payment

import "paysandbox/internal/sim/engine"

// Values of payment_state.
const (
	StateInitial     = "initial"
	StateWaiting     = "waiting_for_3ds_response"
	StateAtBank      = "waiting_for_sca"
	StatePending     = "sent_for_processing"
	StateAuthorised  = "authorised"
	StateSettled     = "settled"
	StateFailed      = "failed"
	StateCancelled   = "cancelled" // only an attempt through a link has this state
	StateAbandoned   = "abandoned"
	StateVoided      = "voided"
	StateRefunded    = "refunded"
	StateChargedBack = "chargebacked"
)

// Machine has the moves that an attempt can make.
func Machine() engine.Machine {
	var moves []engine.Move
	allow := func(to, when string, from ...string) {
		for _, state := range from {
			moves = append(moves, engine.Move{From: state, To: to, When: when})
		}
	}
	allow(StateWaiting, "the bank asks the payer to confirm", StateInitial)
	allow(StateAtBank, "the payer has logged in at the bank", StateInitial)
	allow(StatePending, "the payer has confirmed, and the bank has not yet", StateInitial, StateWaiting, StateAtBank)
	allow(StateSettled, "the card was charged", StateInitial, StateWaiting)
	allow(StateSettled, "the bank has confirmed", StateAtBank, StatePending)
	allow(StateAuthorised, "the amount is reserved on the card", StateInitial, StateWaiting, StatePending)
	allow(StateFailed, "it was refused", StateInitial, StateWaiting, StateAtBank, StatePending)
	allow(StateCancelled, "the payer cancelled", StateInitial, StateWaiting)
	allow(StateAbandoned, "the payer did not finish in time", StateInitial, StateWaiting, StateAtBank)
	allow(StateSettled, "the reserved amount was collected", StateAuthorised)
	allow(StateVoided, "the reserved amount was released", StateAuthorised)
	allow(StateRefunded, "the merchant paid some or all of it back", StateSettled)
	allow(StateChargedBack, "the cardholder won a dispute", StateSettled, StateRefunded)
	return engine.Machine{Name: "payment", Moves: moves}
}

// move does nothing if the attempt is in that state already.
func move(tx *engine.Tx, a *Attempt, to string) error {
	if a.State == to {
		return nil
	}
	return tx.Move(&a.Payment, Machine(), &a.State, to)
}

// IsPaid reports whether a state is one of the two that mean success.
func IsPaid(state string) bool { return state == StateSettled || state == StateAuthorised }

// isReversed reports whether a state means that a successful payment has been undone, in whole or in part.
func isReversed(state string) bool {
	return state == StateVoided || state == StateRefunded || state == StateChargedBack
}

// HasSucceeded reports whether a state means that the payer paid, whatever happened afterwards.
func HasSucceeded(state string) bool { return IsPaid(state) || isReversed(state) }
