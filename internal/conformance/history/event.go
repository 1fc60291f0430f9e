package history

import (
	"context"
	"regexp"
	"strconv"
	"strings"
)

// Group is a family of events. A history is made of some groups, and leaves the rest out.
type Group string

// The groups, named as in a sentence.
const (
	GroupMove      Group = "a change at the provider"
	GroupCallback  Group = "a callback"
	GroupRepeat    Group = "a repeated callback"
	GroupRace      Group = "a race"
	GroupReturn    Group = "a return"
	GroupCancelURL Group = "a visit to the cancel URL"
	GroupForgery   Group = "a forgery"
	GroupMixUp     Group = "another order's message"
	GroupOutage    Group = "a failed status query"
	GroupJob       Group = "the polling job"
	GroupRefund    Group = "a refund"
	GroupPause     Group = "a pause"
	// GroupInterference needs the whole shop to itself.
	GroupInterference Group = "an interruption"
)

// Event is one thing that happens to one order.
type Event struct {
	// Order is 0 for order A, and 1 for order B.
	Order int
	// Stage is where a move leads, or what a callback is about.
	Stage Stage

	verb *verb
	args arguments
}

// arguments fill a phrase's parameters, besides the order.
type arguments [3]string

// verb is a kind of event: when it can happen, and how it is played.
type verb struct {
	phrase, doc string
	group       Group
	// told is how many of the first arguments tell events apart for coverage.
	told int
	// options lists the ways in which it can happen now. other is nil for a lone order.
	options func(p *Plot, o, other *sketch) []Event
	// apply, if set, says what it does to the sketch.
	apply func(p *Plot, o *sketch, args arguments)
	play  func(s *scene, ctx context.Context, o *order, args arguments) error
}

const orderParameter = "{A|B}"

var parameter = regexp.MustCompile(`\{[^{}]+\}`)

func orderName(index int) string { return string(rune('A' + index)) }

// Text gives the event as a step.
func (e Event) Text() string {
	next := 0
	return parameter.ReplaceAllStringFunc(e.verb.phrase, func(name string) string {
		if name == orderParameter {
			return orderName(e.Order)
		}
		value := e.args[next]
		next++
		if name == "{string}" {
			return strconv.Quote(value)
		}
		return value
	})
}

// Group gives the event's family.
func (e Event) Group() Group { return e.verb.group }

// Token is a kind of event, as coverage counts them. It leaves out such details as
// the way in which a signature is wrong, or in which a payment has failed.
type Token struct {
	group Group
	stage Stage
	// Where those two say too little, these tell the kinds apart.
	phrase string
	args   arguments
}

// Token gives the event's kind.
func (e Event) Token() Token {
	token := Token{group: e.Group(), stage: e.Stage}
	if token.group == GroupReturn || token.group == GroupRefund {
		token.phrase = e.verb.phrase
	}
	copy(token.args[:], e.args[:e.verb.told])
	return token
}

// Changes reports whether the event can lead to another State.
func (e Event) Changes() bool { return e.verb.apply != nil }

// Class says what the event means to a shop. Events of one class can stand in for each other.
func (e Event) Class() string {
	switch e.Group() {
	case GroupMove:
		return "the payment being " + string(e.Stage)
	case GroupCallback, GroupRepeat:
		return "a callback that it is " + string(e.Stage)
	case GroupInterference:
		return e.verb.phrase
	case GroupRefund:
		if strings.Contains(e.verb.phrase, ", and ") {
			return "a refund that goes wrong"
		}
	}
	return string(e.Group())
}
