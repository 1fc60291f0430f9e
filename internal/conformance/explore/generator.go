package explore

import (
	"hash/fnv"
	"math/rand/v2"
	"slices"

	"paysandbox/internal/conformance/history"
)

const (
	// Histories begin this short, and the longest grows by one with every few of them.
	shortest, longest = 3, 12
	growEvery         = 3
	// An ending, or a run of callbacks, may add to the length, but not beyond this.
	lengthLimit = 20

	twoOrders = 0.15
	// Of the histories that are not aimed, this share is an ordinary course with a few events thrown in.
	disturbed = 0.65
	// An ordinary course goes on to another move with this chance, once it has come to a payment.
	goesOn = 0.7
	// A shop may count, so an event is sometimes followed by the same again.
	stutter, stuttersOn = 0.15, 0.5
	// Most faults do their harm only when the order is paid after all, and its news is repeated.
	endsPaid, endsRepeated = 0.6, 0.7
	// Callbacks usually do arrive, and at once.
	prompt = 0.5

	// A growing share of the histories begins with a triple that has not been tried.
	aimingFrom, mostAimed = 400, 0.6

	attemptsAtNovelty = 5
)

// odds gives how often a group takes part in a history, and its weight there. Leaving
// groups out lets the others meet more often. The dear ones, which wait or need the
// shop to themselves, take part less.
func odds(group history.Group) (takesPart, weight float64) {
	switch group {
	case history.GroupMove, history.GroupCallback:
		return 1, 3
	case history.GroupRepeat, history.GroupReturn:
		return 0.7, 2
	case history.GroupRefund, history.GroupMixUp:
		return 0.6, 4
	case history.GroupRace:
		return 0.25, 1.5
	case history.GroupPause:
		return 0.15, 2
	default:
		return 0.5, 1.5
	}
}

// generator makes one plot's histories. They depend on the seed alone, and not on
// what the shop does with them.
type generator struct {
	plot     *history.Plot
	random   *rand.Rand
	alphabet *alphabet
	tried    triples
	made     map[uint64]bool // by hash
}

func newGenerator(plot *history.Plot, alphabet *alphabet, seed uint64) *generator {
	stream := hash(history.History{Plot: plot}.String() + plot.Provider)
	return &generator{
		plot: plot, random: rand.New(rand.NewPCG(seed, stream)),
		alphabet: alphabet, tried: newTriples(len(alphabet.numbers)), made: map[uint64]bool{},
	}
}

func hash(text string) uint64 {
	h := fnv.New64a()
	h.Write([]byte(text))
	return h.Sum64()
}

func (g *generator) chance(p float64) bool { return g.random.Float64() < p }

// next makes a history. The polling job, or an interference, is in it only if that is the special group.
func (g *generator) next(special history.Group) history.History {
	var h history.History
	for range attemptsAtNovelty {
		h = g.draw(special)
		if !g.made[hash(h.String())] {
			break
		}
	}
	g.made[hash(h.String())] = true
	g.alphabet.cover(&g.tried, h)
	return h
}

func (g *generator) draw(special history.Group) history.History {
	orders := 1
	if g.chance(twoOrders) {
		orders = 2
	}
	d := &draft{generator: g, orders: orders, state: g.plot.Start(orders), groups: map[history.Group]bool{}}
	for _, group := range []history.Group{history.GroupJob, history.GroupInterference} {
		d.groups[group] = group == special
	}
	most := min(shortest+len(g.made)/growEvery, longest)
	length := shortest + g.random.IntN(most-shortest+1) + 2*(orders-1)
	switch {
	case orders == 1 && g.chance(min(float64(len(g.made))/aimingFrom, mostAimed)):
		d.restart(g.aim(special == history.GroupJob))
		d.wander(min(len(d.events)+length/2, longest))
	case g.chance(disturbed):
		d.ordinaryCourse()
		d.disturb(1+g.random.IntN(length/2+1), special)
	default:
		d.wander(length)
	}
	d.end(g.random.IntN(orders))
	h := history.History{Plot: g.plot}.With(d.events)
	if special == "" || h.Has(special) {
		return h
	}
	for _, at := range g.random.Perm(len(h.Events) + 1) {
		if options := ofGroups(h.StateAt(at).Options(), special); len(options) > 0 {
			return h.With(slices.Insert(h.Events, at, options[g.random.IntN(len(options))]))
		}
	}
	return h
}
