package outbound

import (
	"crypto/sha256"
	"fmt"
	"slices"
)

// Step is a call that the shop makes for every order, such as its second UPDATE of one shape.
type Step struct {
	Service string
	Kind    Kind
	Shape   string
	// Nth counts the order's calls of this shape, from 1.
	Nth int
	// NthNamed counts only those that name the order. It is zero if this one does not.
	NthNamed int
}

// ID names the step in every run against the same shop.
func (s Step) ID() string {
	sum := sha256.Sum256([]byte(s.Shape))
	return fmt.Sprintf("%s-%x-%d", s.Service, sum[:3], s.Nth)
}

func (s Step) sameShape(other Step) bool { return s.Service == other.Service && s.Shape == other.Shape }

// matches reports whether a call is this step. Work that is left over from
// another order can have the same shape, and so a step's name counts if it has one.
func (s Step) matches(call Step) bool {
	if s.NthNamed > 0 {
		return s.sameShape(call) && s.NthNamed == call.NthNamed
	}
	return s.sameShape(call) && s.Nth == call.Nth
}

// Usual gives the steps that at least two of several orders had, or all of a lone
// order's. That leaves out what only fills a cache, or came by chance.
func Usual(orders [][]Step) []Step {
	longest := slices.MaxFunc(orders, func(a, b []Step) int { return len(a) - len(b) })
	var usual []Step
	for _, step := range longest {
		seen := 0
		for _, steps := range orders {
			i := slices.IndexFunc(steps, func(other Step) bool { return step.sameShape(other) && step.Nth == other.Nth })
			if i < 0 {
				continue
			}
			seen++
			if steps[i].NthNamed != step.NthNamed {
				step.NthNamed = 0 // a short id stood in it by chance
			}
		}
		if seen >= min(2, len(orders)) {
			usual = append(usual, step)
		}
	}
	return usual
}

// Choose gives at most budget of the steps, in their own order. It prefers calls
// to other parties, then the first write of each shape, then the other writes and
// what follows a write. Among equals the earlier wins, because a check is
// unguarded only until the shop's first writes.
func Choose(steps []Step, budget int) []Step {
	rank := func(i int) int {
		step := steps[i]
		switch {
		case !step.Kind.Relayed() && step.Nth == 1:
			return 0
		case step.Kind.Changes() && step.Nth == 1:
			return 1
		case step.Kind.Changes():
			return 2
		case i == 0 || steps[i-1].Kind.Changes():
			return 3
		}
		return 4
	}
	places := make([]int, len(steps))
	for i := range places {
		places[i] = i
	}
	slices.SortStableFunc(places, func(a, b int) int { return rank(a) - rank(b) })
	places = places[:min(budget, len(places))]
	slices.Sort(places)

	var chosen []Step
	for _, i := range places {
		chosen = append(chosen, steps[i])
	}
	return chosen
}
