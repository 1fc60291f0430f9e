package report

import (
	"fmt"
	"html/template"
	"maps"
	"net/http"
	"slices"
	"strings"

	"paysandbox/internal/dashboard/diagram"
	"paysandbox/internal/harness/result"
	"paysandbox/internal/harness/web"
	"paysandbox/internal/model"
)

const (
	wideDiagram   = 860
	narrowDiagram = 350
)

// evidence is a scenario's traffic, drawn and spelled out.
type evidence struct {
	// A drawing cannot reflow, so phones get their own.
	Wide, Narrow template.HTML
	Messages     []message
}

// message is an exchange, with any copies of it that came straight after.
type message struct {
	result.Exchange
	Anchor, Label string
	Copies        int
	Offset        string
}

func evidenceOf(s result.Scenario) *evidence {
	if len(s.Exchanges) == 0 {
		return nil
	}
	var messages []message
	for _, e := range s.Exchanges {
		if last := len(messages) - 1; last >= 0 && copyOf(messages[last].Exchange, e) {
			messages[last].Copies++
			continue
		}
		messages = append(messages, message{
			Exchange: e, Copies: 1, Anchor: fmt.Sprintf("%s--%d", anchor(s.ID), len(messages)+1),
			Offset: fmt.Sprintf("+%.0f ms", result.Millis(e.At.Sub(s.Exchanges[0].At))),
		})
	}
	parties := []string{result.Shopper, result.Provider, result.Shop, result.Harness}
	sequence := diagram.Sequence{Title: "The messages of " + s.ID, Actors: []string{"Shopper", "Provider", "Shop", "Harness"}}
	for i := range messages {
		m := &messages[i]
		if m.Label = oneLine(m.Exchange.Label); m.Copies > 1 {
			m.Label += fmt.Sprintf(" ×%d", m.Copies)
		}
		sequence.Steps = append(sequence.Steps, diagram.Step{
			From: slices.Index(parties, m.From), To: slices.Index(parties, m.To), Link: "#" + m.Anchor,
			Label: fmt.Sprintf("%d. %s", i+1, m.Label), Reply: m.reply(), Tone: m.tone(), Lost: m.Response == nil,
		})
	}
	if s.Finding() {
		shop := slices.Index(parties, result.Shop)
		sequence.Steps = append(sequence.Steps, diagram.Step{From: shop, To: shop, Tone: diagram.Bad, Label: brokenStep(s)})
	}
	drawn := &evidence{Messages: messages}
	sequence.Width = wideDiagram
	drawn.Wide = sequence.SVG()
	sequence.Width = narrowDiagram
	drawn.Narrow = sequence.SVG()
	return drawn
}

func copyOf(a, b result.Exchange) bool {
	same := a.From == b.From && a.To == b.To && a.Label == b.Label && a.Error == b.Error && spellOut(a.Request) == spellOut(b.Request)
	if a.Response == nil || b.Response == nil {
		return same && a.Response == b.Response
	}
	return same && a.Response.Status == b.Response.Status && slices.Equal(a.Response.Body, b.Response.Body)
}

func brokenStep(s result.Scenario) string {
	if i := decisiveStep(s.Steps); i >= 0 {
		return "Not so: " + s.Steps[i].Text
	}
	return string(s.Outcome)
}

// Status is the answer in a word.
func (m message) Status() string {
	if m.Response == nil {
		return "no answer"
	}
	return fmt.Sprint(m.Response.Status)
}

// reply is empty for a plain success, whose arrow back would only lengthen the drawing.
func (m message) reply() string {
	if m.Response == nil || web.Acknowledged(m.Exchange.Exchange) && m.From != result.Provider {
		return ""
	}
	return m.Status()
}

func (m message) tone() diagram.Tone {
	switch status := web.Status(m.Exchange.Exchange); {
	case status == 0 || status >= http.StatusBadRequest:
		return diagram.Bad
	case m.From == result.Provider:
		return diagram.Injected
	}
	return ""
}

// spellOut writes a message much as it went over the wire.
func spellOut(m model.Message) string {
	lines := []string{m.Method + " " + m.URL}
	if m.Status != 0 {
		lines[0] = fmt.Sprintf("%d %s", m.Status, http.StatusText(m.Status))
	}
	for _, name := range slices.Sorted(maps.Keys(m.Header)) {
		for _, value := range m.Header[name] {
			lines = append(lines, name+": "+value)
		}
	}
	if len(m.Body) > 0 {
		lines = append(lines, "", string(m.Body))
	}
	return visible(strings.Join(lines, "\n"))
}
