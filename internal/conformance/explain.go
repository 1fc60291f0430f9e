package conformance

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
)

// provisional reports whether another scenario's fault could be the cause.
func (j judged) provisional() bool {
	doubtful := j.Finding() || j.Outcome == result.Inconclusive
	return j.needsGate() || errors.Is(j.err, driver.ErrOrderRefused) || doubtful && len(j.Values(catalog.TagExplainedBy))+len(j.Values(catalog.TagBlockedBy)) > 0
}

// needsGate reports whether a shop that pays no order would account for the verdict.
func (j judged) needsGate() bool {
	return errors.Is(j.err, driver.ErrBlocked) || j.Outcome == result.Inconclusive && j.Has(catalog.TagFirst) && !j.Has(catalog.TagGate)
}

func (j judged) stuck() bool {
	return driver.KindOf(j.err) == driver.KindStuck || errors.Is(j.err, driver.ErrNoControl)
}

// follows reports whether the tags and the evidence let other's finding account
// for j's verdict. One that goes wrong in another way shows a second fault.
func (j judged) follows(other judged) bool {
	// A warning cannot account for a failure.
	if other.Outcome != result.Failed && (other.Outcome != result.Warned || j.Outcome != result.Warned) {
		return false
	}
	v, isVerdict := errors.AsType[*driver.Verdict](j.err)
	alike := j.stuck() == other.stuck() && (j.Finding() || j.stuck() || isVerdict)
	hindered := !other.stuck() && (j.Outcome == result.Inconclusive || isVerdict && v.Refused)
	return alike && slices.ContainsFunc(j.Values(catalog.TagExplainedBy), other.Is) ||
		hindered && slices.ContainsFunc(j.Values(catalog.TagBlockedBy), other.Is)
}

// explain publishes the provisional verdicts, so that one fault gives one
// finding: what another finding accounts for is inconclusive, and points at it.
func (p *round) explain() {
	// Which scenario ended first must not decide which is blamed.
	slices.SortFunc(p.done, func(a, b judged) int { return strings.Compare(a.ID, b.ID) })
	causes := map[string]string{}
	for _, j := range p.done {
		causes[j.ID] = p.cause(j, nil)
	}
	for _, j := range p.done {
		if !j.provisional() {
			continue
		}
		verdict := j.Scenario.Scenario
		// Findings that account for each other all stay.
		if cause := causes[j.ID]; cause != "" && causes[cause] == "" {
			verdict.Outcome, verdict.BlockedBy = result.Inconclusive, cause
			verdict.Message = fmt.Sprintf("cannot be judged until %s is mended: %s", cause, verdict.Message)
		}
		p.publish(verdict)
	}
}

// cause gives the id of the scenario that accounts for j's verdict, or "". Only
// one that stays a finding can.
func (p *round) cause(j judged, path []string) string {
	if !j.provisional() || slices.Contains(path, j.ID) {
		return ""
	}
	path = append(path, j.ID)
	if j.needsGate() {
		if gate, shut := p.shutGate(); shut {
			return cmp.Or(p.cause(gate, path), gate.ID)
		}
	}
	// What would keep the gate's order from being started does so for any other.
	for _, gate := range p.done {
		if gate.Has(catalog.TagGate) && errors.Is(j.err, driver.ErrOrderRefused) {
			j.Tags = slices.Concat(j.Tags, gate.Tags)
		}
	}
	for _, other := range p.done {
		if j.follows(other) && !slices.Contains(path, other.ID) && p.cause(other, path) == "" {
			return other.ID
		}
	}
	return ""
}
