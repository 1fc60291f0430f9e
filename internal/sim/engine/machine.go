package engine

import "slices"

// Machine is a state machine, as a table of allowed moves. The From of its first move is its first state.
type Machine struct {
	Name  string
	Moves []Move
}

// Move is one allowed transition, with its cause in plain words.
type Move struct {
	From, To string
	When     string
}

// Find returns the move from one state to another, if it is allowed.
func (m Machine) Find(from, to string) (Move, bool) {
	for _, move := range m.Moves {
		if move.From == from && move.To == to {
			return move, true
		}
	}
	return Move{}, false
}

// States lists the states in the order that the table first names them.
func (m Machine) States() []string {
	var states []string
	for _, move := range m.Moves {
		for _, state := range []string{move.From, move.To} {
			if !slices.Contains(states, state) {
				states = append(states, state)
			}
		}
	}
	return states
}
