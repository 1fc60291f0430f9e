// Package blame makes one fault give one finding. A scenario whose trouble comes
// from another scenario's finding becomes inconclusive, and points to that one.
package blame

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

// Judged is a scenario that has run, with the error that ended it, if any.
type Judged struct {
	catalog.Scenario
	Err error
}

// Provisional reports whether another scenario's fault could be the cause of this verdict.
func (j Judged) Provisional() bool {
	if j.needsGate() || errors.Is(j.Err, driver.ErrOrderRefused) {
		return true
	}
	hasSuspects := len(j.Values(catalog.TagExplainedBy))+len(j.Values(catalog.TagBlockedBy)) > 0
	return hasSuspects && (j.Finding() || j.Outcome == result.Inconclusive)
}

// needsGate reports whether a shop that pays no order would account for the verdict.
func (j Judged) needsGate() bool {
	beforeGate := j.Has(catalog.TagFirst) && !j.Has(catalog.TagGate)
	return errors.Is(j.Err, driver.ErrBlocked) || beforeGate && j.Outcome == result.Inconclusive
}

func (j Judged) stuck() bool {
	return result.KindOf(j.Err) == result.KindStuck || errors.Is(j.Err, driver.ErrNoCanary)
}

// follows reports whether the other's finding can account for j's verdict. A
// scenario that goes wrong in another way shows a second fault.
func (j Judged) follows(other Judged) bool {
	// A warning cannot account for a failure, and must not cost a MUST its verdict.
	bothWarn := other.Outcome == result.Warned && j.Outcome == result.Warned && j.Level == result.Should
	if other.Outcome != result.Failed && !bothWarn {
		return false
	}
	verdict, isVerdict := errors.AsType[*result.Verdict](j.Err)
	sameWay := j.stuck() == other.stuck() && (j.Finding() || j.stuck() || isVerdict)
	if sameWay && slices.ContainsFunc(j.Values(catalog.TagExplainedBy), other.Is) {
		return true
	}
	hindered := !other.stuck() && (j.Outcome == result.Inconclusive || isVerdict && verdict.Refused)
	return hindered && slices.ContainsFunc(j.Values(catalog.TagBlockedBy), other.Is)
}

// Verdicts are one provider's scenarios that have run.
type Verdicts []Judged

// ShutGate gives the gate scenario, if it has shown that the shop pays no order at all.
func (v Verdicts) ShutGate() (Judged, bool) {
	for _, j := range v {
		if j.Has(catalog.TagGate) && (j.stuck() || j.Outcome == result.Failed || errors.Is(j.Err, driver.ErrNoOrder)) {
			return j, true
		}
	}
	return Judged{}, false
}

// Resolve gives the final form of each provisional verdict.
func (v Verdicts) Resolve() []result.Scenario {
	// Which scenario ended first must not decide which is blamed.
	v = slices.SortedFunc(slices.Values(v), func(a, b Judged) int { return strings.Compare(a.ID, b.ID) })
	causes := map[string]string{}
	for _, j := range v {
		causes[j.ID] = v.cause(j, nil)
	}
	var final []result.Scenario
	for _, j := range v {
		if !j.Provisional() {
			continue
		}
		verdict := j.Scenario.Scenario
		// Findings that account for each other all stay.
		if cause := causes[j.ID]; cause != "" && causes[cause] == "" {
			verdict.Outcome = result.Inconclusive
			verdict.BlockedBy = cause
			verdict.Message = fmt.Sprintf("cannot be judged until %s is mended: %s", cause, verdict.Message)
		}
		final = append(final, verdict)
	}
	return final
}

// cause gives the id of the finding that accounts for j's verdict, or "". A
// scenario that has a cause of its own is passed over. The path has the
// scenarios that are already being asked about, so that a cycle ends.
func (v Verdicts) cause(j Judged, path []string) string {
	if !j.Provisional() || slices.Contains(path, j.ID) {
		return ""
	}
	path = append(path, j.ID)
	if gate, shut := v.ShutGate(); shut && j.needsGate() {
		return cmp.Or(v.cause(gate, path), gate.ID)
	}
	// What would keep the gate's order from being started does so for any other order.
	for _, gate := range v {
		if gate.Has(catalog.TagGate) && errors.Is(j.Err, driver.ErrOrderRefused) {
			j.Tags = slices.Concat(j.Tags, gate.Tags)
		}
	}
	for _, other := range v {
		if j.follows(other) && !slices.Contains(path, other.ID) && v.cause(other, path) == "" {
			return other.ID
		}
	}
	return ""
}
