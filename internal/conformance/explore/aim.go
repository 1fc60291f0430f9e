package explore

import (
	"slices"

	"paysandbox/internal/conformance/history"
)

// aim gives the shortest history that has a triple which has not been tried, or nil.
// Chance alone would leave out those that need several rare events, or a long way.
func (g *generator) aim(withJob bool) []history.Event {
	a := g.alphabet
	size, start := a.feasible.size, g.random.IntN(len(a.feasible.has))
	for i := range a.feasible.has {
		at := (start + i) % len(a.feasible.has)
		if !a.feasible.has[at] || g.tried.has[at] {
			continue
		}
		triple := []int{at / size / size, at / size % size, at % size}
		if slices.Contains(triple, a.job) == withJob {
			return a.way(triple)
		}
	}
	return nil
}

// way searches breadth first, through the pairs of a state and how much of the triple is behind.
func (a *alphabet) way(triple []int) []history.Event {
	type stop struct {
		state, done int
		by          *edge
		previous    *stop
	}
	queue := []*stop{{}}
	seen := map[[2]int]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		here := queue[0]
		if here.done == len(triple) {
			var events []history.Event
			for ; here.by != nil; here = here.previous {
				events = append(events, here.by.event)
			}
			slices.Reverse(events)
			return events
		}
		for i, e := range a.edges[here.state] {
			done := here.done
			if e.number == triple[done] {
				done++
			}
			if key := [2]int{e.to, done}; !seen[key] {
				seen[key] = true
				queue = append(queue, &stop{e.to, done, &a.edges[here.state][i], here})
			}
		}
	}
	return nil
}
