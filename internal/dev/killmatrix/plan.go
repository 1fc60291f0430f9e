package main

import (
	"cmp"
	"fmt"
	"slices"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/demo/shop"
)

// trial is one shop, and what the suite has to say about it.
type trial struct {
	bug, style string // bug is empty for a correct shop
	scenarios  []catalog.Scenario
	// want has the outcome of each scenario that is named for the bug, by its id.
	want map[string]result.Outcome
	// may has the rules that catch it only when the timing is right.
	may []string
}

func (t trial) name() string { return cmp.Or(t.bug, t.style) }

// bugTrials gives a trial for each bug that one of the scenarios' providers can have.
func bugTrials(scenarios []catalog.Scenario, table []catch, style string) []trial {
	var trials []trial
	for _, bug := range append(shop.Bugs(), realBugs()...) {
		t := trial{bug: bug.Name, style: style, want: map[string]result.Outcome{}}
		for _, s := range scenarios {
			if !slices.Contains(bug.Providers, s.Provider) {
				continue
			}
			t.scenarios = append(t.scenarios, s)
			for _, c := range table {
				switch {
				case c.bug != bug.Name || !c.names(s):
				case c.want == "":
					t.may = append(t.may, s.Rule)
				default:
					t.want[s.ID] = c.want
				}
			}
		}
		if len(t.scenarios) > 0 {
			trials = append(trials, t)
		}
	}
	return trials
}

// quick leaves only the scenarios that are named for the bug.
func (t trial) quick() trial {
	unnamed := func(s catalog.Scenario) bool { return t.want[s.ID] == "" }
	t.scenarios = slices.DeleteFunc(slices.Clone(t.scenarios), unnamed)
	return t
}

// gaps finds the bugs that no scenario is named for, and the MUST scenarios that
// no bug has to fail. Either would let the matrix pass without proving anything.
func gaps(scenarios []catalog.Scenario, trials []trial) []string {
	var found []string
	for _, t := range trials {
		named := t.quick().scenarios
		for _, provider := range providersOf(t.scenarios) {
			if !slices.Contains(providersOf(named), provider) {
				found = append(found, fmt.Sprintf("no %s scenario is named for %s", provider, t.bug))
			}
		}
	}
	for _, s := range scenarios {
		failsIt := func(t trial) bool { return t.want[s.ID] == result.Failed }
		if s.Level == result.Must && !slices.ContainsFunc(trials, failsIt) {
			found = append(found, fmt.Sprintf("no bug has to fail %s: add one, or drop the scenario", s.ID))
		}
	}
	return found
}

func providersOf(scenarios []catalog.Scenario) []string {
	var names []string
	for _, s := range scenarios {
		names = append(names, s.Provider)
	}
	return slices.Compact(names)
}
