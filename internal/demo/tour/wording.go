package tour

import (
	"fmt"
	"slices"
	"strings"

	"paysandbox/internal/demo/shop/orders"
	"paysandbox/internal/lib/diagram"
	"paysandbox/internal/sim/ui"
)

// wording is an arrow's label and its caption.
type wording struct{ label, caption string }

// plainPageEvent rewords what the shopper did on a hosted page. It matches the start
// of the timeline's sentence, and returns the zero value if nothing matches.
func plainPageEvent(sentence string) wording {
	for beginning, plain := range map[string]wording{
		"Took the offer":       {"Takes the offer", "The shopper is on {provider}'s own pages now, and takes the monthly offer."},
		"Sent the application": {"Applies", "The shopper applies. {provider} checks the details, and the shop has no say in it."},
		"Played the reviewer":  {"Plays the reviewer", "This application needs a person's decision. In the sandbox, we make it ourselves."},
		"Went on to":           {"Reads the contract", "The application is approved, and the shopper reads the contract."},
		"Signed":               {"Signs", "The shopper signs. The contract is not active yet, so the goods must still wait."},
		"Logged in":            {"Logs in", "The shopper is on {provider}'s own pages now, and logs in."},
		"Stated their income":  {"States income", "{provider} asks about income and expenses. The shop never sees the answers."},
		"Finished":             {"Confirms", "The shopper confirms the request."},
		"Cancelled":            {"Cancels", "The shopper thinks again, presses Cancel, and lands back in the shop, which has not been told yet."},
		"Began to pay":         {"Opens the link", "The link leads to {provider}'s own pages, where the shopper checks the details."},
		"Entered the card":     {"Enters a card", "The shopper enters a card. The shop never sees its number."},
		"Gave the 3-D Secure":  {"Confirms with the bank", "The shopper's bank asks for a confirmation, and gets it."},
	} {
		if strings.HasPrefix(sentence, beginning) {
			return plain
		}
	}
	return wording{}
}

// plainState translates a provider's name for a state into everyday words.
func plainState(state string) string {
	switch strings.ToLower(state) {
	case "granted":
		return "Signed"
	case "completed":
		return "Contract active"
	case "accepted", "settled", "authorised":
		return "Paid"
	case "declined", "rejected", "failed":
		return "Declined"
	case "pending":
		return "Not decided yet"
	case "cancelled":
		return "Cancelled"
	case "active", "subscription_activated":
		return "Subscription started"
	}
	return state
}

// plainDecision returns the caption for a change of state, or "" if it needs none.
func plainDecision(from, to string) string {
	switch plainState(to) {
	case "Contract active":
		return "{provider} activates the contract. The shop has not been told yet, so the parcel still waits."
	case "Paid":
		if from == "Pending" {
			return "Some time later, a reviewer at {provider} says yes. The shop has not been told yet."
		}
		return "{provider} accepts the payment."
	case "Declined":
		return "But the answer is no."
	case "Not decided yet":
		return "{provider} cannot decide at once: somebody has to look at the documents."
	}
	return ""
}

func plainCallback(state string) string {
	const calls = "{provider} sends the shop a message, the callback: "
	switch plain := plainState(state); plain {
	case "Signed":
		return calls + "the shopper has signed."
	case "Contract active":
		return "A second callback says that the contract is active."
	case "Paid":
		return calls + "this order is paid. It is signed, so the shop knows that it is genuine."
	case "Not decided yet":
		return calls + "no decision yet. The shop keeps the order open, and sends nothing."
	case "Declined", "Cancelled":
		return calls + "this payment is " + strings.ToLower(plain) + "."
	case "Subscription started":
		return "A second callback opens the members' room."
	default:
		return calls + "“" + ui.Words(plain) + "”."
	}
}

const suiteFindsIt = "The conformance suite finds this bug before a customer does."

// ending sums up the order as the shop has it.
func ending(story story, s snapshot) slide {
	o := s.Order
	sent, paid := len(o.Parcels), s.paid()
	end := slide{Tone: diagram.Good, Parcels: sent}
	switch {
	case sent > 0 && paid == 0:
		end.Tone = diagram.Bad
		end.Caption = fmt.Sprintf("A parcel and no payment: the shop has given away %s, and nobody saw an error. %s", euros(o.Amount), suiteFindsIt)
	case paid > 0 && slices.ContainsFunc(s.Arrivals, func(a arrival) bool { return a.Order.Status == orders.Failed }):
		end.Tone = diagram.Bad
		end.Caption = "The order is right in the end. But the shopper was asked to pay again, and many would have. " + suiteFindsIt
	case sent > paid:
		end.Tone = diagram.Bad
		end.Caption = fmt.Sprintf("%d parcels for one payment: the shop has given away %s, and nobody saw an error. %s",
			sent, euros(int64(sent-paid)*o.Amount), suiteFindsIt)
	case o.Refunded > 0:
		end.Caption = fmt.Sprintf("%s accepted the refund, and only then did the shop book it: %s is paid back.", s.Provider, euros(o.Refunded))
	case o.Status == orders.Failed:
		end.Caption = "The shop knows that the payment did not go through. Nothing was paid, and nothing left the warehouse."
	case o.Status == orders.Pending:
		end.Tone, end.Caption = diagram.Wait, "The shop is still waiting to hear of a payment, and sends nothing."
	case paid > 1:
		end.Caption = fmt.Sprintf("%d months, %[1]d charges and %d parcels, for %s in all. The sandbox moved its clock, so nobody had to wait.",
			paid, sent, euros(int64(paid)*o.Amount))
	case slices.ContainsFunc(s.Timeline, isRepeat):
		end.Caption = "One payment and one parcel, however often the callback comes."
	case story.ShopperFirst:
		end.Caption = "Two messages, one payment and one parcel. A shop has to be right whichever of them comes first."
	default:
		end.Caption = "One payment and one parcel: the order is paid, and on its way."
	}
	if story.Bug != "" && !s.Broken && end.Tone == diagram.Good {
		end.Caption += " Now switch on “Break the shop”."
	}
	return end
}

func euros(cents int64) string { return ui.Money(cents, "EUR") }
