package history

import (
	"context"
	"fmt"

	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

// Rule is one part of the model. The rules are the same for all providers.
type Rule struct {
	// Name goes into a finding's id, and Phrase is the rule's step.
	Name, Phrase string
	// Title, Cost, Ground and Fix describe a finding, as in the catalogue.
	Title, Cost, Ground, Fix string

	// always, if set, judges whatever the shop shows, at any time.
	always func(r *record, seen shop.State) error
	// counts is set if the rule says little about a shop that does not report fulfilments.
	counts bool
	// effects, if set, judges the shop's mails, requests and named effects once it is at rest.
	effects func(context.Context, *scene, *order) error
	// owed, if set, says what the shop has yet to do once it is at rest.
	owed func(r *record, seen shop.State) *debt
}

// Waits reports whether the rule asks the shop to do something, which takes it time.
func (r Rule) Waits() bool { return r.owed != nil }

// debt is something that a shop has yet to do.
type debt struct {
	text string
	// excuse, if set, says why the catalogue only warns about this.
	excuse string
	// final is set if no wait can mend it.
	final bool
}

// Rules gives the model. A rule stands before those that its violation would break too.
func Rules() []Rule {
	return []Rule{{
		Name: "unearned", Phrase: "nothing is given without the provider's acceptance", always: unearned, effects: checkNoPaidEffects,
		Title:  "An order is honoured although the provider has not accepted its payment",
		Cost:   "The shop gives goods away.",
		Ground: "Only the provider's acceptance of an order's own payment pays for that order.",
		Fix:    "Decide by a verified message or by the status API, and by nothing that an earlier request has left on the order.",
	}, {
		Name: "twice", Phrase: "nothing is done twice for one payment", always: twice, counts: true, effects: checkRepeats,
		Title:  "One payment is fulfilled twice",
		Cost:   "The shop ships the goods twice.",
		Ground: "News of a payment may come any number of times and by any way, with anything in between.",
		Fix:    "Record for good which payment has been fulfilled, in the transaction that fulfils it, and let nothing clear that record.",
	}, {
		Name: "unpaid-again", Phrase: "a paid order stays paid, unless the money has gone back", always: unpaidAgain,
		Title:  "A paid order turns unpaid",
		Cost:   "A customer has paid, and may never get the goods.",
		Ground: "Messages come late and out of order, and anybody can open a URL. None of that takes the money back.",
		Fix:    "Let nothing but a refund or a chargeback move an order out of paid.",
	}, {
		Name: "failed", Phrase: "no order fails without a cause", always: failedWithoutCause,
		Title:  "An order fails although its payment has not",
		Cost:   "A customer is told that their payment has failed, and it has not.",
		Ground: "Only the provider's own word fails an order whose shopper has not given up.",
		Fix:    "Verify a failure as you verify a success, and leave an undecided order pending.",
	}, {
		Name: "access", Phrase: "access follows the subscription", owed: access,
		Title:  "Access does not follow the subscription",
		Cost:   "A former subscriber keeps their access, or a paying one loses it.",
		Ground: "The newest event says how a subscription stands. Older ones can still arrive after it.",
		Fix:    "Keep the time and the nonce of each event, and act only on one that is new and newer than the last.",
	}, {
		Name: "refunds", Phrase: "the refunded sum equals the provider's", owed: refundedSum,
		Title:  "The shop's refunds differ from the provider's",
		Cost:   "A customer gets too much money back, or none although the shop's books say so.",
		Ground: "A refund is made when the provider says so, and once for each time that the staff ask for it.",
		Fix:    "Give each refund a key of its own, book it only on the provider's word, and let nothing else change the sum.",
	}, {
		Name: "lost", Phrase: "every payment that the shop was told of is honoured", owed: honoured,
		Title:  "A payment is not honoured although the shop was told of it",
		Cost:   "A customer pays, and gets no goods.",
		Ground: "A provider stops repeating a callback once it has had a 2xx, whatever came before that callback.",
		Fix:    "Let the provider's acceptance pay an order from every unpaid state, and count a message as seen only once it has been acted on.",
	}}
}

func unearned(r *record, seen shop.State) error {
	switch {
	case r.accepted:
		return nil
	case seen.Status == shop.Paid:
		return result.Fail("the shop took %s for paid while its payment was %s", r.name, r.stage)
	case r.fulfilled > 0:
		return result.Fail("the shop fulfilled %s while its payment was %s", r.name, r.stage)
	case hasAccess(seen):
		return result.Fail("the customer of %s got access while its payment was %s", r.name, r.stage)
	}
	return nil
}

func twice(r *record, _ shop.State) error {
	switch {
	case r.subscription && r.accepted && r.fulfilled > r.charges:
		return result.Fail("%s was fulfilled %d times for %d successful charges", r.name, r.fulfilled, r.charges)
	case !r.subscription && r.fulfilled > 1:
		return result.Fail("%s was fulfilled %d times", r.name, r.fulfilled)
	}
	return nil
}

// unpaidAgain leaves a subscription's status to the shop, since only access is agreed on.
func unpaidAgain(r *record, seen shop.State) error {
	if r.seenPaid && seen.Status != shop.Paid && !r.subscription && !r.moneyWentBack() && r.booksExcuse == "" {
		return result.Fail("%s was paid, and then became %s", r.name, seen.Status)
	}
	return nil
}

func failedWithoutCause(r *record, seen shop.State) error {
	if seen.Status == shop.Failed && !r.mayFail && !r.seenPaid && !r.subscription && !r.moneyWentBack() {
		return result.Fail("the shop marked %s as failed while its payment was %s", r.name, r.stage)
	}
	return nil
}

// access leaves an overdue subscription to the shop, and an active one whose news is incomplete.
func access(r *record, seen shop.State) *debt {
	excuse := ""
	if r.disordered {
		excuse = "a late retry of an older event looks like a new one"
	}
	switch {
	case r.toldEnded && hasAccess(seen):
		return &debt{text: fmt.Sprintf("the customer of %s still has access, although the subscription has ended", r.name), excuse: excuse}
	case r.fullyActive() && !hasAccess(seen):
		return &debt{text: fmt.Sprintf("the customer of %s has no access, although the subscription is active", r.name), excuse: excuse}
	}
	return nil
}

func (r *record) fullyActive() bool { return r.stage == Active && r.unsent == 0 }

// refundedSum lets a shop leave out what it did not refund itself, and what it cannot know of.
func refundedSum(r *record, seen shop.State) *debt {
	if r.refundsAsked > 0 && !r.refundedByStaff && r.refunded > r.mostRefunded {
		text := fmt.Sprintf("the shop was told to refund %d cents of %s in all, but had the provider refund %d", r.mostRefunded, r.name, r.refunded)
		return &debt{text: text, excuse: r.repeatExcuse, final: true}
	}
	if r.refunded < r.leastRefunded {
		text := fmt.Sprintf("the shop was told to refund %d cents of %s in all, but the provider refunded %d", r.leastRefunded, r.name, r.refunded)
		return &debt{text: text, excuse: "a shop may take a second refund of the same size for a repeat", final: true}
	}
	if seen.Refunded == nil || r.stage == Reversed && r.refundedByStaff {
		return nil
	}
	booked := *seen.Refunded
	if booked > r.refunded || booked < r.refunded && !r.refundedByStaff && !r.booksUnknown {
		text := fmt.Sprintf("the shop has booked %d cents of %s as refunded, and the provider %d", booked, r.name, r.refunded)
		return &debt{text: text, excuse: r.booksExcuse}
	}
	return nil
}

func honoured(r *record, seen shop.State) *debt {
	counts := seen.Fulfilments != nil
	switch {
	case r.obstacle != "":
		return &debt{text: r.obstacle, excuse: r.lossExcuse, final: true}
	case r.fullyActive() && !r.disordered && counts && r.fulfilled < r.charges:
		text := fmt.Sprintf("%s has %d fulfilments for %d charges", r.name, r.fulfilled, r.charges)
		return &debt{text: text, excuse: "a shop may have nothing to fulfil for a renewal"}
	case r.subscription || !r.toldPaid || r.moneyWentBack() || r.booksExcuse != "":
		return nil
	case seen.Status != shop.Paid:
		return &debt{text: fmt.Sprintf("%s is still %s instead of paid", r.name, seen.Status), excuse: r.lossExcuse}
	case counts && r.fulfilled == 0:
		return &debt{text: r.name + " is paid, but still not fulfilled", excuse: r.lossExcuse}
	}
	return nil
}
