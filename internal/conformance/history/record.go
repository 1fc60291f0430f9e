package history

import (
	"cmp"

	"paysandbox/internal/conformance/shop"
)

// record is all that the model knows of an order: the provider's truth, what the
// shop has been told, and what it has shown. The events write it, and the rules read it.
type record struct {
	name         string
	subscription bool

	// The provider's truth.
	stage    Stage
	accepted bool  // at any time so far
	charges  int64 // a subscription's successful ones
	refunded int64 // cents
	// refundedByStaff is set once money has gone back that the shop did not ask to refund.
	refundedByStaff bool

	// What the shop has been told.
	toldPaid, toldEnded bool
	unsent              int  // callbacks
	disordered          bool // old news has come after newer news, and was no plain replay
	hadOutage           bool
	// mayFail is set once a correct shop could have a reason to fail the order.
	mayFail bool
	// lossExcuse says why losing this order only warns.
	lossExcuse string
	// obstacle says what the shop has failed to do, that the payment needs.
	obstacle string

	// What the shop was asked to refund.
	refundsAsked int
	// mostRefunded is the most that the provider should have refunded, and leastRefunded the least.
	mostRefunded, leastRefunded int64
	// deferred is what has met a 500, so that the shop may yet refund it.
	deferred int64
	// booksExcuse and repeatExcuse say why wrong books, or a repeated refund, only warn.
	booksExcuse, repeatExcuse string
	booksUnknown              bool

	// What the shop has shown.
	last                 shop.State
	seenPaid, seenFailed bool
	// fulfilled adds up the rises in the count, since a shop may lower it after a refund.
	fulfilled int64
	// broken has the first violation of each rule, by the rule's name.
	broken map[string]error
}

func (r *record) reach(stage Stage) {
	r.stage = stage
	r.accepted = r.accepted || stage.Accepts()
	r.mayFail = r.mayFail || stage == Failed || stage == Reversed
}

func (r *record) moneyWentBack() bool { return r.stage == Reversed || r.refunded > 0 }

func (r *record) excuseLoss(excuse string) {
	if !r.seenPaid {
		r.lossExcuse = cmp.Or(r.lossExcuse, excuse)
	}
}

// noteRefund notes that the shop was asked to refund, when the provider had refunded so much before.
func (r *record) noteRefund(before, cents int64, trouble string, neverRepeated bool) {
	r.mostRefunded = before + cents + r.deferred
	switch trouble {
	case breaks:
		r.deferred += cents
		r.booksExcuse = "a shop may mean to try again much later, after a refund has met a 500"
	case losesAnswer:
		r.booksUnknown = true
		if !neverRepeated {
			r.repeatExcuse = "the guide does not say what to do when the answer to a refund is lost"
		}
	}
}

// see notes what the shop shows, and holds that to the rules that must be true at all times.
func (r *record) see(state shop.State) {
	if state.Fulfilments != nil {
		r.fulfilled += max(0, *state.Fulfilments-count(r.last.Fulfilments))
	}
	for _, rule := range Rules() {
		if rule.always == nil || r.broken[rule.Name] != nil {
			continue
		}
		if err := rule.always(r, state); err != nil {
			if r.broken == nil {
				r.broken = map[string]error{}
			}
			r.broken[rule.Name] = err
		}
	}
	r.last = state
	r.seenPaid = r.seenPaid || state.Status == shop.Paid
	r.seenFailed = r.seenFailed || state.Status == shop.Failed
}

func count(n *int64) int64 {
	if n == nil {
		return 0
	}
	return *n
}

// hasAccess allows for a shop that leaves a false out of its JSON.
func hasAccess(state shop.State) bool { return state.Access != nil && *state.Access }
