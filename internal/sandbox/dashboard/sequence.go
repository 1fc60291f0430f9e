package dashboard

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/diagram"
	"paysandbox/internal/sim/ui"
)

// The actors of a payment's sequence diagram.
const (
	Shopper = iota
	Shop
	Provider
)

// longID matches an id that is too long for the diagram. The timeline shows it in full.
var longID = regexp.MustCompile(`\b([0-9a-f]{8})[0-9a-f]{24,}\b`)

// InOrder puts each callback where it was sent. A timeline has it where it was
// answered, which is after the calls that the shop made on hearing it.
func InOrder(timeline []model.Event) []model.Event {
	ordered := make([]model.Event, 0, len(timeline))
	for _, e := range timeline {
		at := len(ordered)
		if e.Kind == model.EventCallback && e.Exchange != nil {
			sent := e.At.Add(-time.Duration(e.Exchange.Millis * float64(time.Millisecond)))
			during := func(other model.Event) bool {
				return other.Kind != model.EventCallback && other.At.After(sent) && !other.At.After(e.At)
			}
			for at > 0 && during(ordered[at-1]) {
				at--
			}
		}
		ordered = slices.Insert(ordered, at, e)
	}
	return ordered
}

// Failed reports whether a message got no answer, or not a good one.
func Failed(x *model.Exchange) bool {
	return x != nil && (x.Error != "" || x.Response != nil && x.Response.Status >= http.StatusMultipleChoices)
}

func toneOf(e model.Event) diagram.Tone {
	switch {
	case e.Injected:
		return diagram.Injected
	case Failed(e.Exchange):
		return diagram.Bad
	case e.Kind == model.EventWarning:
		return diagram.Wait
	case e.Kind == model.EventTransition:
		return diagram.Tone(ui.Tone(e.To))
	}
	return ""
}

func stepsOf(e model.Event) []diagram.Step {
	step := diagram.Step{From: Provider, To: Provider, Label: longID.ReplaceAllString(e.Summary, "$1…"), Tone: toneOf(e)}
	if x := e.Exchange; x != nil {
		step.Lost = x.Error != ""
		if x.Response != nil {
			step.Reply = statusLine(x.Response.Status)
		}
	}
	switch e.Kind {
	case model.EventRequest:
		step.From, step.Label = Shop, ui.Words(e.Operation)
	case model.EventCallback:
		step.To, step.Label = Shop, "Callback: "+e.State
		if e.Injected && e.Callback == 0 {
			step.Label = "Built to order: " + e.State
		} else if e.Injected && !step.Lost {
			step.Label = "Callback again: " + e.State
		}
	case model.EventPage:
		step.From, step.Label = Shopper, Deed(e)
	case model.EventTransition:
		step.Label = e.Machine + ": " + e.To
	case model.EventReturn:
		return []diagram.Step{
			{From: Provider, To: Shopper, Label: "Back to the shop"},
			{From: Shopper, To: Shop, Label: "Return: " + e.State},
		}
	case model.EventWarning:
		step.Label = "Warning"
	}
	return []diagram.Step{step}
}

// Deed is a page event without its subject: "The payer cancelled" gives "Cancelled".
func Deed(e model.Event) string {
	if words := strings.SplitN(e.Summary, " ", 3); len(words) == 3 && words[0] == "The" {
		return strings.TrimSuffix(ui.Sentence(words[2]), ".")
	}
	return e.Summary
}

func statusLine(status int) string {
	return strings.TrimSpace(fmt.Sprintf("%d %s", status, http.StatusText(status)))
}
