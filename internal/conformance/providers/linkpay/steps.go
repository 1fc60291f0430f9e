package linkpay

import (
	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/steps"
)

type scenario struct {
	*steps.Scenario
}

// Steps implements steps.Vocabulary.
func (Provider) Steps(shared *steps.Scenario) []steps.Step {
	s := &scenario{Scenario: shared}
	const (
		needs   = " Tag the scenario @needs:subscription."
		both    = "At both of the shop's notification URLs." + needs
		control = "After a control subscription has gone through."
	)
	return []steps.Step{
		steps.Act("a customer with the first name {string}, the last name {string} and the address {string} has ordered", s.orderAs,
			"Skips the scenario if the shop turns them down."),
		steps.Check("LinkPay accepts the link's signature", s.linkVerifies,
			"Of the link as a browser sends it. Skips the scenario for a plain link."),
		steps.Check("whatever the link says of the customer arrives whole", s.arrivesWhole,
			"In each field where an ordinary customer's name or address does."),

		steps.Act("the shopper {pays, and the amount is only authorised|leaves during 3-D Secure|is declined, with transaction_result completed}", s.end,
			"On the hosted pages. The callback goes out."),
		steps.Act("the shopper pays with a card whose state_3ds is {attempted|no3ds|unknown}", s.payWithCard,
			"Skips the scenario if the account has no such test card."),
		steps.Check("the order becomes paid, where the callback itself says authorised", s.authorisedIsPaid,
			"In the reference style the shop goes by the API, about whose authorised the sources disagree. It may then wait."),
		steps.Act("LinkPay settles the payment", s.Doing(driver.SandboxAction{Name: "settle"}),
			"With a callback of its own."),
		steps.Act("the shopper tries again, and pays", s.Doing(TryAgain{}, driver.Pay{}),
			"From the receipt. It is a new payment for the same order."),
		steps.Act("the failed attempt's callback arrives again, late", s.Doing(RepeatFailure{}),
			"Signed afresh, as a retry is."),
		steps.Act("the shopper pays less than the price", s.underpay,
			"An amount that is larger as text, such as 90.00 for 240.00. Through another link of the account; or through the shop's own if the amount can be changed there, which makes the scenario a MUST."),
		steps.Act("a well-signed callback for another api_username claims success", s.otherMerchant,
			"The payment itself is unpaid."),
		steps.Act("another order has been paid and fulfilled", s.otherPaid, "Of the same amount."),
		steps.Act("the other order's callback arrives with this order's reference written into it", s.swapReference,
			"A signature is left as it was."),
		steps.Act("a genuine subscription event arrives with unsigned fields that say the order is paid", s.appendPayment,
			both),
		steps.Act("a payment's genuine callback arrives with unsigned fields that say the subscription is active", s.appendActivation,
			both),

		steps.Act("an order for a subscription", s.orderSubscription, "At the plan's price."+needs),
		steps.Act("a subscriber who has access", s.subscriber, "An order for a subscription, paid."+needs),
		steps.Act("the subscription is charged until there are {int} charges, and each callback arrives twice", s.renew,
			"The sign-up counts, unless it began a free trial."),
		steps.Act("a renewal fails, and the shop learns that the subscription is unsettled", s.failRenewal,
			"It is given the time to act on that."),
		steps.Act("LinkPay tries the card again, and succeeds", s.Doing(NextSecond{}, Charge{Outcome: model.OutcomeAccept}),
			"The subscription is active again."),
		steps.Act("the subscription is cancelled {by the customer|by the merchant|because its payments fail}", s.cancel,
			"With its event."),
		steps.Act("the sign-up's charge and activation arrive again, {byte for byte|signed afresh}", s.replay,
			"Signed afresh, each has a new timestamp and nonce, and its old time."),
		steps.Act("activations arrive with every kind of bad signature", s.forgeActivation,
			"Missing, empty, truncated, left over from another message, and made with another, the empty or a guessable key."),
		steps.Act("a forged callback claims that the first charge succeeded", s.forgeCharge,
			"Signed with another key, where a payment's callback is signed."),
		steps.Check("the customer {gets|loses} access", s.accessChanges, "Waits for it. Needs access."),
		steps.Check("the customer {has|has no} access in the end", s.accessInTheEnd, control),
		steps.Check("there are no more fulfilments than successful charges", s.noneExtra, control+" Needs fulfilments."),
		steps.Check("every charge is fulfilled", s.allFulfilled, "Waits for it. Needs fulfilments."),
	}
}
