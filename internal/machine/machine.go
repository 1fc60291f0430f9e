// Package machine describes a state machine as a table of allowed moves.
package machine

import "slices"

// Table is one state machine. The From of its first move is its first state.
type Table struct {
	Name  string
	Moves []Move
}

// Move is one allowed transition, with its cause in plain words.
type Move struct {
	From, To string
	When     string
}

// Find returns the move from one state to another, if it is allowed.
func (t Table) Find(from, to string) (Move, bool) {
	for _, m := range t.Moves {
		if m.From == from && m.To == to {
			return m, true
		}
	}
	return Move{}, false
}

// States lists the states in the order that the table first names them.
func (t Table) States() []string {
	var states []string
	for _, m := range t.Moves {
		for _, state := range []string{m.From, m.To} {
			if !slices.Contains(states, state) {
				states = append(states, state)
			}
		}
	}
	return states
}
