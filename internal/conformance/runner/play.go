package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/cucumber/godog"

	"paysandbox/internal/conformance/blame"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/steps"
)

// scenarioRun is one scenario being played. godog matches and calls the steps.
// The verdict is kept here, because godog counts a skip as a pass and loses its reason.
type scenarioRun struct {
	verdict blame.Judged
	state   *steps.Scenario
	acts    []bool // whether each step may make something happen
	acted   func()
	next    int    // the step that runs next
	sent    string // the When steps since the last Then
}

func newScenarioRun(d *driver.Driver, s catalog.Scenario, acted func()) *scenarioRun {
	s.Outcome = result.Passed
	s.Steps = slices.Clone(s.Steps)
	return &scenarioRun{
		verdict: blame.Judged{Scenario: s},
		state:   &steps.Scenario{Driver: d, Level: s.Level, OnceOnly: s.Has(catalog.TagOnceOnly)},
		acted:   sync.OnceFunc(acted),
	}
}

func (r *scenarioRun) play(ctx context.Context, v vocabulary) blame.Judged {
	for i, written := range r.verdict.Steps {
		step, _ := v.find(written.Text)
		r.acts = append(r.acts, !step.OnlyChecks || r.verdict.Phases[i] != result.Then)
	}
	r.runSteps(ctx, v)
	if err := r.state.CheckProvisos(); err != nil && r.verdict.Outcome == result.Passed {
		r.verdict.Outcome = result.OutcomeOf(err, result.Then, r.verdict.Level)
		r.verdict.Message = err.Error()
		r.verdict.Need = result.NeedOf(err)
	}
	r.verdict.Tried = r.state.Tried
	if r.verdict.Tried.All > 0 {
		r.verdict.Message = cmp.Or(r.verdict.Message, r.verdict.Tried.String())
	}
	if r.verdict.Finding() {
		r.state.Explain(&r.verdict.Scenario.Scenario)
		r.verdict.Log = append(r.state.LogLines, r.verdict.Log...)
	}
	r.state.SkipTimelines = r.state.Options.Hasty && r.verdict.Outcome == result.Passed
	exchanges, err := r.state.Close(ctx)
	if err != nil {
		// The verdict was reached before, and stands.
		note := "; afterwards, the sandbox could not be cleared up: " + err.Error()
		r.verdict.Message = strings.TrimPrefix(r.verdict.Message+note, "; ")
	}
	r.verdict.Exchanges = exchanges
	r.verdict.StartedAt = r.state.Started
	r.verdict.Millis = result.Millis(time.Since(r.state.Started))
	return r.verdict
}

func (r *scenarioRun) runSteps(ctx context.Context, v vocabulary) {
	// godog cannot select one example of an outline, so it gets the steps alone.
	text := "Feature: one\nScenario: one\n"
	used := map[int]bool{}
	for _, step := range r.verdict.Steps {
		text += "* " + step.Text + "\n"
		used[v.index(step.Text)] = true
	}
	var godogErr error
	godog.TestSuite{
		Options: &godog.Options{
			Format: "progress", Output: io.Discard, Strict: true, DefaultContext: ctx,
			FeatureContents: []godog.Feature{{Name: r.verdict.ID, Contents: []byte(text)}},
		},
		ScenarioInitializer: func(sc *godog.ScenarioContext) {
			for i, step := range stepsFor(r.state.Env.Provider, r.state.Env.Shop.Phrases(), r.state) {
				if used[i] {
					sc.Step(v.patterns[i], r.recorded(step))
				}
			}
			sc.After(func(ctx context.Context, _ *godog.Scenario, err error) (context.Context, error) {
				godogErr = err
				return ctx, nil
			})
		},
	}.Run()
	if r.verdict.Err == nil && r.next < len(r.verdict.Steps) {
		r.endStep(fmt.Errorf("the harness could not run this step: %w", godogErr), 0)
	}
}

// recorded wraps a step's function, whatever its parameters, to record how it ends.
func (r *scenarioRun) recorded(step steps.Step) any {
	do := reflect.ValueOf(step.Do)
	return reflect.MakeFunc(do.Type(), func(args []reflect.Value) []reflect.Value {
		r.beginStep()
		started := time.Now()
		err, _ := do.Call(args)[0].Interface().(error)
		r.endStep(err, time.Since(started))
		return []reflect.Value{reflect.ValueOf(&r.verdict.Err).Elem()}
	}).Interface()
}

func (r *scenarioRun) beginStep() {
	if !slices.Contains(r.acts[r.next:], true) && !r.state.DisturbsAccount() {
		r.acted()
	}
	if r.acts[r.next] {
		r.state.Idle = false
	}
	phases := r.verdict.Phases
	if phases[r.next] != result.When {
		return
	}
	text := r.verdict.Steps[r.next].Text
	if r.next > 0 && phases[r.next-1] == result.When {
		r.sent += ", and " + text
	} else {
		r.sent = "when " + text
	}
}

// endStep records how the current step ended. It sets the verdict's Err if the scenario ends too.
func (r *scenarioRun) endStep(err error, took time.Duration) {
	verdict := &r.verdict
	step := &verdict.Steps[r.next]
	verdict.Level = r.state.Level
	level := verdict.Level
	optional := strings.HasPrefix(step.Text, steps.Ideally)
	if optional {
		level = result.Should
	}
	if optional && result.KindOf(err) == 0 && err != nil && r.hasChecked() {
		// What would only have warned must not cost the scenario its verdict.
		err = result.Unchecked("%s", err.Error())
	}
	step.Outcome = result.OutcomeOf(err, verdict.Phases[r.next], level)
	step.Millis = result.Millis(took)
	r.next++
	if err == nil {
		return
	}
	step.Message, step.Need = err.Error(), result.NeedOf(err)
	if result.KindOf(err) == result.KindUnchecked {
		verdict.Message = cmp.Or(verdict.Message, "one step was not checked: "+step.Message)
		return
	}
	if result.KindOf(err) == result.KindNote {
		verdict.Remark = step.Message
		verdict.Message = cmp.Or(verdict.Message, step.Message)
		return
	}
	goesOn := optional && step.Outcome == result.Warned
	if !goesOn {
		verdict.Err = err
	}
	if goesOn && verdict.Outcome == result.Warned {
		verdict.Message += "; also, " + step.Message
		return
	}
	verdict.Outcome, verdict.Message, verdict.Diff = step.Outcome, step.Message, ""
	verdict.Need = step.Need
	if v, ok := errors.AsType[*result.Verdict](err); ok {
		verdict.Diff = v.Diff
		verdict.Fix = cmp.Or(v.Fix, verdict.Fix)
	}
	if verdict.Finding() && r.sent != "" {
		verdict.Message = r.sent + ": " + step.Message
	}
}

// hasChecked reports whether an earlier Then step has passed.
func (r *scenarioRun) hasChecked() bool {
	for i, step := range r.verdict.Steps[:r.next] {
		if r.verdict.Phases[i] == result.Then && step.Outcome == result.Passed {
			return true
		}
	}
	return false
}
