package inbank

import (
	"context"
	"net/http"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/shop"
)

// Sign has the shopper sign, while Inbank is slow to activate the contract.
type Sign struct{}

// Do implements driver.Action.
func (Sign) Do(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	return d.Do(ctx, o, driver.Hold{Target: holdActivation}, driver.Checkout{Outcome: model.OutcomeAccept})
}

// Approve has the contract approved, by whoever does that for this shop.
type Approve struct{}

// Do implements driver.Action.
func (Approve) Do(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	if !needsApproval(o) {
		return nil
	}
	if d.Env.Offers.Approval == shop.ApprovalPortal {
		return approveInPortal(ctx, d, o)
	}
	if err := askToApprove(ctx, d, o); err != nil {
		return err
	}
	_, err := d.AwaitPayment(ctx, o, notApproved, approved)
	return err
}

const notApproved = `the shop has not approved the granted contract (if its staff do that, declare the action "approve", or "approval": "portal")`

func approved(p model.PaymentDetail) bool {
	return p.State == stateCompleted || slices.ContainsFunc(calls(p, roleApprove), accepted)
}

// askToApprove calls the approve hook, if the shop has one and still needs it.
func askToApprove(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	if !d.Env.Offers.Can(shop.ActionApprove) {
		return nil
	}
	if payment, err := d.AwaitCallbacks(ctx, o); err != nil || approved(payment) {
		return err
	}
	return d.Do(ctx, o, driver.AskShop{Action: shop.ActionApprove, Because: "the session is granted"})
}

func approveInPortal(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	payment, err := d.AwaitCallbacks(ctx, o)
	if err != nil || payment.State == stateCompleted {
		return err
	}
	if isRental(o) && payment.Details["identified"] != true {
		if err := d.Do(ctx, o, driver.SandboxAction{Name: "identify"}); err != nil {
			return err
		}
	}
	// The sandbox refuses if the contract is approved already, and waits for activation.
	if err := d.Do(ctx, o, driver.SandboxAction{Name: "approve"}); model.StatusOf(err) != http.StatusConflict {
		return err
	}
	return nil
}
