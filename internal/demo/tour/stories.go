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
	// Sequel gives the cue once the order is paid and the shopper is back.
	Sequel func(facts) cue
}

const monthsInAYear = 12

// lobby is the shop before anyone has picked a story.
func lobby() story {
	return story{ID: "browse", Opening: "Pick a story above, and it plays by itself. Or buy something in the shop, and watch what happens behind the scenes."}
}

// The price of each product decides what the provider answers.
func stories() []story {
	return []story{{
		ID: "approved", Title: "Approved", Page: "checkout/phone", Button: "#pay-inbank",
		Opening: "A shopper wants to rent a phone by the month, with Inbank. This is how it goes when all goes well.",
	}, {
		ID: "declined", Title: "Declined", Page: "checkout/laptop", Button: "#pay-linkpay",
		Opening: "A shopper pays for a laptop by card, with LinkPay, and the bank is going to say no. The laptop must stay in the warehouse.",
	}, {
		ID: "cancelled", Title: "Cancelled", Page: "checkout/headphones", Button: "#pay-lacent", CancelOn: "income",
		Opening: "A shopper starts to buy headphones on Lacent credit, and has second thoughts halfway.",
	}, {
		ID: "pending", Title: "Pending", Page: "checkout/camera", Button: "#pay-lacent",
		Opening: "A shopper buys a camera on credit, and Lacent needs time to decide. The shop has to wait, and must not lose the order.",
	}, {
		ID: "refunded", Title: "Refunded", Page: "checkout/headphones", Button: "#pay-lacent", Sequel: refund,
		Opening: "A shopper buys headphones on Lacent credit, and later wants the money back.",
	}, {
		ID: "subscription", Title: "A year of a subscription", Page: "membership", Button: "#join", Sequel: renew,
		Opening: "A shopper joins the coffee club, and pays by card with LinkPay. We will watch a whole year go by.",
	}, {
		ID: "twice", Title: "The callback comes twice", Page: "checkout/headphones", Button: "#pay-lacent", Sequel: repeat,
		Opening: "A provider tells the shop of a payment with a message, the callback. Sometimes it comes twice. Watch the parcels.",
	}}
}

func findStory(id string) (story, error) {
	all := append(stories(), lobby())
	if i := slices.IndexFunc(all, func(s story) bool { return s.ID == id }); i >= 0 {
		return all[i], nil
	}
	return story{}, model.Invalid("there is no story %.50q", id)
}

func refund(f facts) cue {
	if f.Order.Provider == "lacent" && f.Order.Refunded == 0 {
		return cue{Press: "#refund", Open: f.orderPage()}
	}
	return cue{}
}

func renew(f facts) cue {
	if f.Order.Kind == orders.Subscription && f.Order.Access() && len(f.Order.Credited) < monthsInAYear {
		return cue{Backstage: nextMonth}
	}
	return cue{}
}

func repeat(f facts) cue {
	if f.Again || !slices.ContainsFunc(f.Timeline, isRepeat) {
		return cue{Backstage: sendAgain}
	}
	return cue{}
}

func isRepeat(e model.Event) bool { return e.Kind == model.EventCallback && e.Injected }
