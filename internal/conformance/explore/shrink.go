package explore

import (
	"slices"

	"paysandbox/internal/conformance/history"
)

// tryAll plays histories side by side. For each, it gives the failure if the history
// fails in the way that is being shrunk, and else nil.
type tryAll func([]history.History) []*failure

// shrink gives a failure from which no event can be dropped. It also makes each event as
// plain as it can be, so that one fault always ends up as the same history. The
// second result is the failure before that was done.
func shrink(f failure, try tryAll) (plainest, smallest failure) {
	smallest = dropEvents(f, try)
	plainest = smallest
	for {
		plainer, found := cheapest(try(plainerVariants(plainest.history)))
		if !found {
			return plainest, smallest
		}
		plainest = dropEvents(plainer, try)
	}
}

// dropEvents tries to drop each event alone, and then those that could go all together.
func dropEvents(f failure, try tryAll) failure {
	for {
		h := f.history
		var variants []history.History
		for i := range h.Events {
			variants = append(variants, without(h, i))
		}
		failures := try(variants)
		var needless []int
		var bolder []history.History
		for i, failed := range slices.Backward(failures) {
			if failed == nil {
				continue
			}
			needless = append(needless, i)
			if len(needless) > 1 {
				bolder = append(bolder, without(h, needless...))
			}
		}
		smaller, found := cheapest(append(failures, try(bolder)...))
		if !found {
			return f
		}
		f = smaller
	}
}

func without(h history.History, indexes ...int) history.History {
	var kept []history.Event
	for i, e := range h.Events {
		if !slices.Contains(indexes, i) {
			kept = append(kept, e)
		}
	}
	return h.With(kept)
}

func cheapest(failures []*failure) (failure, bool) {
	failures = slices.DeleteFunc(failures, func(f *failure) bool { return f == nil })
	if len(failures) == 0 {
		return failure{}, false
	}
	return *slices.MinFunc(failures, func(a, b *failure) int { return cost(a.history) - cost(b.history) }), true
}

// cost says how hard a history is to follow.
func cost(h history.History) int {
	sum := 0
	for _, e := range h.Events {
		sum += 10
		switch group := e.Group(); {
		case group == history.GroupRace:
			sum += 15 // more than the two messages that may do in its place
		case group == history.GroupReturn, group == history.GroupJob:
			sum += 2
		case group == history.GroupMove && e.Stage == history.Failed:
			sum++
		case group == history.GroupMove && e.Stage != history.Paid:
			sum += 2
		}
	}
	return sum
}

// plainerVariants replaces one event in each: news that came in another way by a
// callback, and a move by a more ordinary one.
func plainerVariants(h history.History) []history.History {
	var variants []history.History
	seen := map[string]bool{}
	for i, old := range h.Events {
		for _, e := range h.StateAt(i).Options() {
			events := substitute(h.Events, i, e)
			if events == nil || e.Order != old.Order {
				continue
			}
			variant := h.With(events)
			if cost(variant) < cost(h) && !seen[variant.String()] {
				seen[variant.String()] = true
				variants = append(variants, variant)
			}
		}
	}
	return variants
}

// substitute gives nil unless e can stand for the event at an index.
func substitute(events []history.Event, index int, e history.Event) []history.Event {
	old := events[index]
	before, after := events[:index], slices.Clone(events[index+1:])
	isCallback := e.Group() == history.GroupCallback || e.Group() == history.GroupRepeat
	switch old.Group() {
	case history.GroupReturn, history.GroupJob:
		if isCallback {
			return slices.Concat(before, []history.Event{e}, after)
		}
	case history.GroupRace:
		if isCallback {
			return slices.Concat(before, []history.Event{e, e}, after)
		}
	case history.GroupMove:
		if e.Group() != history.GroupMove {
			return nil
		}
		for i := range after {
			if after[i].Order == e.Order && after[i].Stage == old.Stage {
				after[i].Stage = e.Stage // its callbacks follow suit
			}
		}
		return slices.Concat(before, []history.Event{e}, after)
	default:
	}
	return nil
}
