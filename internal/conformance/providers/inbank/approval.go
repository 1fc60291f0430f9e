package inbank

import (
	"context"
	"fmt"
	"net/http"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
)

// approve returns once the contract is approved, by whoever does that for this shop.
func approve(ctx context.Context, w *driver.World, o *driver.Order) error {
	if !needsApproval(o) {
		return nil
	}
	if w.Can.Approval == shop.ApprovalPortal {
		return approveInPortal(ctx, w, o)
	}
	if err := askToApprove(ctx, w, o); err != nil {
		return err
	}
	_, err := w.AwaitPayment(ctx, o, notApproved, approved)
	return err
}

const notApproved = `the shop has not approved the granted contract (if its staff do that, declare the action "approve", or "approval": "portal")`

func approved(p model.PaymentDetail) bool {
	return p.State == stateCompleted || slices.ContainsFunc(calls(p, roleApprove), accepted)
}

// askToApprove calls the approve hook, if the shop has one and still needs it.
func askToApprove(ctx context.Context, w *driver.World, o *driver.Order) error {
	if !w.Can.Can(shop.ActionApprove) {
		return nil
	}
	if payment, err := w.AwaitCallbacks(ctx, o); err != nil || approved(payment) {
		return err
	}
	return w.Await(ctx, o, func(ctx context.Context) (string, error) {
		answer, err := w.Shop.Act(ctx, &o.Session, shop.ActionApprove, nil)
		if err != nil || httpclient.Status(answer) < http.StatusBadRequest {
			return "", err
		}
		complaint := fmt.Sprintf("the session is granted, but the approve hook answers %s", httpclient.Answer(answer))
		if httpclient.Status(answer) == http.StatusConflict {
			return complaint, nil
		}
		return "", w.GiveUp(ctx, o, complaint)
	})
}

func approveInPortal(ctx context.Context, w *driver.World, o *driver.Order) error {
	payment, err := w.AwaitCallbacks(ctx, o)
	if err != nil || payment.State == stateCompleted {
		return err
	}
	if isRental(o) && payment.Details["identified"] != true {
		if err := w.Act(ctx, o, "identify", nil); err != nil {
			return err
		}
	}
	// The sandbox refuses if the contract is approved already, and waits for activation.
	if err := w.Act(ctx, o, "approve", nil); model.StatusOf(err) != http.StatusConflict {
		return err
	}
	return nil
}
