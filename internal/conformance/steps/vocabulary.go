package steps

import (
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/shop"
)

// The words for the shopper's return, which not every provider has.
const (
	ShopperReturns = "the shopper returns to the shop"
	AndGoesBack    = " and goes straight back to the shop"
)

// Vocabulary is a provider that has steps of its own.
type Vocabulary interface {
	Steps(*Scenario) []Step
}

// For gives all the steps of a provider, and those that the shop's team has added.
func For(p driver.Provider, team []shop.Phrase, scenario *Scenario) []Step {
	return slices.Concat(Shared(scenario), Own(p, scenario), Team(team, scenario))
}

// Own gives the steps that only this provider has.
func Own(p driver.Provider, scenario *Scenario) []Step {
	if v, ok := p.(Vocabulary); ok {
		return v.Steps(scenario)
	}
	return nil
}

// shared is what the shared steps remember within one scenario.
type shared struct {
	*Scenario
	// outage is the fault on new payments, and outageMark is where the request log stood before it.
	outage     model.Rule
	outageMark uint64
	awkward    awkward
	bargain    bargain
	// namedAmount is set if the scenario has asked for a certain amount.
	namedAmount bool
	// jobAsked is set if the reconciliation job has called the provider about the order.
	jobAsked bool
	// forgery is the last one that was sent.
	forgery driver.Action
	// forgeryMark is the last event on the first order's timeline before a forgery.
	forgeryMark uint64
	// validSignatures are those that would have made the forgeries valid.
	validSignatures []string
}

