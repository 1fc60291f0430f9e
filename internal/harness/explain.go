package harness

import (
	"errors"
	"fmt"
	"slices"

	"paysandbox/internal/harness/catalog"
	"paysandbox/internal/harness/result"
	"paysandbox/internal/harness/scene"
)

// provisional reports whether another scenario's fault could be the cause.
func (j judged) provisional() bool {
	doubtful := j.Finding() || j.Outcome == result.Inconclusive
	return j.needsGate() || doubtful && len(j.Values(catalog.TagExplainedBy)) > 0
}

// needsGate reports whether a shop that pays no order would account for the verdict.
func (j judged) needsGate() bool {
	return errors.Is(j.err, scene.ErrBlocked) || j.Outcome == result.Inconclusive && j.Has(catalog.TagFirst) && !j.Has(catalog.TagGate)
}

// explain publishes the provisional verdicts, so that one fault gives one
// finding: what another finding accounts for is inconclusive, and points at it.
func (p *round) explain() {
	for _, j := range p.done {
		if !j.provisional() {
			continue
		}
		verdict := j.Scenario.Scenario
		if cause := p.cause(j, nil); cause != "" {
			verdict.Outcome, verdict.BlockedBy = result.Inconclusive, cause
			verdict.Message = fmt.Sprintf("cannot be judged until %s is mended: %s", cause, verdict.Message)
		}
		p.publish(verdict)
	}
}

// cause gives the id of the scenario that accounts for j's verdict, or "". Only
// one that stays a finding can, and a warning cannot account for a failure.
func (p *round) cause(j judged, path []string) string {
	if slices.Contains(path, j.ID) {
		return "" // the tags go in a circle
	}
	path = append(path, j.ID)
	if j.needsGate() {
		if gate, shut := p.shutGate(); shut {
			if deeper := p.cause(gate, path); deeper != "" {
				return deeper
			}
			return gate.ID
		}
	}
	for _, name := range j.Values(catalog.TagExplainedBy) {
		for _, other := range p.done {
			weighsEnough := other.Outcome == result.Failed || other.Outcome == result.Warned && j.Outcome == result.Warned
			if other.Is(name) && weighsEnough && !slices.Contains(path, other.ID) && p.cause(other, path) == "" {
				return other.ID
			}
		}
	}
	return ""
}
