package runner

import (
	"fmt"
	"regexp"
	"slices"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/steps"
)

// vocabulary is all the steps of one provider, with a compiled pattern for each.
type vocabulary struct {
	steps    []steps.Step
	patterns []*regexp.Regexp
}

func newVocabulary(p driver.Provider) vocabulary {
	v := vocabulary{steps: steps.For(p, &steps.Scenario{})}
	for _, step := range v.steps {
		v.patterns = append(v.patterns, step.Pattern())
	}
	return v
}

func (v vocabulary) find(text string) (steps.Step, bool) {
	i := slices.IndexFunc(v.patterns, func(pattern *regexp.Regexp) bool { return pattern.MatchString(text) })
	if i < 0 {
		return steps.Step{}, false
	}
	return v.steps[i], true
}

func (v vocabulary) runsJob(s catalog.Scenario) bool {
	return slices.ContainsFunc(s.Steps, func(written result.Step) bool {
		step, _ := v.find(written.Text)
		return step.RunsJob
	})
}

// CheckSteps finds a step that a provider does not define, before any order is placed.
func CheckSteps(p driver.Provider, scenarios []catalog.Scenario) error {
	v := newVocabulary(p)
	for _, s := range scenarios {
		if s.Provider != p.Profile().Name {
			continue
		}
		for _, written := range s.Steps {
			if _, defined := v.find(written.Text); !defined {
				return fmt.Errorf("%s:%d: there is no step %q for %s; the nearest is %q, and `conformance list --steps` prints them all",
					s.File, written.Line, written.Text, s.Provider, steps.Nearest(written.Text, v.steps))
			}
		}
	}
	return nil
}
