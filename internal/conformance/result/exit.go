package result

import "slices"

// Exit codes of a run.
const (
	ExitPassed    = 0
	ExitFailed    = 1
	ExitNoVerdict = 2
)

// ExitCode is ExitFailed if a scenario Fails or, when strict, an expected
// failure is mended; else ExitNoVerdict if the run broke off, judged nothing,
// or left a MUST Open.
func (r *Run) ExitCode() int {
	switch {
	case slices.ContainsFunc(r.Scenarios, r.Fails), r.Strict && len(r.Mended) > 0:
		return ExitFailed
	case r.Error != "", r.Count(Passed)+r.Count(Warned)+r.Count(Failed) == 0, slices.ContainsFunc(r.Scenarios, r.Open):
		return ExitNoVerdict
	}
	return ExitPassed
}

// Fails reports whether a scenario fails the run: it failed or, when strict,
// warned, and was not expected to.
func (r *Run) Fails(s Scenario) bool {
	return !s.Expected && (s.Outcome == Failed || r.Strict && s.Outcome == Warned)
}

// Open reports whether a scenario keeps the run from a verdict: it is a MUST
// that could not be judged, and no expected failure is the cause.
func (r *Run) Open(s Scenario) bool {
	return s.Level == Must && s.Outcome == Inconclusive &&
		!slices.ContainsFunc(r.Scenarios, func(cause Scenario) bool { return cause.Expected && cause.ID == s.BlockedBy })
}
