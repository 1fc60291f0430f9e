package report

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"paysandbox/internal/conformance/result"
	"paysandbox/internal/lib/diagram"
)

const controlOrder = "control order"

func lane(party string) int {
	return slices.Index([]string{result.Shopper, result.Provider, result.Shop, result.Harness}, party)
}

// sequenceOf draws consecutive routine messages as one arrow, so that what the shop
// was sent stands out. A finding's diagram ends with the step that did not hold.
func sequenceOf(s result.Scenario, messages []message) diagram.Sequence {
	sequence := diagram.Sequence{Title: "The messages of " + s.ID, Actors: []string{"Shopper", "Provider", "Shop", "Harness"}}
	for len(messages) > 0 {
		n := 1
		for n < len(messages) && messages[0].routine() != "" && messages[n].routine() == messages[0].routine() {
			n++
		}
		sequence.Steps = append(sequence.Steps, stepOf(messages[:n]))
		messages = messages[n:]
	}
	if i := decisiveStep(s.Steps); s.Finding() && i >= 0 {
		shop, tone := lane(result.Shop), diagram.Bad
		if s.Outcome == result.Warned {
			tone = diagram.Wait
		}
		sequence.Steps = append(sequence.Steps, diagram.Step{From: shop, To: shop, Tone: tone, Label: "Not so: " + s.Steps[i].Text})
	}
	return sequence
}

func (m message) troubled() bool {
	return m.Response == nil || m.Response.Status >= http.StatusBadRequest
}

// routine names the kind of routine traffic that a message is. It gives "" for a
// message that needs an arrow of its own.
func (m message) routine() string {
	switch {
	case m.troubled():
		return ""
	case strings.HasPrefix(m.Label, controlOrder):
		return controlOrder
	case m.To == result.Provider:
		return m.From
	}
	return ""
}

func stepOf(stretch []message) diagram.Step {
	first := stretch[0]
	step := diagram.Step{From: lane(first.From), To: lane(first.To), Link: "#" + first.Anchor, Label: first.Label, Lost: first.Response == nil}
	switch kind := first.routine(); {
	case kind == controlOrder:
		step.From, step.To = lane(result.Shop), lane(result.Shop)
	case kind == result.Shopper && len(stretch) > 1:
		step.Label = "goes through the payment pages"
	case kind == result.Shop:
		var operations []string
		for _, m := range stretch {
			operation := strings.TrimPrefix(m.Label, "The shop called ")
			operations = append(operations, strings.Replace(operation, ": "+m.Status(), "", 1))
		}
		step.Label = strings.Join(operations, ", ")
	case first.troubled():
		step.Tone = diagram.Bad
	case first.From == result.Harness && first.Request.Signed != "":
		step.Tone = diagram.Injected
	}
	// The arrow back of a plain success would only lengthen the drawing.
	notable := step.Tone != "" || first.From == result.Provider
	if notable && first.Response != nil && step.From != step.To {
		step.Reply = first.Status()
	}
	numbers := fmt.Sprint(first.Number)
	if len(stretch) > 1 {
		numbers += fmt.Sprint("–", stretch[len(stretch)-1].Number)
	}
	step.Label = numbers + ". " + step.Label
	return step
}
