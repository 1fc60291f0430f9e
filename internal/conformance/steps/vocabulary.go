// Package steps holds the steps that work for every provider.
package steps

import (
	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
)

// shared is the steps' own memory within one scenario.
type shared struct {
	*driver.World
	other *driver.Order // somebody else's
	fault model.Rule
	// earlierCalls is the length of the request log before the fault.
	earlierCalls int
	// mark is the last event on the timeline before a forgery.
	mark uint64
	// wanted are the signatures that would have made the forgeries valid.
	wanted []string
}

// Shared is the vocabulary of every provider. To list it, w may be nil.
func Shared(w *driver.World) []driver.Step {
	s := &shared{World: w}
	step := func(phrase string, do any, doc string) driver.Step {
		return driver.Step{Phrase: phrase, Do: do, Doc: doc}
	}
	return []driver.Step{
		step("an order", s.anOrder, "The shop starts an order of 240.00 EUR."),
		step("{int} orders", s.orders, `Several orders. Each step about "the order" then applies to all of them.`),
		step("an order of {amount} EUR", s.orderOf, "Skips the scenario if the shop turns that amount down."),
		step("an order with {string} in its reference and in the customer's name", s.awkwardOrder, "Skips the scenario if the shop turns that text down."),
		step("another order has been paid, but its callback is held", s.otherOrder, "Somebody else's order, of the same amount."),
		step("the shopper tries to order", s.tryOrder, "The shop may answer with an error."),
		step("the shop has been through a purchase", s.anyPurchase, "As far as it gets; nothing is judged."),

		step("the shopper {pays|is declined|cancels}", s.checkout, "On the hosted pages. The callbacks go out, and the shopper stays there."),
		step("the shopper pays and goes straight back to the shop", s.payAndReturn, "Where the provider has no return, the shopper only pays."),
		step("the shopper has paid, but the callback is held", s.payMuted, "The provider has the money, and the shop has not been told."),
		step("the shopper {finishes|is declined} while every callback is held", s.finishHeld, "The shop hears nothing from the provider's server."),
		step("the shopper returns to the shop", s.returns, "With the cookies that a browser would send. Does nothing where the provider has no return."),
		step("the shopper returns, with the message written {string}", s.returnsWritten, "Any of: spaced, reordered, escaped, symbols, percent."),
		step("the shopper opens the shop's cancel URL", s.openCancelURL, "With their cookies, and without cancelling at the provider; tag the scenario @needs:return."),

		step("the provider sends the held callbacks", s.release, "The sandbox delivers them, and retries one that is refused."),
		step("the callback arrives", s.callback, "The harness sends the genuine callback for the present state."),
		step("the callback arrives, written {string}", s.callbackWritten, "Any of: spaced, reordered, escaped, symbols, percent."),
		step("the callback arrives with a signed field that the guide does not list", s.extraField, "As when the provider adds one."),
		step("the callback arrives {once|twice} more, {byte for byte|signed afresh}", s.again, "Signed afresh, each has a new timestamp and nonce."),
		step("{int} copies of the callback arrive at the same instant", s.race, "Released together on open connections."),
		step("the callback and the shopper arrive at the same instant", s.raceReturn, "Released together on open connections."),
		step("a callback about an earlier state arrives late", s.late, "Genuine, and a little older than the last."),
		step("the provider sends the callback, loses the answer, and tries again", s.loseAnswer, "The retry is signed afresh."),

		step("a {callback|return} claims {success|failure} with a signature that is {missing|empty|truncated|made with another key|left over from another message}",
			s.forge, "The payment itself is unpaid."),
		step("a well-signed {callback|return} says declined, with second copies of its fields {before|after} it that claim success",
			s.doubled, "The signature is left as it was. The payment itself is unpaid."),
		step("a forged copy of the callback arrives, and then the genuine one", s.forgeFirst, "Both have the same ids, timestamp and nonce."),
		step("a well-signed callback from {int} hours ago claims success", s.stale, "The payment itself is unpaid."),
		step("a well-signed callback arrives about a payment that the shop never started", s.unknown, "It claims success."),
		step("the other order's {callback|return} is sent to this order's address", s.misdirect, "A return carries this order's cookies."),
		step("somebody provokes the shop's error messages", s.provoke, "With forgeries, and an order that the provider refuses; tag the scenario @alone."),

		step("the provider answers every new payment with {500|401|a dropped connection}", s.breakCreate, "For the whole account, so tag the scenario @alone."),
		step("the provider recovers", s.mend, "Inconclusive if the shop never met the fault."),
		step("the provider's status query fails once", s.breakStatus, "With a 500, for this order only."),
		step("the shop runs its reconciliation job", s.reconcile, "Calls the reconcile hook, which may touch every open order; tag the scenario @needs:reconcile and @alone. A 4xx skips the scenario."),

		step("the order is waiting for payment", s.waiting, "Read once, without waiting."),
		step("the order becomes {paid|failed}", s.becomes, "Waits for it. Paid includes a fulfilment, if the shop counts them."),
		step("the order is {paid|failed} in the end", s.endsAs, "After a control order has gone through."),
		step("the order does not become {paid|failed}", s.never, "After a control order has gone through. Not paid includes not fulfilled."),
		step("the order is fulfilled exactly once", s.once, "After a control order has gone through. Needs fulfilments."),
		step("the provider is asked for exactly that amount", s.exactAmount, "If the shop sets its own prices and does not report them, less warns and more skips the scenario."),
		step("the shopper sees no error page", s.noErrorPage, "The last status, after redirects, is below 400."),
		step("the shopper has seen no secret", s.noSecret, "In any URL, header, page or error so far."),
		step("the shop has not told the forger the right signature", s.noSignature, "In any answer since its error messages were provoked."),
		step("every genuine callback is acknowledged within {int} seconds", s.acknowledged, "With a 2xx."),
		step("the shop does not answer with {a server error|a crash}", s.calm, "A server error is any 5xx; a crash is a 500. No answer counts as both."),
		step("the shop does not call the provider about it", s.noCall, "No API call about the payment since the forgery."),
		step("the shop did query the status", s.didQuery, "Otherwise the scenario is skipped."),
		step("every call that the shop made was authentic and well formed", s.validRequests, "Since the run began; tag the scenario @last."),
		step("no call needed the sandbox's tolerance", s.noWarnings, "Warnings that rest on a sandbox choice do not count."),
	}
}
