package explore

import (
	"math/big"
	"slices"

	"paysandbox/internal/conformance/history"
)

// alphabet numbers the events of one plot, and knows which triples of them are
// feasible. A triple is three events of one order, in that order, with anything in between.
type alphabet struct {
	numbers  map[history.Token]int
	feasible triples
	// edges has the events that can happen in each state of a lone order.
	edges [][]edge
	// job is the number of the polling job, or -1.
	job int
}

// triples is a set of them.
type triples struct {
	size  int // of the alphabet
	has   []bool
	count int
}

func newTriples(size int) triples { return triples{size: size, has: make([]bool, size*size*size)} }

func (t *triples) at(a, b, c int) *bool { return &t.has[(a*t.size+b)*t.size+c] }

func (t *triples) add(a, b, c int) {
	if known := t.at(a, b, c); !*known {
		*known = true
		t.count++
	}
}

// gain counts the triples that an event would add to the set, after some others.
func (t *triples) gain(before []int, next int) int {
	n := 0
	for i, a := range before {
		for _, b := range before[i+1:] {
			if !*t.at(a, b, next) {
				n++
			}
		}
	}
	return n
}

// edge is an event that leads from one state of a lone order to another.
type edge struct {
	event            history.Event
	number, from, to int
}

// newAlphabet walks all the states of a lone order. Around each edge, whatever can
// come before it and whatever can come after it make a feasible triple.
func newAlphabet(plot *history.Plot) *alphabet {
	a := &alphabet{numbers: map[history.Token]int{}, job: -1}
	a.walk(plot)
	edges, states := slices.Concat(a.edges...), len(a.edges)
	before, after := make([]big.Int, states), make([]big.Int, states)
	for grown := true; grown; {
		grown = false
		for _, e := range edges {
			grown = include(&before[e.to], &before[e.from], e.number) || grown
			grown = include(&after[e.from], &after[e.to], e.number) || grown
		}
	}
	size := len(a.numbers)
	thirds := make([]big.Int, size*size) // by the first two
	for _, e := range edges {
		for first := range size {
			if before[e.from].Bit(first) == 1 {
				set := &thirds[first*size+e.number]
				set.Or(set, &after[e.to])
			}
		}
	}
	a.feasible = newTriples(size)
	for pair := range thirds {
		for third := range size {
			if thirds[pair].Bit(third) == 1 {
				a.feasible.add(pair/size, pair%size, third)
			}
		}
	}
	return a
}

// include adds another set and one more event to a set, and reports whether it grew.
func include(set, other *big.Int, event int) bool {
	var union big.Int
	union.SetBit(union.Or(set, other), event, 1)
	grown := union.Cmp(set) != 0
	set.Set(&union)
	return grown
}

func (a *alphabet) walk(plot *history.Plot) {
	states := []history.State{plot.Start(1)}
	indexes := map[string]int{states[0].Key(): 0}
	for from := 0; from < len(states); from++ {
		var edges []edge
		walked := map[history.Token]bool{}
		for _, e := range states[from].Options() {
			token := e.Token()
			if walked[token] && !e.Changes() || !isCounted(e) {
				continue
			}
			walked[token] = true
			if _, known := a.numbers[token]; !known {
				a.numbers[token] = len(a.numbers)
			}
			if e.Group() == history.GroupJob {
				a.job = a.numbers[token]
			}
			to := from
			if e.Changes() {
				next := states[from].After(e)
				key := next.Key()
				if _, known := indexes[key]; !known {
					indexes[key] = len(states)
					states = append(states, next)
				}
				to = indexes[key]
			}
			edges = append(edges, edge{e, a.numbers[token], from, to})
		}
		a.edges = append(a.edges, edges)
	}
}

// isCounted leaves out what is no event of the order's own.
func isCounted(e history.Event) bool {
	return e.Group() != history.GroupPause && e.Group() != history.GroupInterference
}

// spell gives the numbers of one order's events. Those that are not counted, or need a second order, have none.
func (a *alphabet) spell(events []history.Event, order int) []int {
	var numbers []int
	for _, e := range events {
		if number, known := a.numbers[e.Token()]; known && e.Order == order {
			numbers = append(numbers, number)
		}
	}
	return numbers
}

// cover adds a history's triples to a set.
func (a *alphabet) cover(set *triples, h history.History) {
	for order := range h.Orders() {
		word := a.spell(h.Events, order)
		for i, first := range word {
			for j := i + 1; j < len(word); j++ {
				for _, third := range word[j+1:] {
					set.add(first, word[j], third)
					// The walk does not count how often something has happened, so it can miss a few.
					a.feasible.add(first, word[j], third)
				}
			}
		}
	}
}
