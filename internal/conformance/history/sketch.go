package history

import (
	"fmt"
	"slices"
	"strings"
)

// sketch is what is known of an order before the history is played. It decides
// which events are feasible, and knows nothing of how the shop will react.
type sketch struct {
	stage Stage
	notes []note
	// canReturn is set while the shopper has a way back, and returned once they have used one.
	canReturn, returned bool
	// told is set once a callback has announced the payment.
	told bool
	// upset is set once the shop cannot know what became of a refund.
	upset            bool
	outages, refunds int
}

// note is a callback that the provider has queued.
type note struct {
	state string
	about Stage
	sent  bool
}

func (o *sketch) announce(about Stage, states ...string) {
	for _, state := range states {
		o.notes = append(o.notes, note{state: state, about: about})
	}
}

func (o *sketch) count(state string, sent bool) int {
	n := 0
	for _, note := range o.notes {
		if note.state == state && note.sent == sent {
			n++
		}
	}
	return n
}

// send marks the oldest unsent callback with a state as sent, if there is one.
func (o *sketch) send(state string) {
	i := slices.IndexFunc(o.notes, func(n note) bool { return n.state == state && !n.sent })
	if i >= 0 {
		o.notes[i].sent = true
		o.told = o.told || o.notes[i].about == Paid
	}
}

// about gives an event for each state of which a callback passes the test, oldest first.
func (o *sketch) about(test func(note) bool) []Event {
	var events []Event
	for _, n := range o.notes {
		listed := slices.ContainsFunc(events, func(e Event) bool { return e.args[0] == n.state })
		if !listed && test(n) {
			events = append(events, Event{Stage: n.about, args: arguments{n.state}})
		}
	}
	return events
}

// State is where a history stands. It is never changed.
type State struct {
	plot   *Plot
	orders []sketch
}

// Options lists the events that can happen next.
func (s State) Options() []Event {
	var events []Event
	for i := range s.orders {
		var other *sketch
		if len(s.orders) > 1 {
			other = &s.orders[1-i]
		}
		for _, v := range s.plot.verbs {
			for _, e := range v.options(s.plot, &s.orders[i], other) {
				e.Order, e.verb = i, v
				events = append(events, e)
			}
		}
	}
	return events
}

// After gives the state that one of the Options leads to.
func (s State) After(e Event) State {
	if e.verb.apply == nil {
		return s
	}
	s.orders = slices.Clone(s.orders)
	o := &s.orders[e.Order]
	o.notes = slices.Clone(o.notes)
	e.verb.apply(s.plot, o, e.args)
	return s
}

// Stage gives an order's stage.
func (s State) Stage(order int) Stage { return s.orders[order].stage }

// Key is the same for states of order A that have the same Options. It leaves out
// how often something has happened, so there are only so many keys.
func (s State) Key() string {
	o := s.orders[0]
	var notes []string
	for _, n := range o.notes {
		notes = append(notes, fmt.Sprint(n.about, n.sent))
	}
	slices.Sort(notes)
	return fmt.Sprint(o.stage, o.canReturn, o.returned, o.told, o.upset, strings.Join(slices.Compact(notes), ","))
}
