package driver

import (
	"context"
	"fmt"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/shopper"
)

// Traits that scenarios ask for with @needs. A shop's actions are traits too.
const (
	TraitReturn    = "return"    // the browser comes back with a signed message
	TraitCreate    = "create"    // the shop starts a payment with an API call
	TraitSignature = "signature" // callbacks carry signed fields
)

// OutcomeCancel is the shopper's own way out, beside model.OutcomeAccept and
// model.OutcomeDecline.
const OutcomeCancel = "cancel"

// Profile is what is fixed about a provider.
type Profile struct {
	Name  string // as in the sandbox, in ids and in tags
	Title string // as in a sentence
	// Lacks are the traits that it never has.
	Lacks []string
	// Secrets are the keys of the account's section that a shopper must not see.
	Secrets []string
	// Paid and Declined are the states that messages claim, and Earlier is one
	// that comes before Paid.
	Paid, Declined, Earlier string
	// IDField and ReferenceField are the message fields that name the payment.
	IDField, ReferenceField string
}

// Provider is what the shared steps need from each provider. Embed Defaults,
// and replace what differs.
type Provider interface {
	Profile() Profile
	// Steps are its own additions to the vocabulary. To list them, w is nil.
	Steps(w *World) []Step
	// Prepare runs once, before its scenarios. It may set the account's
	// notification URLs, and call Stage.Lack. An error leaves them all unjudged.
	Prepare(ctx context.Context, stage *Stage) error

	// Identify learns from the shop's answer where the payment is: it sets
	// o.Page, and either o.Payment or o.Scope.
	Identify(ctx context.Context, w *World, o *Order) error
	// Amount gives the cents that reached the provider, and by how many they
	// may be off.
	Amount(ctx context.Context, w *World, o *Order) (cents, tolerance int64, err error)
	// Open makes sure that o.Payment is an unpaid payment of which the shop has
	// heard nothing, so that messages about it can be built.
	Open(ctx context.Context, w *World, o *Order) error

	// Mute arranges, before Checkout, that the callback announcing Paid is
	// under the order's "callbacks" hold once Conclude has returned.
	Mute(ctx context.Context, w *World, o *Order) error
	// Checkout does the shopper's part, to an outcome, and leaves o.Payment set.
	Checkout(ctx context.Context, w *World, o *Order, outcome string) error
	// Conclude takes an accepted payment the rest of the way to Paid.
	Conclude(ctx context.Context, w *World, o *Order) error

	// Readdress aims a message about one order at the URL of a like message
	// about another.
	Readdress(message, other model.Message) model.Message
	// Excuse gives a reason why an order that got stuck should only warn, or "".
	Excuse(w *World, payment model.PaymentDetail) string
}

// Defaults fit a provider whose shop creates a payment and redirects to
// /checkout/<provider>/<id>, and whose decision is final.
type Defaults struct{}

// Prepare implements Provider.
func (Defaults) Prepare(context.Context, *Stage) error { return nil }

// Identify implements Provider.
func (Defaults) Identify(ctx context.Context, w *World, o *Order) error {
	prefix := "/checkout/" + w.Profile.Name + "/"
	_, rest, ok := strings.Cut(o.RedirectURL, prefix)
	if !ok {
		return fmt.Errorf("the shop sends the shopper to %q, which is not a sandbox's %s… page; point the shop's %s host at %s",
			o.RedirectURL, prefix, w.Profile.Title, w.Sandbox.BaseURL)
	}
	o.Page = w.Rebase(prefix + rest)
	id := rest[:strings.IndexAny(rest+"/", "/?#")]
	payment, err := w.Sandbox.Payment(ctx, id)
	switch {
	case model.StatusOf(err) != 0:
		return fmt.Errorf("the shop sends the shopper to %s, but the sandbox at %s says: %w; point the shop at this sandbox, or name the shop's with --sandbox",
			o.RedirectURL, w.Sandbox.BaseURL, err)
	case err != nil:
		return err
	case payment.Account != w.Account.Name:
		return fmt.Errorf("the shop uses the sandbox account %q, not %q; add --account %s", payment.Account, w.Account.Name, payment.Account)
	}
	o.Adopt(id)
	o.Details = payment.Details
	return nil
}

// Amount implements Provider.
func (Defaults) Amount(ctx context.Context, w *World, o *Order) (cents, tolerance int64, err error) {
	payment, err := w.Sandbox.Payment(ctx, o.Payment)
	return payment.Amount, 0, err
}

// Open implements Provider.
func (Defaults) Open(context.Context, *World, *Order) error { return nil }

// Mute implements Provider.
func (Defaults) Mute(ctx context.Context, w *World, o *Order) error {
	return w.Hold(ctx, o, model.TargetCallbacks)
}

// Checkout implements Provider. The outcome is preset, because a shop with
// fixed prices cannot reach an amount band.
func (Defaults) Checkout(ctx context.Context, w *World, o *Order, outcome string) error {
	route, action := shopper.Pressing(shopper.StepCancel, shopper.StepNext), OutcomeCancel
	if outcome != OutcomeCancel {
		route, action = shopper.Pressing(shopper.StepNext), "complete"
		if _, err := w.AddRule(ctx, o, model.Rule{Kind: model.RulePreset, Target: model.TargetDecision, Outcome: outcome}); err != nil {
			return err
		}
	}
	if o.Quick {
		return w.Act(ctx, o, action, nil)
	}
	_, err := w.Walk(ctx, o, route)
	return err
}

// Conclude implements Provider.
func (Defaults) Conclude(context.Context, *World, *Order) error { return nil }

// Readdress implements Provider, for messages that stand in the body.
func (Defaults) Readdress(message, other model.Message) model.Message {
	message.URL = other.URL
	return message
}

// Excuse implements Provider.
func (Defaults) Excuse(*World, model.PaymentDetail) string { return "" }
