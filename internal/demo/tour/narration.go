package tour

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tidwall/gjson"

	"paysandbox/internal/api/model"
	"paysandbox/internal/demo/shop/orders"
	"paysandbox/internal/lib/diagram"
	"paysandbox/internal/sandbox/dashboard"
	"paysandbox/internal/sim/ui"
)

const (
	shopper  = dashboard.Shopper
	merchant = dashboard.Shop
	provider = dashboard.Provider
)

// A slide is one caption, and the arrows that it explains. It tells all that followed
// from one action, so the latest slide always agrees with the frame.
type slide struct {
	Caption string
	Tone    diagram.Tone
	Steps   []diagram.Step
	Parcels int // that have left so far
}

// narrator turns a timeline into slides in plain words. It leaves out technical
// detail, and says only what the timeline or the order shows.
type narrator struct {
	snapshot
	slides   []slide
	state    string // of the payment, so far
	parcels  int    // shown so far
	arrivals int    // shown so far
	asked    bool   // whether a status call has been explained
	// parcelDue delays a parcel until the shop's status queries have been shown.
	parcelDue bool
}

func narrate(story story, s snapshot) []slide {
	n := &narrator{snapshot: s}
	n.say(story.Opening)
	if s.Order.ID == "" {
		return n.slides
	}
	n.order()
	for _, e := range s.Timeline {
		if n.parcelDue && e.Role != model.RoleStatus && e.Role != "contract" {
			n.ship()
		}
		switch e.Kind {
		case model.EventRequest:
			n.request(e)
		case model.EventPage:
			n.page(e)
		case model.EventTransition:
			n.transition(e)
		case model.EventCallback:
			n.callback(e)
		case model.EventReturn:
			n.sentBack()
		case eventArrival:
			n.arrival()
		}
	}
	// A till has no callback to wait for.
	if n.parcelDue || s.Order.Kind == orders.Barcode && n.parcels < len(s.Order.Parcels) {
		n.ship()
	}
	return n.slides
}

// say begins a slide. Its caption has the colour of its last step.
func (n *narrator) say(caption string, steps ...diagram.Step) {
	n.slides = append(n.slides, slide{})
	n.add(caption, steps...)
}

// add appends to the current slide.
func (n *narrator) add(caption string, steps ...diagram.Step) {
	slide := &n.slides[len(n.slides)-1]
	slide.Caption = strings.TrimSpace(slide.Caption + " " + strings.ReplaceAll(caption, "{provider}", n.Provider))
	slide.Steps = append(slide.Steps, steps...)
	slide.Parcels = n.parcels
	for _, step := range steps {
		slide.Tone = cmp.Or(step.Tone, slide.Tone)
	}
}

func (n *narrator) order() {
	o := n.Order
	n.say("The shopper places the order, and chooses to pay with {provider}.",
		diagram.Step{From: shopper, To: merchant, Label: o.Item + ", " + euros(o.Amount)})
	if o.Provider == "linkpay" {
		n.add("The shop answers with a payment link, signed so that nobody can alter it.",
			diagram.Step{From: merchant, To: shopper, Label: "A payment link"})
	}
}

func (n *narrator) request(e model.Event) {
	ask := func(label, reply string) diagram.Step {
		if dashboard.Failed(e.Exchange) {
			return diagram.Step{From: merchant, To: provider, Label: label, Reply: "That failed", Tone: diagram.Bad}
		}
		return diagram.Step{From: merchant, To: provider, Label: label, Reply: reply}
	}
	switch {
	case e.Role == model.RoleCreate && n.Order.Kind == orders.Barcode:
		n.add("The till sends the shopper's barcode to {provider}, which decides at once.", ask("Charge this barcode", ""))
	case e.Role == model.RoleCreate:
		n.add("The shop opens a payment there, and sends the shopper over.", ask("Open a payment", "Here is its page"))
	case e.Role == model.RoleStatus:
		n.add("", ask("How does it stand?", plainState(n.state)))
		if !n.asked {
			n.add("To be sure, the shop asks {provider}.")
		}
		n.asked = true
	case e.Role == "identifiers":
		n.add("It then names the device that it has packed,", ask("The device's number", ""))
	case e.Role == "approve":
		n.add("and approves the contract.", ask("Approve the contract", ""))
	case e.Role == "refund":
		step := ask("Refund", "")
		if !dashboard.Failed(e.Exchange) && e.Exchange.Response != nil {
			step.Reply = gjson.GetBytes(e.Exchange.Response.Body, "response").String()
		}
		n.say("Later, the shopper wants the money back. The shop's staff press Refund, which asks {provider} to pay it back.", step)
	}
}

