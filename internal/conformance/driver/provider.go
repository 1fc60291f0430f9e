package driver

import (
	"context"
	"fmt"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/shopper"
)

// Traits that a provider may have. A shop's actions are traits too.
const (
	TraitReturn    = "return"    // the browser comes back to the shop with a message
	TraitCreate    = "create"    // the shop starts a payment with an API call
	TraitSignature = "signature" // callbacks carry signed fields
)

// OutcomeCancel is the shopper's own way out, beside model.OutcomeAccept and
// model.OutcomeDecline.
const OutcomeCancel = "cancel"

// Profile is what is fixed about a provider.
type Profile struct {
	Name string // as in ids and in tags
	// Simulator is its name in the sandbox: in rules, in the request log and in the account.
	Simulator string
	Title     string // as in a sentence
	// Lacks are the traits that it never has.
	Lacks []string
	// Secrets are the keys of the account's section that a shopper must not see.
	Secrets []string
	// PublicIDs are the keys of those that are no secret, but could be mistaken for one.
	PublicIDs []string
	// Paid and Declined are the states that messages claim, and Earlier is one
	// that comes before Paid.
	Paid, Declined, Earlier string
	// IDField and ReferenceField are the message fields that name the payment.
	IDField, ReferenceField string
	// NeedsApproval is set if a shop may have to approve a payment before it is paid.
	NeedsApproval bool
	// CheckedActions are the shop's actions that `conformance check` tries with this provider.
	CheckedActions []string
}

// Provider is what the actions need from each provider. Embed Defaults,
// and replace what differs.
type Provider interface {
	Profile() Profile
	// Prepare runs once, before any order. It may set the account's
	// notification URLs, and call Env.MarkMissing.
	Prepare(ctx context.Context, env *Env) error

	// Identify learns from the shop's answer where the payment is: it sets
	// o.Page, and o.Payment if there is one yet.
	Identify(ctx context.Context, d *Driver, o *Order) error
	// Amount gives what reached the provider.
	Amount(ctx context.Context, d *Driver, o *Order) (Asked, error)
	// Open makes sure that the order has a payment, so that rules can be set and
	// messages built. The shop hears nothing of it.
	Open(ctx context.Context, d *Driver, o *Order) error

	// HoldPaidCallback arranges, before Checkout, that the callback announcing Paid is
	// under the order's "callbacks" hold once FinishPayment has returned.
	HoldPaidCallback(ctx context.Context, d *Driver, o *Order) error
	// Checkout does the shopper's part, to an outcome, and leaves o.Payment set.
	Checkout(ctx context.Context, d *Driver, o *Order, outcome string) error
	// FinishPayment takes an accepted payment the rest of the way to Paid.
	FinishPayment(ctx context.Context, d *Driver, o *Order) error

	// AlmostPay takes a payment as near to Paid as it can get without being paid.
	// It gives the action that does the rest.
	AlmostPay(ctx context.Context, d *Driver, o *Order) (Action, error)

	// WithURLOf aims a message about one order at the URL of a like message
	// about another.
	WithURLOf(message, other model.Message) model.Message
	// WarnOnlyReason gives a reason why an order that got stuck should only warn, or "".
	WarnOnlyReason(payment model.PaymentDetail) string
	// Nonce gives the nonce of one of the shop's calls, or "".
	Nonce(r model.Request) string
	// Ignores reports whether a call belongs to another provider of the same simulator.
	Ignores(env *Env, r model.Request) bool
}

// Defaults fit a provider whose shop creates a payment and redirects to
// /checkout/<provider>/<id>, and whose decision is final.
type Defaults struct{}

// Prepare implements Provider.
func (Defaults) Prepare(context.Context, *Env) error { return nil }

// Identify implements Provider.
func (Defaults) Identify(ctx context.Context, d *Driver, o *Order) error {
	prefix := "/checkout/" + d.Env.Profile.Simulator + "/"
	_, rest, ok := strings.Cut(o.RedirectURL, prefix)
	if !ok {
		return fmt.Errorf("the shop sends the shopper to %q, which is not a sandbox's %s… page; point the shop's %s host at %s",
			o.RedirectURL, prefix, d.Env.Profile.Title, d.Env.Sandbox.BaseURL)
	}
	o.Page = d.Env.SandboxURL(prefix + rest)
	return d.UsePayment(ctx, o, rest[:strings.IndexAny(rest+"/", "/?#")])
}

// UsePayment makes a payment the order's, if the sandbox has it in the run's account.
func (d *Driver) UsePayment(ctx context.Context, o *Order, id string) error {
	payment, err := d.Env.Sandbox.Payment(ctx, id)
	switch {
	case model.StatusOf(err) != 0:
		return fmt.Errorf("the shop sends the shopper to %s, but the sandbox at %s says: %w; point the shop at this sandbox, or name the shop's with --sandbox",
			o.RedirectURL, d.Env.Sandbox.BaseURL, err)
	case err != nil:
		return err
	case payment.Account != d.Env.Account.Name:
		return fmt.Errorf("the shop uses the sandbox account %q, not %q; add --account %s", payment.Account, d.Env.Account.Name, payment.Account)
	}
	o.SetPayment(id)
	o.Details = payment.Details
	return nil
}

// Amount implements Provider.
func (Defaults) Amount(ctx context.Context, d *Driver, o *Order) (Asked, error) {
	payment, err := d.PaymentOf(ctx, o)
	return Asked{Cents: payment.Amount}, err
}

// Open implements Provider.
func (Defaults) Open(context.Context, *Driver, *Order) error { return nil }

// HoldPaidCallback implements Provider.
func (Defaults) HoldPaidCallback(ctx context.Context, d *Driver, o *Order) error {
	return d.Do(ctx, o, Hold{Target: model.TargetCallbacks})
}

// Checkout implements Provider. The outcome is preset, because a shop with
// fixed prices cannot reach an amount band.
func (Defaults) Checkout(ctx context.Context, d *Driver, o *Order, outcome string) error {
	if err := d.Env.Provider.Open(ctx, d, o); err != nil {
		return err
	}
	route, action := shopper.Pressing(shopper.StepCancel, shopper.StepNext), OutcomeCancel
	if outcome != OutcomeCancel {
		route, action = shopper.Pressing(shopper.StepNext), "complete"
		if err := d.Do(ctx, o, Preset{Target: model.TargetDecision, Outcome: outcome}); err != nil {
			return err
		}
	}
	if o.SkipPages {
		return d.Do(ctx, o, SandboxAction{Name: action})
	}
	_, err := d.Walk(ctx, o, route)
	return err
}

// FinishPayment implements Provider.
func (Defaults) FinishPayment(context.Context, *Driver, *Order) error { return nil }

// AlmostPay implements Provider.
func (Defaults) AlmostPay(context.Context, *Driver, *Order) (Action, error) { return Pay{}, nil }

// WithURLOf implements Provider, for messages that stand in the body.
func (Defaults) WithURLOf(message, other model.Message) model.Message {
	message.URL = other.URL
	return message
}

// WarnOnlyReason implements Provider.
func (Defaults) WarnOnlyReason(model.PaymentDetail) string { return "" }

// Nonce implements Provider.
func (Defaults) Nonce(model.Request) string { return "" }

// Ignores implements Provider.
func (Defaults) Ignores(*Env, model.Request) bool { return false }
