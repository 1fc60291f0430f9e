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
	growEvery         = 6
	// An ending, or a run of callbacks, may add to the length, but not beyond this.
	lengthLimit = 20

	twoOrders = 0.12
	// A shop may count, so an event is sometimes followed by the same again.
	stutter = 0.12
	// Most faults do their harm only when the order is paid after all, and its news is repeated.
	endsPaid, endsRepeated = 0.6, 0.6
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

// draft is a history in the making.
type draft struct {
	*generator
	state  history.State
	events []history.Event
	groups map[history.Group]bool // whether each takes part, once that is decided
}

func (g *generator) draw(special history.Group) history.History {
	orders := 1
	if g.chance(twoOrders) {
		orders = 2
	}
	d := &draft{generator: g, state: g.plot.Start(orders), groups: map[history.Group]bool{}}
	for _, group := range []history.Group{history.GroupJob, history.GroupInterference} {
		d.groups[group] = group == special
	}
	most := min(shortest+len(g.made)/growEvery, longest)
	length := shortest + g.random.IntN(most-shortest+1) + 2*(orders-1)
	if orders == 1 && g.chance(min(float64(len(g.made))/aimingFrom, mostAimed)) {
		for _, e := range (history.History{Plot: g.plot}).With(g.aim(special == history.GroupJob)).Events {
			d.groups[e.Group()] = true
			d.add(e)
		}
		length = min(len(d.events)+length/2, longest)
	}
	for len(d.events) < length && d.step() {
	}
	if g.chance(endsPaid) {
		d.payAfterAll(g.random.IntN(orders))
	}
	if g.chance(endsRepeated) {
		d.addOneOf(history.GroupRepeat, history.GroupReturn, history.GroupCallback)
	}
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

func (d *draft) add(e history.Event) {
	d.events = append(d.events, e)
	d.state = d.state.After(e)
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
	for again := stutter; d.chance(again) && len(d.events) < lengthLimit; again = 0.6 {
		if !slices.Contains(d.state.Options(), e) {
			break
		}
		d.add(e)
	}
	return true
}

func (d *draft) addOneOf(groups ...history.Group) {
	if e, found := d.choose(ofGroups(d.state.Options(), groups...)); found {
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
