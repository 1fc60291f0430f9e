package conformance

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/providers"
	"paysandbox/internal/conformance/steps"
	"paysandbox/internal/lib/userfile"
)

// ideally, in front of any step, makes it a SHOULD: if it fails, the scenario
// warns and goes on.
const ideally = "ideally "

var parameter = regexp.MustCompile(`\{[^{}]+\}`)

// Phrases are the steps of one provider, or with an empty name of all.
type Phrases struct {
	Provider string
	Steps    []driver.Step
}

// Vocabulary lists every step.
func Vocabulary() []Phrases {
	all := []Phrases{{Steps: steps.Shared(nil)}}
	for _, p := range providers.All() {
		all = append(all, Phrases{Provider: p.Profile().Name, Steps: p.Steps(nil)})
	}
	return all
}

func stepsOf(p driver.Provider, w *driver.World) []driver.Step {
	return append(steps.Shared(w), p.Steps(w)...)
}

// patternsOf compiles a provider's phrases, in the order of stepsOf.
func patternsOf(p driver.Provider) []*regexp.Regexp {
	var patterns []*regexp.Regexp
	for _, step := range stepsOf(p, nil) {
		patterns = append(patterns, compile(step.Phrase))
	}
	return patterns
}

func compile(phrase string) *regexp.Regexp {
	kinds := map[string]string{"{int}": `(\d+)`, "{amount}": `(\d+\.\d\d)`, "{string}": `"(.*)"`}
	parameters := parameter.FindAllString(phrase, -1)
	expr := "^(?:" + ideally + ")?"
	for i, literal := range parameter.Split(phrase, -1) {
		expr += regexp.QuoteMeta(literal)
		if i == len(parameters) {
			break
		}
		kind, ok := kinds[parameters[i]]
		if !ok {
			kind = "(" + strings.ReplaceAll(regexp.QuoteMeta(strings.Trim(parameters[i], "{}")), `\|`, "|") + ")"
		}
		expr += kind
	}
	return regexp.MustCompile(expr + "$")
}

// checkSteps finds a step that nothing defines before any order is placed.
func checkSteps(scenarios []catalog.Scenario) error {
	for _, p := range providers.All() {
		patterns := patternsOf(p)
		for _, s := range scenarios {
			for _, step := range s.Steps {
				if s.Provider == p.Profile().Name && !slices.ContainsFunc(patterns, func(re *regexp.Regexp) bool { return re.MatchString(step.Text) }) {
					return fmt.Errorf("%s:%d: there is no step %q for %s; the nearest is %q, and `conformance list --steps` prints them all",
						s.File, step.Line, step.Text, s.Provider, nearestPhrase(p, step.Text))
				}
			}
		}
	}
	return nil
}

// nearestPhrase compares a text with each choice that a phrase offers, and not
// with the whole list of them.
func nearestPhrase(p driver.Provider, text string) string {
	var fitted, phrases []string
	for _, step := range stepsOf(p, nil) {
		phrases = append(phrases, step.Phrase)
		fitted = append(fitted, parameter.ReplaceAllStringFunc(step.Phrase, func(choices string) string {
			return userfile.Nearest(text, strings.Split(strings.Trim(choices, "{}"), "|"))
		}))
	}
	return phrases[slices.Index(fitted, userfile.Nearest(text, fitted))]
}
