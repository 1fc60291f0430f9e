package draft

import (
	"regexp"
	"slices"
	"strings"

	"paysandbox/internal/conformance/shop"
)

const maxChanges = 100

// A class such as "shipment" marks a row. One such as "shipment-done" only repeats the status.
var rowClass = regexp.MustCompile(`(?i)^(order[_-]+)?(` + shipmentName.String() + `)([_-]+(row|item))?$`)

// comparison has one page as it was for different orders.
type comparison struct {
	orderPage
	// before, again and paid are of one order. untouched is of another, and was loaded last.
	before, paid     *answer
	again, untouched shop.Page
	others           []outcome
	// asks is set if loading the page makes the shop call the provider.
	asks bool
}

type outcome struct {
	*fate
	page shop.Page
}

// reading is a way to read an order.
type reading struct {
	orderPage
	score  int
	asks   bool
	status shop.Source
	words  []word
	// paidAlike names the unpaid orders that had the paid one's word.
	paidAlike []string
	// counts has fulfilments and effects. unnamedCount went from 0 to 1 too, but nothing says what it counts.
	counts       map[string]shop.Source
	unnamedCount *shop.Source
}

// word is one of the shop's status words, and the order that showed it.
type word struct {
	text, seen string
	means      shop.Status
}

// change is a place that is the same for every unpaid order, and different for the paid one.
type change struct {
	spot
	source shop.Source
	before string
}

// unpaid gives what a source finds on every unpaid order's page, if that is always the same.
func (c comparison) unpaid(source shop.Source) (value string, steady bool) {
	value = c.before.Find(source)
	return value, c.again.Find(source) == value && c.untouched.Find(source) == value
}

func (c comparison) changes() []change {
	old := map[field]bool{}
	for _, s := range c.before.spots {
		old[field{s.name, s.value}] = true
	}
	var changes []change
	for _, s := range c.paid.spots {
		if !s.shown || old[field{s.name, s.value}] || len(changes) == maxChanges {
			continue
		}
		var best *change
		for _, source := range s.sources() {
			if c.paid.Find(source) != s.value {
				continue
			}
			// A place that is there before paying too is worth a longer selector.
			if before, steady := c.unpaid(source); steady && before != s.value && (best == nil || before != "") {
				best = &change{s, source, before}
			}
			if best != nil && best.before != "" {
				break
			}
		}
		if best != nil {
			changes = append(changes, *best)
		}
	}
	return changes
}

// reading gives nil if the page shows no status.
func (c comparison) reading() *reading {
	changes := c.changes()
	var best *reading
	for _, ch := range changes {
		// A date or an amount is no word, but a status may be a small code.
		isCode := statusName.MatchString(ch.name) && len(ch.value) <= 2
		if hasDigit(ch.value+ch.before) && !isCode {
			continue
		}
		if r := c.readingOf(ch); best == nil || r.score > best.score {
			best = r
		}
	}
	if best == nil {
		return nil
	}
	c.addCounts(best, changes)
	// A page that needs no password is the better one if it shows as much.
	best.score = 2*(best.score+points(4, len(best.counts) > 0)-points(8, c.asks)) + points(1, c.step.As == "")
	return best
}

func (c comparison) readingOf(status change) *reading {
	const short = 30
	r := &reading{orderPage: c.orderPage, asks: c.asks, status: status.source}
	if status.before == "" {
		status.before = string(shop.Pending)
		r.status.Default = &status.before
	}
	r.words = []word{{status.before, "a new order", shop.Pending}, {status.value, "the paid order", shop.Paid}}
	showsFailure := false
	for _, other := range c.others {
		text := other.page.Find(r.status)
		if text == status.value {
			r.paidAlike = append(r.paidAlike, other.name)
		}
		if text != "" && !slices.ContainsFunc(r.words, func(w word) bool { return strings.EqualFold(w.text, text) }) {
			r.words = append(r.words, word{text, "the " + other.name + " order", other.means})
			showsFailure = showsFailure || other.means == shop.Failed
		}
	}
	// The name weighs most. A broken shop's order may say paid where only the provider's own state says declined.
	named := statusName.MatchString(status.name)
	r.score = points(5, named) + points(3, named && !providersName.MatchString(status.name)) +
		points(3, r.status.Default == nil) + points(2, showsFailure) + points(1, len(status.value) <= short)
	return r
}

var providersName = regexp.MustCompile(`(?i)pay|provider|gateway|transaction|psp|inbank|lacent|betal|makse`)

// addCounts takes a number only if its name says what it counts. Any other could
// be a flag, which would pass a shop that ships twice, or a count of callbacks, which would fail a good one.
func (c comparison) addCounts(r *reading, changes []change) {
	r.counts = map[string]shop.Source{}
	for _, ch := range changes {
		if ch.before != "0" || ch.value != "1" || statusName.MatchString(ch.name) {
			continue
		}
		switch {
		case shipmentName.MatchString(ch.name):
			r.counts["fulfilments"] = ch.source
		case stockName.MatchString(ch.name):
			r.counts[shop.EffectPrefix+"stock"] = ch.source
		case invoiceName.MatchString(ch.name):
			r.counts[shop.EffectPrefix+"invoices"] = ch.source
		default:
			r.unnamedCount = &ch.source
		}
	}
	for _, element := range c.paid.Document().Find("[class]").EachIter() {
		for class := range strings.FieldsSeq(element.AttrOr("class", "")) {
			if _, known := r.counts["fulfilments"]; known || !rowClass.MatchString(class) || !steadyName.MatchString(class) {
				continue
			}
			rows := shop.Source{CSS: "." + class, Count: true}
			if before, steady := c.unpaid(rows); steady && before == "0" && c.paid.Find(rows) == "1" {
				r.counts["fulfilments"] = rows
			}
		}
	}
}
