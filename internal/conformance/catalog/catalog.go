// Package catalog reads the Gherkin features into scenarios, one for each
// provider and example, and selects among them.
package catalog

import (
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/cucumber/godog"

	"paysandbox/internal/conformance/result"
)

// Tags that the harness acts on, besides @must, @should and a provider's name.
const (
	// TagID, as in @id:paid, names the scenario. An example adds its first cell.
	TagID = "id"
	// TagNeeds, as in @needs:return, names a trait of the provider or the shop.
	TagNeeds = "needs"
	// TagExplainedBy names a scenario whose fault would make this one fail too,
	// and in the same way: both do something wrong, or both get stuck.
	TagExplainedBy = "explained-by"
	// TagBlockedBy names a scenario whose wrongdoing would have a callback or a
	// call refused in this one, and so keep it from getting anywhere.
	TagBlockedBy = "blocked-by"
	// TagFirst marks the scenarios that find out why an order does not get
	// paid at all. They run before the rest.
	TagFirst = "first"
	// TagGate marks the one that pays an order as every canary order is paid.
	TagGate = "gate"
	// TagAlone marks one that disturbs the whole account.
	TagAlone = "alone"
	// TagLast marks one that judges the whole run.
	TagLast = "last"
	// TagOnceOnly marks one that says nothing without a count of fulfilments.
	TagOnceOnly = "once-only"
)

// Provider is what the catalog has to know about a provider.
type Provider struct {
	Name string
	// Lacks are the traits whose scenarios can never apply to it.
	Lacks []string
}

// Scenario is one scenario for one provider.
type Scenario struct {
	// Scenario has all that is known before the run.
	result.Scenario
	// Phases has the phase of each step. And and But continue the one before.
	// It is empty for a step that is written with *, until the runner has found out what that does.
	Phases []result.Phase
	// BuiltIn is false for a scenario from a user's file.
	BuiltIn bool
}

// Has reports whether the scenario has a tag, named without its @.
func (s Scenario) Has(tag string) bool { return slices.Contains(s.Tags, "@"+tag) }

// Values gives the value of each tag of the form @name:value.
func (s Scenario) Values(name string) []string {
	var values []string
	for _, tag := range s.Tags {
		if value, ok := strings.CutPrefix(tag, "@"+name+":"); ok {
			values = append(values, value)
		}
	}
	return values
}

// Load reads every .feature file in each of the file systems. A scenario with
// no provider's tag is for all of them.
func Load(providers []Provider, sources ...fs.FS) ([]Scenario, error) {
	var written []Scenario
	for _, source := range sources {
		scenarios, err := parse(source)
		if err != nil {
			return nil, err
		}
		written = append(written, scenarios...)
	}
	var all []Scenario
	taken := map[string]bool{}
	for _, provider := range providers {
		for _, s := range written {
			if !s.appliesTo(provider, providers) {
				continue
			}
			s.Provider = provider.Name
			s.ID = provider.Name + "/" + s.ID
			s.Rule = provider.Name + "/" + s.Rule
			if taken[s.ID] {
				return nil, fmt.Errorf("%s:%d: another scenario already has the id %s", s.File, s.Line, s.ID)
			}
			taken[s.ID] = true
			if !s.Has(provider.Name) {
				s.Tags = append(slices.Clone(s.Tags), "@"+provider.Name)
			}
			all = append(all, s)
		}
	}
	return all, nil
}

func parse(source fs.FS) ([]Scenario, error) {
	own, isOwn := source.(userFeature)
	features, err := godog.TestSuite{Options: &godog.Options{FS: source, Paths: []string{"."}, Output: io.Discard}}.RetrieveFeatures()
	if err != nil && isOwn {
		return nil, own.mistake(err)
	}
	if err != nil {
		return nil, fmt.Errorf("reading the features: %w", err)
	}
	var written []Scenario
	for _, feature := range features {
		if isOwn {
			feature.Uri = own.path
		}
		for _, pickle := range feature.Pickles {
			s, err := read(feature.GherkinDocument, pickle)
			if err != nil {
				return nil, fmt.Errorf("%s:%d: %w", s.File, s.Line, err)
			}
			s.BuiltIn = !isOwn
			written = append(written, s)
		}
	}
	if isOwn && len(written) == 0 {
		return nil, fmt.Errorf("%s holds no scenario", own.path)
	}
	return written, nil
}

func (s Scenario) appliesTo(provider Provider, all []Provider) bool {
	particular := slices.ContainsFunc(all, func(p Provider) bool { return s.Has(p.Name) })
	impossible := slices.ContainsFunc(s.Values(TagNeeds), func(trait string) bool { return slices.Contains(provider.Lacks, trait) })
	return !impossible && (!particular || s.Has(provider.Name))
}
