package report

import (
	"fmt"
	"html/template"
	"maps"
	"net/http"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/result"
)

const (
	wideDiagram   = 860
	narrowDiagram = 460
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
	Anchor, Label  string
	Number, Copies int
	Offset         string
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
			Exchange: e, Label: oneLine(e.Label), Copies: 1, Number: len(messages) + 1,
			Anchor: fmt.Sprintf("%s--%d", anchor(s.ID), len(messages)+1),
			Offset: fmt.Sprintf("+%.0f ms", result.Millis(e.At.Sub(s.Exchanges[0].At))),
		})
	}
	for i := range messages {
		if messages[i].Copies > 1 {
			messages[i].Label += fmt.Sprintf(" ×%d", messages[i].Copies)
		}
	}
	sequence := sequenceOf(s, messages)
	wide, narrow := sequence, sequence
	wide.Width, narrow.Width = wideDiagram, narrowDiagram
	return &evidence{Wide: wide.SVG(), Narrow: narrow.SVG(), Messages: messages}
}

func copyOf(a, b result.Exchange) bool {
	same := a.From == b.From && a.To == b.To && a.Label == b.Label && a.Error == b.Error &&
		spellOut(a.Request) == spellOut(b.Request)
	if a.Response == nil || b.Response == nil {
		return same && a.Response == b.Response
	}
	return same && a.Response.Status == b.Response.Status && slices.Equal(a.Response.Body, b.Response.Body)
}

// Status is the answer in a word.
func (m message) Status() string {
	if m.Response == nil {
		return "no answer"
	}
	return fmt.Sprint(m.Response.Status)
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