func (n *narrator) page(e model.Event) {
	sentence := dashboard.Deed(e)
	if strings.HasPrefix(sentence, "Chose the plan") {
		return // the same click begins the first payment, which has its own slide
	}
	plain := cmp.Or(plainPageEvent(sentence), wording{label: sentence, caption: ui.Sentence(e.Summary)})
	n.say(plain.caption, diagram.Step{From: shopper, To: provider, Label: plain.label})
}

func (n *narrator) transition(e model.Event) {
	if e.Machine == "contract" || e.Machine == model.KindSubscription {
		return
	}
	n.state = e.To
	note := diagram.Step{From: provider, To: provider, Label: plainState(e.To), Tone: diagram.Tone(ui.Tone(e.To))}
	switch caption := plainDecision(e.From, e.To); {
	case caption != "" && (e.From == "Pending" || e.From == "granted"): // the provider's own doing
		n.say(caption, note)
	case caption != "" || e.To == "granted":
		n.add(caption, note)
	}
}

func (n *narrator) sentBack() {
	step := diagram.Step{From: provider, To: shopper, Label: "Back to the shop"}
	if n.Order.Provider == "lacent" { // it does so at the click that ends its checkout
		n.add("The shopper is sent back, and the shop knows nothing yet.", step)
		return
	}
	n.say("", step)
}

func (n *narrator) arrival() {
	after := n.Arrivals[n.arrivals].Order
	n.arrivals++
	step := diagram.Step{From: shopper, To: merchant, Label: "Returns"}
	tell := n.add
	if n.Order.Provider == "lacent" {
		tell = n.say
	}
	switch {
	case len(after.Parcels) > n.parcels:
		tell("The shopper wins the race, and is back before the callback. The return is signed too, so the shop can believe it.", step)
		n.parcelDue = true
	case after.Status == orders.Failed && plainState(n.state) == "Paid":
		tell("The shopper wins the race. The broken shop has had no callback, and tells someone who has just paid that the payment failed.",
			step, diagram.Step{From: merchant, To: shopper, Label: "“Not paid”", Tone: diagram.Bad})
	default:
		tell("The shopper is back in the shop. A shopper may close the browser instead, so no shop can count on this.", step)
	}
}

func (n *narrator) callback(e model.Event) {
	step := diagram.Step{From: provider, To: merchant, Label: "Callback: " + strings.ToLower(plainState(e.State))}
	paid := ui.Tone(e.State) == "good" && e.State != "active"
	// The next parcel belongs to this callback if it had left when the shop answered.
	ships := n.parcels < len(n.Order.Parcels) && !n.Order.Parcels[n.parcels].At.After(e.At)
	if n.Order.Kind == orders.Subscription {
		ships = ships && paid // once the clock has moved, the times prove nothing
	}
	switch {
	case dashboard.Failed(e.Exchange):
		step.Tone, step.Lost = diagram.Bad, true
		n.say("{provider} calls the shop, but the shop does not take the message.", step)
	case e.Injected:
		n.repeated(step, ships)
	case ships && n.Order.Kind == orders.Subscription && n.parcels > 0:
		step.Label = e.At.Format("January 2006") + ": paid"
		n.parcels++
		n.say(fmt.Sprintf("Month %d: the card is charged, and a parcel leaves.", n.parcels), step, n.parcel())
	case plainState(e.State) == "Subscription started":
		n.add(plainCallback(e.State), step)
	case paid && !ships && n.parcels > 0:
		n.say("The callback comes second. The shop knows this payment already, and sends nothing.", step, seenBefore())
	default:
		n.say(plainCallback(e.State), step)
		n.parcelDue = ships
	}
}

func (n *narrator) repeated(step diagram.Step, ships bool) {
	step.Label, step.Tone = "The same callback again", diagram.Injected
	if !ships {
		n.say("The callback comes again, as it does when the shop's answer gets lost. The shop knows this payment already, and sends nothing.",
			step, seenBefore())
		return
	}
	n.parcels++
	n.say("The callback comes again, as it does when the shop's answer gets lost. The broken shop takes it for a new payment, and another parcel leaves.",
		step, n.parcel())
}

func seenBefore() diagram.Step {
	return diagram.Step{From: merchant, To: merchant, Label: "Seen before: no parcel", Tone: diagram.Good}
}

func (n *narrator) ship() {
	n.parcels++
	n.parcelDue = false
	if n.parcels > n.paid() {
		n.add("The broken shop takes any callback for a payment, and the parcel leaves.", n.parcel())
		return
	}
	n.add("Only now does the parcel leave.", n.parcel())
}

func (n *narrator) parcel() diagram.Step {
	step := diagram.Step{From: merchant, To: shopper, Label: fmt.Sprint("Parcel ", n.parcels), Tone: diagram.Good}
	if n.parcels > n.paid() {
		step.Label, step.Tone = step.Label+", unpaid", diagram.Bad
	}
	return step
}
