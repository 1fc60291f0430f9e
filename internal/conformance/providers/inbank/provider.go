// Package inbank takes the harness through Inbank's flow, whichever product the
// shop sells and however it approves contracts.
package inbank

import (
	"context"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
)

const (
	stateGranted   = "granted"
	stateCompleted = "completed"
	holdActivation = "activation"

	roleContract    = "contract"
	roleAssets      = "assets"
	roleIdentifiers = "identifiers"
	roleApprove     = "approve"
)

// Provider is Inbank.
type Provider struct{ driver.Defaults }

// Profile implements scene.Provider.
func (Provider) Profile() driver.Profile {
	return driver.Profile{
		Name: "inbank", Title: "Inbank", Secrets: []string{"apiKey"},
		Paid: stateCompleted, Declined: "declined", Earlier: stateGranted,
		IDField: "uuid", ReferenceField: "purchase_reference",
	}
}

func needsApproval(o *driver.Order) bool { return o.Details["needsApproval"] == true }
func isRental(o *driver.Order) bool      { return o.Details["productType"] == "rental" }

// Amount implements scene.Provider. From a net price, VAT can round either way.
func (p Provider) Amount(ctx context.Context, w *driver.World, o *driver.Order) (cents, tolerance int64, err error) {
	cents, tolerance, err = p.Defaults.Amount(ctx, w, o)
	if o.Details["amountSource"] == "net" {
		tolerance = 1
	}
	return cents, tolerance, err
}

// Mute implements scene.Provider. The shop has to hear of granted to approve,
// so the activation is held first, and the callbacks only after the approval.
func (p Provider) Mute(ctx context.Context, w *driver.World, o *driver.Order) error {
	if needsApproval(o) {
		return w.Hold(ctx, o, holdActivation)
	}
	return p.Defaults.Mute(ctx, w, o)
}

// Conclude implements scene.Provider.
func (Provider) Conclude(ctx context.Context, w *driver.World, o *driver.Order) error {
	if err := approve(ctx, w, o); err != nil {
		return err
	}
	if o.Muted && o.Held(holdActivation) {
		// A handler that is still running would see the activation for itself.
		if _, err := w.AwaitCallbacks(ctx, o); err != nil {
			return err
		}
		if err := w.Hold(ctx, o, model.TargetCallbacks); err != nil {
			return err
		}
	}
	if err := w.Release(ctx, o, holdActivation); err != nil {
		return err
	}
	return awaitCompleted(ctx, w, o)
}

func awaitCompleted(ctx context.Context, w *driver.World, o *driver.Order) error {
	_, err := w.AwaitPayment(ctx, o, "the session is not completed", func(p model.PaymentDetail) bool { return p.State == stateCompleted })
	return err
}

// Excuse implements scene.Provider.
func (Provider) Excuse(w *driver.World, payment model.PaymentDetail) string {
	backslash := func(e model.Event) bool { return e.Exchange != nil && strings.Contains(e.Exchange.Request.Signed, `\`) }
	if w.Scenario.Has(catalog.TagFirst) || !slices.ContainsFunc(payment.Timeline, backslash) {
		return ""
	}
	return "the message holds a backslash, and this only warns because the guide's own PHP sample strips those"
}

// calls gives the shop's calls with any of the roles.
func calls(p model.PaymentDetail, roles ...string) []model.Event {
	return slices.DeleteFunc(slices.Clone(p.Timeline), func(e model.Event) bool {
		return e.Kind != model.EventRequest || !slices.Contains(roles, e.Role)
	})
}

func accepted(e model.Event) bool { return e.Exchange != nil && httpclient.Acknowledged(*e.Exchange) }
