package runner

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/history"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/steps"
)

// vocabulary is all the steps of one provider, with a compiled pattern for each.
type vocabulary struct {
	steps    []steps.Step
	patterns []*regexp.Regexp
	// indexes remembers which step each text is, since matching is much of a short scenario's work.
	indexes *sync.Map
}

// stepsFor gives all the steps of a provider, bound to one scenario.
func stepsFor(p driver.Provider, team []shop.Phrase, scenario *steps.Scenario) []steps.Step {
	return append(steps.For(p, team, scenario), history.Steps(p, scenario)...)
}

func newVocabulary(p driver.Provider, team []shop.Phrase) vocabulary {
	v := vocabulary{steps: stepsFor(p, team, &steps.Scenario{}), indexes: &sync.Map{}}
	for _, step := range v.steps {
		v.patterns = append(v.patterns, step.Pattern())
	}
	return v
}

// index gives -1 for a text that is no step.
func (v vocabulary) index(text string) int {
	remembered, _ := v.indexes.Load(text)
	i, known := remembered.(int)
	if !known {
		i = slices.IndexFunc(v.patterns, func(pattern *regexp.Regexp) bool { return pattern.MatchString(text) })
		v.indexes.Store(text, i)
	}
	return i
}

// meanings gives every phrase that a text fits.
func (v vocabulary) meanings(text string) []string {
	var phrases []string
	for i, pattern := range v.patterns {
		if pattern.MatchString(text) {
			phrases = append(phrases, v.steps[i].Phrase)
		}
	}
	return phrases
}

func (v vocabulary) find(text string) (steps.Step, bool) {
	i := v.index(text)
	if i < 0 {
		return steps.Step{}, false
	}
	return v.steps[i], true
}

// uses reports whether any of a scenario's steps is of a kind.
func (v vocabulary) uses(s catalog.Scenario, isOfKind func(steps.Step) bool) bool {
	return slices.ContainsFunc(s.Steps, func(written result.Step) bool {
		step, _ := v.find(written.Text)
		return isOfKind(step)
	})
}

func affectsWholeShop(step steps.Step) bool { return step.WholeShop }
func pauses(step steps.Step) bool           { return step.Pauses }
func breaks(step steps.Step) bool           { return step.Breaks }

// BindSteps fits the steps of a provider's scenarios to it, before any order is
// placed. It gives an error for a step that the provider does not define.
func BindSteps(p driver.Provider, team []shop.Phrase, scenarios []catalog.Scenario) error {
	v := newVocabulary(p, team)
	for i, s := range scenarios {
		if s.Provider != p.Profile().Name {
			continue
		}
		if slices.Contains(p.Profile().Lacks, driver.TraitReturn) {
			s = withoutReturn(s)
		}
		if !s.Has(catalog.TagAlone) && (v.uses(s, pauses) || v.uses(s, breaks)) {
			s.Tags = append(slices.Clone(s.Tags), "@"+catalog.TagAlone)
		}
		s.Phases = slices.Clone(s.Phases)
		for j, written := range s.Steps {
			step, defined := v.find(written.Text)
			if !defined {
				return fmt.Errorf("%s:%d: there is no step %q for %s; the nearest is %q, and `conformance list --steps` prints them all",
					s.File, written.Line, written.Text, s.Provider, steps.Nearest(written.Text, v.steps))
			}
			if len(team) > 0 && len(v.meanings(written.Text)) > 1 {
				return fmt.Errorf("%s:%d: the step %q fits each of %q; reword yours under steps in conformance.yaml",
					s.File, written.Line, written.Text, v.meanings(written.Text))
			}
			// A step that is written with * has the phase of what it does.
			if s.Phases[j] == "" && step.OnlyChecks {
				s.Phases[j] = result.Then
			} else if s.Phases[j] == "" {
				s.Phases[j] = result.When
			}
		}
		if !slices.Contains(s.Phases, result.Then) {
			return fmt.Errorf("%s:%d: a scenario needs a Then step, or it would pass any shop", s.File, s.Line)
		}
		scenarios[i] = s
	}
	return nil
}

// withoutReturn takes the shopper's return out of a scenario, so that no finding
// speaks of one where the provider has none.
func withoutReturn(s catalog.Scenario) catalog.Scenario {
	written, phases := s.Steps, s.Phases
	s.Steps, s.Phases = nil, nil
	keyword := "" // of a step that was taken out
	for i, step := range written {
		if step.Text == steps.ShopperReturns {
			keyword = cmp.Or(keyword, step.Keyword)
			continue
		}
		if keyword != "" && phases[i] == phases[i-1] {
			step.Keyword = keyword
		}
		keyword = ""
		step.Text = strings.Replace(step.Text, steps.AndGoesBack, "", 1)
		s.Steps = append(s.Steps, step)
		s.Phases = append(s.Phases, phases[i])
	}
	return s
}
