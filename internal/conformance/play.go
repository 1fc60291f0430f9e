package conformance

import (
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/cucumber/godog"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
)

// take is one scenario being played. godog matches and calls the steps; the
// verdict is kept here, since godog counts a skip as a pass and loses its reason.
type take struct {
	world   *driver.World
	verdict result.Scenario
	acted   func()
	err     error  // what ended the scenario
	next    int    // the step that runs next
	sent    string // the When steps since the last Then
}

// play runs one scenario. It calls acted, at most once, when only Then steps
// are left and the account is as it was.
func (p *round) play(ctx context.Context, s catalog.Scenario, acted func()) judged {
	for _, trait := range s.Values(catalog.TagNeeds) {
		if reason := p.stage.Lacking(trait); reason != "" {
			s.Scenario = p.unrun(s, result.Skipped, reason)
			return judged{Scenario: s}
		}
	}
	t := &take{world: driver.NewWorld(p.stage, s), verdict: p.unrun(s, result.Passed, ""), acted: sync.OnceFunc(acted)}
	t.run(ctx, p.patterns)
	exchanges, err := t.world.Close(ctx)
	// The verdict was reached before, and stands.
	if err != nil {
		t.verdict.Message = strings.TrimPrefix(t.verdict.Message+"; afterwards, the sandbox could not be cleared up: "+err.Error(), "; ")
	}
	t.verdict.Exchanges, t.verdict.StartedAt, t.verdict.Millis = exchanges, t.world.Started, result.Millis(time.Since(t.world.Started))
	p.redactor.Scenario(&t.verdict)
	s.Scenario = t.verdict
	return judged{s, t.err}
}

func (t *take) run(ctx context.Context, patterns []*regexp.Regexp) {
	// godog cannot select one example of an outline, so it gets the steps alone.
	text := "Feature: one\nScenario: one\n"
	for _, step := range t.verdict.Steps {
		text += "* " + step.Text + "\n"
	}
	var trouble error
	godog.TestSuite{
		Options: &godog.Options{
			Format: "progress", Output: io.Discard, Strict: true, DefaultContext: ctx,
			FeatureContents: []godog.Feature{{Name: t.verdict.ID, Contents: []byte(text)}},
		},
		ScenarioInitializer: func(sc *godog.ScenarioContext) {
			for i, step := range stepsOf(t.world.Provider, t.world) {
				sc.Step(patterns[i], t.watched(step.Do))
			}
			sc.After(func(ctx context.Context, _ *godog.Scenario, err error) (context.Context, error) {
				trouble = err
				return ctx, nil
			})
		},
	}.Run()
	if t.err == nil && t.next < len(t.verdict.Steps) {
		t.end(fmt.Errorf("the harness could not run this step: %w", trouble), 0)
	}
}

// watched wraps a step's function, whatever its parameters, to record its end.
func (t *take) watched(do any) any {
	step := reflect.ValueOf(do)
	return reflect.MakeFunc(step.Type(), func(args []reflect.Value) []reflect.Value {
		acts := func(phase string) bool { return phase != catalog.Then }
		if !slices.ContainsFunc(t.world.Scenario.Phases[t.next:], acts) && !t.world.Disturbs() {
			t.acted()
		}
		started := time.Now()
		if acts(t.world.Scenario.Phases[t.next]) {
			t.world.Settled = false
		}
		err, _ := step.Call(args)[0].Interface().(error)
		t.verdict.Level = t.world.Scenario.Level // a step may find that more is at stake
		t.end(err, time.Since(started))
		return []reflect.Value{reflect.ValueOf(&t.err).Elem()}
	}).Interface()
}

// end records how the current step ended, and sets t.err if the scenario ends too.
func (t *take) end(err error, took time.Duration) {
	step, phases := &t.verdict.Steps[t.next], t.world.Scenario.Phases
	phase, optional := phases[t.next], strings.HasPrefix(step.Text, ideally)
	switch {
	case phase == catalog.When && t.next > 0 && phases[t.next-1] == catalog.When:
		t.sent += ", and " + step.Text
	case phase == catalog.When:
		t.sent = "when " + step.Text
	}
	t.next++
	step.Outcome, step.Millis = t.outcome(err, phase, optional), result.Millis(took)
	if err == nil {
		return
	}
	step.Message = err.Error()
	kind := driver.KindOf(err)
	if kind == driver.KindUnchecked {
		if t.verdict.Message == "" {
			t.verdict.Message = "one step was not checked: " + step.Message
		}
		return
	}
	goesOn := optional && step.Outcome == result.Warned
	if !goesOn {
		t.err = err
	}
	if goesOn && t.verdict.Outcome == result.Warned {
		t.verdict.Message += "; also, " + step.Message
		return
	}
	t.verdict.Outcome, t.verdict.Message, t.verdict.Diff = step.Outcome, step.Message, ""
	if v, ok := errors.AsType[*driver.Verdict](err); ok {
		t.verdict.Diff = v.Diff
	}
	if t.verdict.Finding() && t.sent != "" {
		t.verdict.Message = t.sent + ": " + step.Message
	}
}

func (t *take) outcome(err error, phase string, optional bool) result.Outcome {
	switch kind := driver.KindOf(err); {
	case err == nil:
		return result.Passed
	case kind == driver.KindSkip || kind == driver.KindUnchecked:
		return result.Skipped
	case kind == 0 || phase == catalog.Given:
		// What goes wrong while the scene is set says nothing about the rule.
		return result.Inconclusive
	case kind == driver.KindWarn || optional || t.verdict.Level == result.Should:
		return result.Warned
	}
	return result.Failed
}
