package history

import (
	"context"
	"reflect"
	"slices"
	"strings"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/steps"
)

func (s Story) given() string {
	if s.Subscription {
		return "order {A|B} for a subscription, whose callbacks are held"
	}
	return "order {A|B}, whose callbacks are held"
}

// Steps gives the steps of a provider's histories. With a nil provider, it gives
// those that all providers share.
func Steps(p driver.Provider, scenario *steps.Scenario) []steps.Step {
	s := &scene{Scenario: scenario}
	var all []steps.Step
	for _, v := range sharedVerbs() {
		all = append(all, s.step(v))
	}
	for _, rule := range Rules() {
		check := func(ctx context.Context) error { return s.judge(ctx, rule) }
		all = append(all, steps.Check(rule.Phrase, check, "For orders A and B, after a control order has gone through."))
	}
	return append(all, s.ownSteps(p)...)
}

// OwnSteps gives the steps of histories that only this provider has.
func OwnSteps(p driver.Provider) []steps.Step { return new(scene).ownSteps(p) }

func (s *scene) ownSteps(p driver.Provider) []steps.Step {
	teller, ok := p.(Teller)
	if !ok {
		return nil
	}
	var own []steps.Step
	for _, story := range teller.Stories() {
		place := func(ctx context.Context, name string) error { return s.place(ctx, name, story) }
		own = append(own, steps.Act(story.given(), place, "It begins a history. No callback arrives until a step says so."))
		for _, move := range story.Moves {
			if !slices.ContainsFunc(own, func(step steps.Step) bool { return step.Phrase == move.Phrase }) {
				own = append(own, s.step(moveVerb(move)))
			}
		}
	}
	return own
}

// step makes a verb's step, whose function has a parameter for each one in the phrase.
func (s *scene) step(v *verb) steps.Step {
	before, _, _ := strings.Cut(v.phrase, orderParameter)
	orderAt := strings.Count(before, "{")
	in := []reflect.Type{reflect.TypeFor[context.Context]()}
	in = append(in, slices.Repeat([]reflect.Type{reflect.TypeFor[string]()}, strings.Count(v.phrase, "{"))...)
	signature := reflect.FuncOf(in, []reflect.Type{reflect.TypeFor[error]()}, false)
	do := reflect.MakeFunc(signature, func(values []reflect.Value) []reflect.Value {
		ctx, _ := values[0].Interface().(context.Context)
		var words []string
		for _, value := range values[1:] {
			words = append(words, value.String())
		}
		e := Event{Order: int(words[orderAt][0] - 'A'), verb: v}
		copy(e.args[:], slices.Delete(words, orderAt, orderAt+1))
		err := s.play(ctx, e)
		return []reflect.Value{reflect.ValueOf(&err).Elem()}
	})
	step := steps.Act(v.phrase, do.Interface(), v.doc)
	step.WholeShop = v.group == GroupJob
	step.Breaks = v.group == GroupInterference
	return step
}
