package linkpay

import (
	"paysandbox/internal/conformance/driver"
)

type steps struct {
	*driver.World
	other *driver.Order // somebody else's
}

// Steps implements scene.Provider.
func (Provider) Steps(w *driver.World) []driver.Step {
	s := &steps{World: w}
	const (
		needs   = " Tag the scenario @needs:subscription."
		both    = "At both of the shop's notification URLs." + needs
		control = "After a control subscription has gone through."
	)
	return []driver.Step{
		{Phrase: "a customer with the first name {string}, the last name {string} and the address {string} has ordered", Do: s.orderAs, Doc: "Skips the scenario if the shop turns them down."},
		{Phrase: "LinkPay accepts the link's signature", Do: s.linkVerifies, Doc: "Of the link as a browser sends it. Skips the scenario for a plain link."},
		{Phrase: "whatever the link says of the customer arrives whole", Do: s.arrivesWhole, Doc: "In each field where an ordinary customer's name or address does."},

		{Phrase: "the shopper {pays, and the amount is only authorised|leaves during 3-D Secure|is declined, with transaction_result completed}", Do: s.end, Doc: "On the hosted pages. The callback goes out."},
		{Phrase: "the shopper pays with a card whose state_3ds is {attempted|no3ds|unknown}", Do: s.payWithCard, Doc: "Skips the scenario if the account has no such test card."},
		{Phrase: "LinkPay settles the payment", Do: s.settle, Doc: "With a callback of its own."},
		{Phrase: "the shopper tries again, and pays", Do: s.payAgain, Doc: "From the receipt. It is a new payment for the same order."},
		{Phrase: "the failed attempt's callback arrives again, late", Do: s.failureAgain, Doc: "Signed afresh, as a retry is."},
		{Phrase: "the shopper pays less than the price", Do: s.underpay, Doc: "An amount that is larger as text, such as 90.00 for 240.00. Through another link of the account; or through the shop's own if the amount can be changed there, which makes the scenario a MUST."},
		{Phrase: "a well-signed callback for another api_username claims success", Do: s.otherMerchant, Doc: "The payment itself is unpaid."},
		{Phrase: "another order has been paid and fulfilled", Do: s.otherPaid, Doc: "Of the same amount."},
		{Phrase: "the other order's callback arrives with this order's reference written into it", Do: s.swapReference, Doc: "A signature is left as it was."},
		{Phrase: "a genuine subscription event arrives with unsigned fields that say the order is paid", Do: s.appendPayment, Doc: both},
		{Phrase: "a payment's genuine callback arrives with unsigned fields that say the subscription is active", Do: s.appendActivation, Doc: both},

		{Phrase: "an order for a subscription", Do: s.orderSubscription, Doc: "At the plan's price." + needs},
		{Phrase: "a subscriber who has access", Do: s.subscriber, Doc: "An order for a subscription, paid." + needs},
		{Phrase: "the subscription is charged until there are {int} charges, and each callback arrives twice", Do: s.renew, Doc: "The sign-up counts, unless it began a free trial."},
		{Phrase: "a renewal fails, and the shop learns that the subscription is unsettled", Do: s.failRenewal, Doc: "It is given the time to act on that."},
		{Phrase: "LinkPay tries the card again, and succeeds", Do: s.retryCharge, Doc: "The subscription is active again."},
		{Phrase: "the subscription is cancelled {by the customer|by the merchant|because its payments fail}", Do: s.cancel, Doc: "With its event."},
		{Phrase: "the sign-up's charge and activation arrive again, {byte for byte|signed afresh}", Do: s.replay, Doc: "Signed afresh, each has a new timestamp and nonce, and its old time."},
		{Phrase: "activations arrive with every kind of bad signature", Do: s.forgeActivation, Doc: "Missing, empty, truncated, made with another key, and left over from another message."},
		{Phrase: "a forged callback claims that the first charge succeeded", Do: s.forgeCharge, Doc: "Signed with another key, where a payment's callback is signed."},
		{Phrase: "the customer {gets|loses} access", Do: s.accessChanges, Doc: "Waits for it. Needs access."},
		{Phrase: "the customer {has|has no} access in the end", Do: s.accessInTheEnd, Doc: control},
		{Phrase: "there are no more fulfilments than successful charges", Do: s.noneExtra, Doc: control + " Needs fulfilments."},
		{Phrase: "every charge is fulfilled", Do: s.allFulfilled, Doc: "Waits for it. Needs fulfilments."},
	}
}