// Shared gives the steps that work for every provider.
func Shared(scenario *Scenario) []Step {
	s := &shared{Scenario: scenario}
	return append([]Step{
		Act("an order", s.anOrder, "The shop starts an order of 240.00 EUR."),
		Act("{int} orders", s.orders, `Several orders. Each step about "the order" then applies to all of them.`),
		Act("an order of {amount} EUR", s.orderOf, "Skips the scenario if the shop turns that amount down, and fails it if the provider finds the request invalid."),
		Act("an order with {string} in its reference and in the customer's name", s.awkwardOrder,
			"Skips the scenario if the shop turns that text down."),
		Act("another order has been paid, but its callback is held", s.otherOrder,
			"Somebody else's order, of the same amount."),
		Act("the shopper tries to order", s.tryOrder, "The shop may answer with an error."),
		Act("the shopper orders the same again, and lowers the prices that the browser sends", s.lowerPrices,
			"By a tenth, in the start hook's forms, queries and JSON. What the hook fills from {{amount}} is left alone."),
		Act("the shop has been through a purchase", s.anyPurchase, "As far as it gets; nothing is judged."),

		Act("the shopper {pays|is declined|cancels}", s.checkout,
			"On the hosted pages. The callbacks go out, and the shopper stays there."),
		Act("the shopper pays"+AndGoesBack, s.payAndReturn,
			"Where the provider has no return, the shopper only pays."),
		Act("the shopper has paid, but the callback is held", s.Doing(driver.Pay{HoldCallback: true}),
			"The provider has the money, and the shop has not been told."),
		Act("the shopper {finishes|is declined} while every callback is held", s.finishHeld,
			"The shop hears nothing from the provider's server."),
		Act(ShopperReturns, s.Doing(driver.Return{}),
			"With the cookies that a browser would send. Does nothing where the provider has no return."),
		Act("the shopper returns, with the message written {string}", s.returnsWritten,
			"Any of: spaced, reordered, escaped, symbols, percent."),
		Act("the shopper opens the shop's cancel URL", s.Doing(driver.OpenCancelURL{}),
			"With their cookies, and without cancelling at the provider; tag the scenario @needs:return."),

		Act("the provider sends the held callbacks", s.Doing(driver.ReleaseCallbacks{}),
			"The sandbox delivers them, and retries one that is refused."),
		Act("the callback arrives", s.callback, "The harness sends the genuine callback for the present state."),
		Act("the callback arrives, written {string}", s.callbackWritten,
			"Any of: spaced, reordered, escaped, symbols, percent."),
		Act("the callback arrives with a signed field that the guide does not list", s.extraField,
			"As when the provider adds one."),
		Act("the callback arrives {once|twice} more, {byte for byte|signed afresh}", s.again,
			"Signed afresh, each has a new timestamp and nonce."),
		Act("{int} copies of the callback arrive at the same instant", s.race, "Released together on open connections."),
		Act("the callback and the shopper arrive at the same instant", s.raceReturn,
			"Released together on open connections."),
		Act("the callback announces success before the status API shows it", s.Doing(driver.AnnounceEarly{}),
			"The status follows soon after. The callback comes again only if it got no 2xx."),
		Act("a callback about an earlier state arrives late", s.late, "Genuine, and a little older than the last."),
		Act("the provider sends the callback, loses the answer, and tries again", s.Doing(driver.LoseAnswer{}),
			"The retry is signed afresh."),

		Act("a {callback|return} claims {success|failure} with a signature that is {missing|empty|truncated|made with another key|left over from another message|made with the empty key|made with a guessable key}", s.forge,
			"The payment itself is unpaid. Guessable keys are undefined, null, None and the account's public ids."),
		Act("a well-signed {callback|return} says declined, with second copies of its fields {before|after} it that claim success", s.doubled,
			"The signature is left as it was. The payment itself is unpaid."),
		Act("a forged copy of the callback arrives, and then the genuine one", s.forgeFirst,
			"Both have the same ids, timestamp and nonce."),
		Act("a well-signed callback from {int} hours ago claims success", s.stale, "The payment itself is unpaid."),
		Act("a well-signed callback arrives about a payment that the shop never started", s.unknown, "It claims success."),
		Act("the other order's {callback|return} is sent to this order's address", s.misdirect,
			"A return carries this order's cookies."),
		Act("somebody provokes the shop's error messages", s.provoke,
			"With forgeries, and an order that the provider refuses; tag the scenario @alone."),

		Act("the provider answers every new payment with {500|401|a dropped connection}", s.breakCreate,
			"For the whole account, so tag the scenario @alone."),
		Act("the provider recovers", s.mend, "Inconclusive if the shop never met the fault."),
		Act("the provider's status query fails once", s.breakStatus, "With a 500, for this order only."),
		ActOnShop("the provider never answers the shop's {new payment|status query}", s.keepSilent,
			"Fails unless the shop hangs up within --provider-timeout, and is skipped without that flag. Tag the scenario @alone."),
		ActOnShop("the shop runs its reconciliation job", s.reconcile,
			"Calls the reconcile hook, which may touch every open order; tag the scenario @needs:reconcile and @alone. A 4xx skips the scenario."),

		Check("the order is waiting for payment", s.waiting, "Read once, without waiting."),
		Check("the order becomes {paid|failed}", s.becomes,
			"Waits for it. Paid includes a fulfilment, if the shop counts them."),
		Check("the order is {paid|failed} in the end", s.endsAs, "After a control order has gone through."),
		Check("the order does not become {paid|failed}", s.never,
			"After a control order has gone through. Not paid includes not fulfilled, and none of a paid order's effects."),
		Check("the order is fulfilled exactly once", s.once,
			"After a control order has gone through. Needs fulfilments. No effect, mail or HTTP call may be repeated either."),
		Check("the provider is asked for exactly that amount", s.exactAmount,
			"If the shop sets its own prices, the scenario is skipped, or warns if it charges less and does not say so."),
		Check("the provider is not asked for less", s.notAskedForLess, "Than for the order whose prices were left alone."),
		Check("the shopper sees no error page", s.noErrorPage, "The last status, after redirects, is below 400."),
		Check("the shopper has seen no secret", s.noSecret, "In any URL, header, page or error so far."),
		Check("the shop has not told the forger the right signature", s.noSignature,
			"In any answer since its error messages were provoked."),
		Check("every genuine callback is acknowledged within {int} seconds", s.acknowledged, "With a 2xx."),
		Check("the shop does not answer with {a server error|a crash}", s.calm,
			"A server error is any 5xx; a crash is a 500. No answer counts as both."),
		Check("the shop does not call the provider about it", s.noCall, "No API call about the payment since the forgery."),
		Check("the job has asked about the order", s.jobDidAsk, "Otherwise the scenario only warns."),
		Check("the shop did query the status", s.didQuery, "Otherwise the scenario is skipped."),
		Check("every call that the shop made was authentic and well formed", s.validRequests,
			"Since the run began; tag the scenario @last."),
		Check("no call needed the sandbox's tolerance", s.noWarnings,
			"Warnings that rest on a sandbox choice do not count."),
	}, s.interference()...)
}
