package result

import (
	"errors"
	"fmt"
)

// Kind is what a Verdict says.
type Kind int

// An error that is not a Verdict says nothing about the shop.
const (
	// KindFail: the shop did something wrong.
	KindFail Kind = iota + 1
	// KindStuck: the shop did not do what it had to.
	KindStuck
	// KindWarn: a fault that only warns, whatever the scenario's level.
	KindWarn
	// KindSkip: the scenario does not apply to this shop.
	KindSkip
	// KindUnchecked: the step does not apply, and the scenario goes on.
	KindUnchecked
	// KindNote: the step passed, with something that the shop's team should know.
	KindNote
)

// Verdict is the error with which a step judges the shop.
type Verdict struct {
	Kind    Kind
	Message string
	Diff    string
	Need    Need
	// Refused is set if the shop got stuck after a callback or a call was refused.
	Refused bool
	// Decisive is set if the fault breaks the scenario's rule even in a Given step.
	Decisive bool
	// Fix, if set, replaces the scenario's advice, which is about another mistake.
	Fix string
}

func (v *Verdict) Error() string { return v.Message }

func verdict(kind Kind, format string, args []any) *Verdict {
	return &Verdict{Kind: kind, Message: fmt.Sprintf(format, args...)}
}

// Fail says that the shop did something wrong.
func Fail(format string, args ...any) error { return verdict(KindFail, format, args) }

// Stuck says that the shop did not do what it had to.
func Stuck(format string, args ...any) error { return verdict(KindStuck, format, args) }

// Warn says that the shop did something that only warns.
func Warn(format string, args ...any) error { return verdict(KindWarn, format, args) }

// Skip says why the scenario does not apply.
func Skip(format string, args ...any) error { return verdict(KindSkip, format, args) }

// Unchecked says why this one step does not apply.
func Unchecked(format string, args ...any) error { return verdict(KindUnchecked, format, args) }

// Note says that the step passed, and what the shop's team should know about that.
func Note(format string, args ...any) error { return verdict(KindNote, format, args) }

// Mismatch is Fail with the difference between two values.
func Mismatch[T any](want, got T, format string, args ...any) error {
	v := verdict(KindFail, format, args)
	v.Diff = diff(want, got)
	return v
}

// KindOf gives the kind of the Verdict in err, or 0.
func KindOf(err error) Kind {
	if v, ok := errors.AsType[*Verdict](err); ok {
		return v.Kind
	}
	return 0
}

// Phase is the part of a scenario that a step belongs to.
type Phase string

// A Given sets the scene, a When acts, and a Then checks.
const (
	Given Phase = "Given"
	When  Phase = "When"
	Then  Phase = "Then"
)

// OutcomeOf decides what the error of a step means. Every outcome of a step or
// a scenario that has run comes from here.
func OutcomeOf(err error, phase Phase, level Level) Outcome {
	v, _ := errors.AsType[*Verdict](err)
	kind := KindOf(err)
	switch {
	case err == nil || kind == KindNote:
		return Passed
	case kind == KindSkip || kind == KindUnchecked:
		return Skipped
	case kind == 0:
		return Inconclusive
	case phase == Given && !v.Decisive:
		// What goes wrong while the scene is set says nothing about the rule.
		return Inconclusive
	case kind == KindWarn || level == Should:
		return Warned
	}
	return Failed
}
