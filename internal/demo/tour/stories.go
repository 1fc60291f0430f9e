package tour

import (
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/demo/shop/orders"
)

// A story says where the shopper starts, and what happens besides paying.
type story struct {
	ID, Title string
	Opening   string // the first caption
	Page      string // of the shop, where it begins
	Button    string // that places the order there
	// CancelOn is the hosted page on which the shopper gives up.
	CancelOn string
	// ShopperFirst lets the shopper reach the shop before the callback does.
	ShopperFirst bool
	// Bug is what "Break the shop" switches on. A story without one has no switch.
	Bug string
	// Repeats says that the story can go on with the switch changed. The others begin again.
	Repeats bool
	// AfterPayment gives the next action once the order is paid and the shopper is back.
	AfterPayment func(snapshot) action
}

const monthsInAYear = 12

// noStory is the shop before anyone has picked a story.
func noStory() story {
	return story{ID: "browse", Opening: "Pick a story above, and it plays by itself. Or buy something in the shop, and watch what happens behind the scenes."}
}

// The price of each product decides what the provider answers.
func stories() []story {
	return []story{{
		ID: "approved", Title: "Approved", Page: "checkout/phone", Button: "#pay-inbank",
		Opening: "A shopper wants to rent a phone by the month, with Inbank. This is how it goes when all goes well.",
	}, {
		ID: "declined", Title: "Declined", Page: "checkout/laptop", Button: "#pay-linkpay", Bug: "pays-on-any-callback",
		Opening: "A shopper pays for a laptop by card, with LinkPay, and the bank is going to say no. The laptop must stay in the warehouse.",
	}, {
		ID: "cancelled", Title: "Cancelled", Page: "checkout/headphones", Button: "#pay-lacent", CancelOn: "income",
		Bug:     "pays-on-any-callback",
		Opening: "A shopper starts to buy headphones on Lacent credit, and has second thoughts halfway.",
	}, {
		ID: "pending", Title: "Pending", Page: "checkout/camera", Button: "#pay-lacent",
		Opening: "A shopper buys a camera on credit, and Lacent needs time to decide. The shop has to wait, and must not lose the order.",
	}, {
		ID: "refunded", Title: "Refunded", Page: "checkout/headphones", Button: "#pay-lacent", AfterPayment: refund,
		Opening: "A shopper buys headphones on Lacent credit, and later wants the money back.",
	}, {
		ID: "subscription", Title: "Subscription", Page: "membership", Button: "#join", AfterPayment: renew,
		Opening: "A shopper joins the coffee club, and pays by card with LinkPay. We will watch a whole year go by.",
	}, {
		ID: "race", Title: "The race", Page: "checkout/headphones", Button: "#pay-lacent",
		ShopperFirst: true, Bug: "fails-early-return",
		Opening: "News of a payment reaches the shop in two ways: with the returning shopper, and in the provider's callback. They race, and either can win.",
	}, {
		ID: "twice", Title: "The callback comes twice", Page: "checkout/headphones", Button: "#pay-lacent", AfterPayment: repeat,
		Bug: "no-dedupe", Repeats: true,
		Opening: "A provider tells the shop of a payment with a message, the callback. Sometimes it comes twice. Watch the parcels.",
	}}
}

func findStory(id string) (story, error) {
	all := append(stories(), noStory())
	if i := slices.IndexFunc(all, func(s story) bool { return s.ID == id }); i >= 0 {
		return all[i], nil
	}
	return story{}, model.Invalid("there is no story %.50q", id)
}

func refund(s snapshot) action {
	if s.Order.Provider == "lacent" && s.Order.Refunded == 0 {
		return action{Press: "#refund", Open: s.orderPage()}
	}
	return action{}
}

func renew(s snapshot) action {
	if s.Order.Kind == orders.Subscription && s.Order.Access() && len(s.Order.Credited) < monthsInAYear {
		return action{ByProvider: nextMonth}
	}
	return action{}
}

func repeat(s snapshot) action {
	if s.Switched || !slices.ContainsFunc(s.Timeline, isRepeat) {
		return action{ByProvider: sendAgain}
	}
	return action{}
}

func isRepeat(e model.Event) bool { return e.Kind == model.EventCallback && e.Injected }
