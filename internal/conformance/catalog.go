package conformance

import (
	"io/fs"

	"paysandbox/features"
	"paysandbox/internal/conformance/blame"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/history"
	"paysandbox/internal/conformance/providers"
	"paysandbox/internal/conformance/runner"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/steps"
)

// Catalog reads the built-in features and any others, and checks that every
// step is in the vocabulary.
func Catalog(more ...fs.FS) ([]catalog.Scenario, error) { return CatalogWith(nil, more...) }

// CatalogWith is Catalog for features that may use a team's own steps too.
func CatalogWith(team []shop.Phrase, more ...fs.FS) ([]catalog.Scenario, error) {
	var known []catalog.Provider
	for _, p := range providers.All() {
		known = append(known, catalog.Provider{Name: p.Profile().Name, Lacks: p.Profile().Lacks})
	}
	scenarios, err := catalog.Load(known, append([]fs.FS{features.FS}, more...)...)
	if err != nil {
		return nil, err
	}
	if err := blame.Tag(scenarios); err != nil {
		return nil, err
	}
	for _, p := range providers.All() {
		if err := runner.BindSteps(p, team, scenarios); err != nil {
			return nil, err
		}
	}
	return scenarios, nil
}

// Phrases are the steps of one provider, or with an empty name those of all.
type Phrases struct {
	Provider string
	Steps    []steps.Step
}

// Vocabulary lists every step.
func Vocabulary() []Phrases {
	all := []Phrases{{Steps: append(steps.Shared(&steps.Scenario{}), history.Steps(nil, nil)...)}}
	for _, p := range providers.All() {
		own := append(steps.Own(p, &steps.Scenario{}), history.OwnSteps(p)...)
		all = append(all, Phrases{Provider: p.Profile().Name, Steps: own})
	}
	return all
}
