package explore

import (
	"slices"

	"paysandbox/internal/conformance/history"
)

// draft is a history in the making.
type draft struct {
	*generator
	orders int
	state  history.State
	events []history.Event
	groups map[history.Group]bool // whether each takes part, once that is decided
}

func (d *draft) add(e history.Event) {
	d.events = append(d.events, e)
	d.state = d.state.After(e)
}

// restart makes the draft the feasible history that is nearest to some events.
func (d *draft) restart(events []history.Event) {
	d.state, d.events = d.plot.Start(d.orders), nil
	for _, wanted := range events {
		if e, ok := d.state.Nearest(wanted); ok {
			d.groups[e.Group()] = true
			d.add(e)
		}
	}
}

func (d *draft) wander(length int) {
	for len(d.events) < length && d.step() {
	}
}

// ordinaryCourse has the provider's moves and the shop's refunds, and mostly each one's callbacks at once.
func (d *draft) ordinaryCourse() {
	for len(d.events) < longest {
		e, found := d.choose(ofGroups(d.state.Options(), history.GroupMove, history.GroupRefund))
		if !found || d.state.Stage(e.Order).Accepts() && !d.chance(goesOn) {
			return
		}
		d.add(e)
		if d.chance(goesOn) {
			d.deliverAll(e.Order)
		}
	}
}

// disturb puts in events at any place. The first is of the special group, if there is one.
func (d *draft) disturb(count int, special history.Group) {
	for i := range count {
		// Later places are likelier, since more can happen there.
		at := max(d.random.IntN(len(d.events)+1), d.random.IntN(len(d.events)+1))
		rest := d.events[at:]
		d.restart(d.events[:at])
		options := slices.DeleteFunc(d.state.Options(), func(e history.Event) bool {
			return e.Group() == history.GroupMove || i == 0 && special != "" && e.Group() != special
		})
		if e, found := d.choose(options); found {
			d.add(e)
			d.stutter(e)
		}
		d.restart(slices.Concat(d.events, rest))
	}
}

// end gives a fault that has left no trace the chance to do its harm.
func (d *draft) end(order int) {
	if d.chance(endsPaid) {
		d.payAfterAll(order)
	}
	if d.chance(endsPaid) {
		d.deliverAll(order)
	}
	if !d.chance(endsRepeated) {
		return
	}
	repeats := slices.DeleteFunc(ofGroups(d.state.Options(), history.GroupRepeat), func(e history.Event) bool { return !e.Stage.Accepts() })
	if len(repeats) > 0 {
		d.add(repeats[d.random.IntN(len(repeats))])
	}
	if e, found := d.choose(ofGroups(d.state.Options(), history.GroupReturn, history.GroupRepeat)); found && d.chance(prompt) {
		d.add(e)
	}
}

// step adds an event and what often follows it, and reports whether there was one.
func (d *draft) step() bool {
	e, found := d.choose(d.state.Options())
	if !found {
		return false
	}
	d.add(e)
	if e.Group() == history.GroupMove && d.chance(prompt) {
		d.deliverAll(e.Order)
	}
	d.stutter(e)
	return true
}

func (d *draft) stutter(e history.Event) {
	for again := stutter; d.chance(again) && len(d.events) < lengthLimit; again = stuttersOn {
		if !slices.Contains(d.state.Options(), e) {
			return
		}
		d.add(e)
	}
}

func (d *draft) deliverAll(order int) {
	for len(d.events) < lengthLimit {
		options := d.state.Options()
		i := slices.IndexFunc(options, func(e history.Event) bool { return e.Order == order && e.Group() == history.GroupCallback })
		if i < 0 {
			return
		}
		d.add(options[i])
	}
}

// payAfterAll takes the shortest way to a payment, if there still is one, and delivers its news.
func (d *draft) payAfterAll(order int) {
	for len(d.events) < lengthLimit && !d.state.Stage(order).Accepts() {
		moves := slices.DeleteFunc(ofGroups(d.state.Options(), history.GroupMove), func(e history.Event) bool {
			return e.Order != order || progress(e.Stage) == 0
		})
		if len(moves) > 0 {
			d.add(slices.MaxFunc(moves, func(a, b history.Event) int { return progress(a.Stage) - progress(b.Stage) }))
			continue
		}
		// The next move may be waiting for the shop to hear of the last.
		length := len(d.events)
		d.deliverAll(order)
		if len(d.events) == length {
			return
		}
	}
	d.deliverAll(order)
}

// progress says how near to a payment a move to a stage leads. It is 0 for one that leads away.
func progress(stage history.Stage) int {
	switch {
	case stage.Accepts():
		return 2
	case stage == history.Open || stage == history.Undecided:
		return 1
	}
	return 0
}

func ofGroups(events []history.Event, groups ...history.Group) []history.Event {
	return slices.DeleteFunc(events, func(e history.Event) bool { return !slices.Contains(groups, e.Group()) })
}

func (d *draft) takesPart(group history.Group) bool {
	if _, decided := d.groups[group]; !decided {
		share, _ := odds(group)
		d.groups[group] = d.chance(share)
	}
	return d.groups[group]
}

// choose draws an event. Each group has its weight, however many variants it offers,
// and an event weighs more for each triple that it would be the first to try.
func (d *draft) choose(options []history.Event) (history.Event, bool) {
	options = slices.DeleteFunc(options, func(e history.Event) bool { return !d.takesPart(e.Group()) })
	sizes := map[history.Group]float64{}
	for _, e := range options {
		sizes[e.Group()]++
	}
	words := [][]int{d.alphabet.spell(d.events, 0), d.alphabet.spell(d.events, 1)}
	var chosen history.Event
	total := 0.0
	for _, e := range options {
		_, weight := odds(e.Group())
		weight /= sizes[e.Group()]
		if e.Group() == history.GroupMove && progress(e.Stage) > 0 {
			weight *= 2 // most of what can happen comes after these
		}
		if number, known := d.alphabet.numbers[e.Token()]; known {
			weight *= float64(1 + d.tried.gain(words[e.Order], number))
		}
		total += weight
		if d.random.Float64()*total < weight {
			chosen = e
		}
	}
	return chosen, total > 0
}
