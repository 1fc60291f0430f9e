package history

import (
	"slices"
	"strings"
)

// History is a feasible sequence of events.
type History struct {
	Plot   *Plot
	Events []Event
}

// Orders gives the number of orders that take part.
func (h History) Orders() int {
	second := slices.ContainsFunc(h.Events, func(e Event) bool { return e.Order == 1 || e.Group() == GroupMixUp })
	if second {
		return 2
	}
	return 1
}

// Has reports whether one of the events is of a group.
func (h History) Has(group Group) bool {
	return slices.ContainsFunc(h.Events, func(e Event) bool { return e.Group() == group })
}

// Givens gives the steps that place the orders.
func (h History) Givens() []string {
	var texts []string
	for i := range h.Orders() {
		texts = append(texts, strings.Replace(h.Plot.given(), orderParameter, orderName(i), 1))
	}
	return texts
}

// Whens gives the events as steps.
func (h History) Whens() []string {
	var texts []string
	for _, e := range h.Events {
		texts = append(texts, e.Text())
	}
	return texts
}

// String gives all the steps, one a line.
func (h History) String() string { return strings.Join(append(h.Givens(), h.Whens()...), "\n") }

// With gives the feasible history that is nearest to a list of events. An event that
// cannot happen at its place gives way to one of its class, or is left out.
func (h History) With(events []Event) History {
	onlyB := !slices.ContainsFunc(events, func(e Event) bool { return e.Order == 0 || e.Group() == GroupMixUp })
	fitted := History{Plot: h.Plot}
	state := h.Plot.Start(2)
	for _, wanted := range events {
		if onlyB {
			wanted.Order = 0
		}
		if e, ok := state.Nearest(wanted); ok {
			fitted.Events = append(fitted.Events, e)
			state = state.After(e)
		}
	}
	return fitted
}

// Nearest gives the event itself if it can happen now, and else one of its class.
func (s State) Nearest(wanted Event) (Event, bool) {
	options := s.Options()
	alike := func(e Event) bool { return e.Order == wanted.Order && e.Class() == wanted.Class() }
	for _, matches := range []func(Event) bool{
		func(e Event) bool { return e.Order == wanted.Order && e.verb == wanted.verb && e.args == wanted.args },
		func(e Event) bool { return alike(e) && e.args[0] == wanted.args[0] },
		alike,
	} {
		if i := slices.IndexFunc(options, matches); i >= 0 {
			return options[i], true
		}
	}
	return Event{}, false
}

// StateAt gives the state before an event.
func (h History) StateAt(index int) State {
	state := h.Plot.Start(h.Orders())
	for _, e := range h.Events[:index] {
		state = state.After(e)
	}
	return state
}

// Parse reads a history back from its Given and When steps, if they are one of this plot's.
func (p *Plot) Parse(texts []string) (History, bool) {
	h := History{Plot: p}
	state := p.Start(2)
	for _, text := range texts {
		options := state.Options()
		if i := slices.IndexFunc(options, func(e Event) bool { return e.Text() == text }); i >= 0 {
			h.Events = append(h.Events, options[i])
			state = state.After(options[i])
		}
	}
	return h, h.String() == strings.Join(texts, "\n")
}
