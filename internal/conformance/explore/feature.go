package explore

import (
	"fmt"
	"slices"
	"strings"
	"testing/fstest"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/history"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

// Tag marks the scenarios that exploring has written.
const Tag = "explored"

// id is the same whenever the same history breaks the same rule.
func (f failure) id() string {
	return fmt.Sprintf("%s-%s-%06x", Tag, f.rule.Name, hash(f.history.String())&0xffffff)
}

func (f failure) fileName() string { return f.history.Plot.Provider + "-" + f.id() + ".feature" }

// circumstances names what it takes to break the rule, besides the payment and its callback.
func (f failure) circumstances() string {
	var parts []string
	for _, e := range f.history.Events {
		if group := e.Group(); group != history.GroupMove && group != history.GroupCallback && group != history.GroupPause {
			parts = append(parts, string(group))
		} else if group == history.GroupCallback && !e.Stage.Accepts() {
			parts = append(parts, e.Class())
		}
	}
	return strings.Join(slices.Compact(parts), ", then ")
}

func (f failure) tags() []string {
	h, level := f.history, result.Must
	if f.verdict.Outcome == result.Warned {
		level = result.Should
	}
	tags := []string{"@id:" + f.id(), "@" + string(level)}
	if h.Plot.Subscription {
		tags = append(tags, "@needs:"+shop.ActionSubscription)
	}
	if h.Has(history.GroupRefund) {
		tags = append(tags, "@needs:"+shop.ActionRefund)
	}
	if h.Has(history.GroupJob) {
		tags = append(tags, "@needs:"+shop.ActionReconcile)
	}
	if h.Has(history.GroupInterference) {
		tags = append(tags, "@crash")
	}
	if needsShop(h) {
		tags = append(tags, "@"+catalog.TagAlone)
	}
	return tags
}

// feature gives the failure as a file that reads like the catalogue's.
func (f failure) feature(moreTags ...string) string {
	var text strings.Builder
	fmt.Fprintf(&text, "@%s @%s\nFeature: Found by exploring\n\n", Tag, f.history.Plot.Provider)
	fmt.Fprintf(&text, "  %s\n", strings.Join(append(f.tags(), moreTags...), " "))
	title, fix := f.rule.Title, f.rule.Fix
	if circumstances := f.circumstances(); circumstances != "" {
		title += ", after " + circumstances
		fix = "Look at what the shop does on " + circumstances + ". " + fix
	}
	fmt.Fprintf(&text, "  Scenario: %s\n", title)
	fmt.Fprintf(&text, "    Cost: %s\n    Ground: %s\n    Fix: %s\n\n", f.rule.Cost, f.rule.Ground, fix)
	s := scenarioOf(f.history, f.rule)
	for i, step := range s.Steps {
		if i > 0 && s.Phases[i] == s.Phases[i-1] {
			step.Keyword = "And"
		}
		fmt.Fprintf(&text, "    %s %s\n", step.Keyword, step.Text)
	}
	return text.String()
}

// load reads the failure's feature, so that what is confirmed is what has been written.
func (f failure) load(text string) (catalog.Scenario, error) {
	file := fstest.MapFS{f.fileName(): {Data: []byte(text)}}
	scenarios, err := catalog.Load([]catalog.Provider{{Name: f.history.Plot.Provider}}, file)
	if err != nil {
		return catalog.Scenario{}, fmt.Errorf("reading back a history's feature: %w", err)
	}
	return scenarios[0], nil
}

// parse gives the history that an earlier finding tells, unless it has been edited into something else.
func parse(plot *history.Plot, s catalog.Scenario) (history.History, bool) {
	var texts []string
	for i, step := range s.Steps {
		if s.Phases[i] != result.Then {
			texts = append(texts, step.Text)
		}
	}
	return plot.Parse(texts)
}
