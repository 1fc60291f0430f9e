package payment

import "paysandbox/internal/sim/engine"

// Values of payment_state. The first and the last appear only in the status API.
const (
	StateInitial    = "initial"
	StateWaiting    = "waiting_for_3ds_response"
	StateAuthorised = "authorised"
	StateSettled    = "settled"
	StateFailed     = "failed"
	StateCancelled  = "cancelled"
	StateAbandoned  = "abandoned"
)

// Machine has the moves that an attempt can make.
func Machine() engine.Machine {
	moves := []engine.Move{{From: StateInitial, To: StateWaiting, When: "the bank asks the payer to confirm"}}
	for _, from := range []string{StateInitial, StateWaiting} {
		moves = append(moves,
			engine.Move{From: from, To: StateSettled, When: "the card was charged"},
			engine.Move{From: from, To: StateAuthorised, When: "the amount is reserved on the card"},
			engine.Move{From: from, To: StateFailed, When: "it was refused"},
			engine.Move{From: from, To: StateCancelled, When: "the payer cancelled"},
			engine.Move{From: from, To: StateAbandoned, When: "the payer did not finish in time"},
		)
	}
	moves = append(moves, engine.Move{From: StateAuthorised, To: StateSettled, When: "the reserved amount was collected"})
	return engine.Machine{Name: "payment", Moves: moves}
}

func move(tx *engine.Tx, a *Attempt, to string) error {
	return tx.Move(&a.Payment, Machine(), &a.State, to)
}

// IsPaid reports whether a state is one of the two that mean success.
func IsPaid(state string) bool { return state == StateSettled || state == StateAuthorised }
