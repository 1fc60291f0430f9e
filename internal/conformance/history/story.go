// Package history describes all that can happen to one or two orders, as events
// that may come in any feasible order, and the model that says what the shop must
// show afterwards. Each event is a Gherkin step. The explorer plays the very steps
// that it writes down, so a replayed history means what it meant when it was found.
package history

import (
	"context"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/steps"
)

// Stage is how an order's payment stands at the provider.
type Stage string

// The stages are the same for all providers. The last three are a subscription's.
const (
	Open       Stage = "open"
	Undecided  Stage = "undecided"
	Failed     Stage = "failed"
	Authorised Stage = "authorised"
	Paid       Stage = "paid"
	Reversed   Stage = "reversed" // all the money has gone back
	Active     Stage = "active"
	Overdue    Stage = "overdue"
	Ended      Stage = "ended"
)

// Accepts reports whether the provider has accepted the payment at this stage.
func (s Stage) Accepts() bool { return s == Authorised || s == Paid || s == Active }

// Teller is a provider that can be explored.
type Teller interface {
	Stories() []Story
}

// Story is one provider's state machine for one kind of order.
type Story struct {
	// Subscription is set for a kind whose customer gets access, and is charged again and again.
	Subscription bool
	// Place has the shop start the order.
	Place driver.Action
	// Canary, if set, gives what replaces the ordinary canary order.
	Canary func(*steps.Scenario) func(context.Context, *driver.Order) (time.Duration, error)
	// Success and Failure are the states that forgeries claim. An unsigned one also
	// writes them into StateField.
	Success, Failure, StateField string
	Moves                        []Move
	// Refunds is nil if the shop cannot ask this provider for one.
	Refunds *Refunds
}

// Refunds says what follows a shop's request for a refund.
type Refunds struct {
	// Announces is the state of the callback that follows, or "".
	Announces string
	// Rejects is set if the provider can turn a refund down with a 200.
	Rejects bool
	// NeverRepeated is set if it is a MUST not to repeat a refund whose answer was lost.
	NeverRepeated bool
}

// Move is something that happens at the provider. The shop hears nothing of it
// until a later event tells it.
type Move struct {
	// Phrase has {A|B} for the order, and no other parameter.
	Phrase string
	From   []Stage
	To     Stage
	// Announces has the state of each callback that the move queues.
	Announces []string
	// After is the state of a callback that the shop must have been sent before.
	After string
	// Returns is set if the shopper can go back to the shop afterwards.
	Returns bool
	// Refunds is set if the move gives a part of the money back.
	Refunds bool
	// Only, if set, says whether the move is possible with this shop. Moves with one
	// phrase may differ only in what they announce before their last callback.
	Only func(Sample) bool
	Do   []driver.Action
}

// Sample is an order that was paid in the ordinary way. It shows which of the
// provider's products the shop sells.
type Sample struct {
	Env     *driver.Env
	Order   *driver.Order
	Payment model.PaymentDetail
}

// Tell gives the actions of a move that is one action of the control API.
func Tell(action string) []driver.Action { return []driver.Action{driver.SandboxAction{Name: action}} }

// From lists a move's stages.
func From(stages ...Stage) []Stage { return stages }

// Announces lists a move's callbacks.
func Announces(states ...string) []string { return states }
