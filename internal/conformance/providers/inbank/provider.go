// Package inbank takes the harness through Inbank's flow, whichever product the
// shop sells and however it approves contracts.
package inbank

import (
	"context"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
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

// Profile implements driver.Provider.
func (Provider) Profile() driver.Profile {
	return driver.Profile{
		Name: "inbank", Simulator: "inbank", Title: "Inbank",
		Secrets: []string{"apiKey"}, PublicIDs: []string{"shopUuid"},
		Paid: stateCompleted, Declined: "declined", Earlier: stateGranted,
		IDField: "uuid", ReferenceField: "purchase_reference",
		NeedsApproval: true, CheckedActions: []string{shop.ActionReconcile},
	}
}

func needsApproval(o *driver.Order) bool { return o.Details["needsApproval"] == true }
func isRental(o *driver.Order) bool      { return o.Details["productType"] == "rental" }

// AlmostPay implements driver.Provider.
func (p Provider) AlmostPay(ctx context.Context, d *driver.Driver, o *driver.Order) (driver.Action, error) {
	if !needsApproval(o) {
		return p.Defaults.AlmostPay(ctx, d, o)
	}
	return driver.FinishPayment{}, d.Do(ctx, o, Sign{}, Approve{}, driver.RetryCallbacks{})
}

// HoldPaidCallback implements driver.Provider. The shop has to hear of granted to approve,
// so the activation is held first, and the callbacks only after the approval.
func (p Provider) HoldPaidCallback(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	if needsApproval(o) {
		return d.Do(ctx, o, driver.Hold{Target: holdActivation})
	}
	return p.Defaults.HoldPaidCallback(ctx, d, o)
}

// FinishPayment implements driver.Provider.
func (Provider) FinishPayment(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	if err := d.Do(ctx, o, Approve{}); err != nil {
		return err
	}
	if o.PaidCallbackHeld && o.Held(holdActivation) {
		// A handler that is still running would see the activation for itself.
		if _, err := d.AwaitCallbacks(ctx, o); err != nil {
			return err
		}
		if err := d.Do(ctx, o, driver.Hold{Target: model.TargetCallbacks}); err != nil {
			return err
		}
	}
	if err := d.Do(ctx, o, driver.Release{Target: holdActivation}); err != nil {
		return err
	}
	return awaitCompleted(ctx, d, o)
}

func awaitCompleted(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	_, err := d.AwaitPayment(ctx, o, "the session is not completed", func(p model.PaymentDetail) bool { return p.State == stateCompleted })
	return err
}

// WarnOnlyReason implements driver.Provider.
func (Provider) WarnOnlyReason(payment model.PaymentDetail) string {
	backslash := func(e model.Event) bool { return e.Exchange != nil && strings.Contains(e.Exchange.Request.Signed, `\`) }
	if !slices.ContainsFunc(payment.Timeline, backslash) {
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
