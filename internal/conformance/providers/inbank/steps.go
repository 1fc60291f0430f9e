package inbank

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
)

type steps struct{ *driver.World }

// Steps implements scene.Provider.
func (Provider) Steps(w *driver.World) []driver.Step {
	s := steps{w}
	return []driver.Step{
		{Phrase: "the product {needs the shop's approval|is a rental}", Do: s.product, Doc: "Otherwise the scenario is skipped."},
		{Phrase: "the shop approves over the API", Do: s.overAPI, Doc: "Skips the scenario for a shop that uses the Partner Portal."},
		{Phrase: "the shopper signs, and Inbank is slow to activate", Do: s.sign, Doc: "The session is granted, and stays so even when approved."},
		{Phrase: "the shopper signs, and Inbank answers the first approval with 500", Do: s.upsetApproval, Doc: "Then a refused callback is retried, and the reconcile hook called if there is one; tag the scenario @alone."},
		{Phrase: "the contract is approved", Do: s.approve, Doc: "By the shop itself, through its approve hook, or in the Partner Portal."},
		{Phrase: "the shop sets about approving the contract", Do: s.tryApproval, Doc: "Waits for its approval call, accepted or not."},
		{Phrase: "the granted callback arrives again", Do: s.grantedAgain, Doc: "Signed afresh."},
		{Phrase: "Inbank {cancels the contract|lets the session expire}", Do: s.end, Doc: "An expiry sends no callback."},
		{Phrase: "the shop acts on that second callback", Do: s.actsOnSecond, Doc: "The order becomes paid. If not, another shows whether a completed callback counts when it is the first."},
		{Phrase: "the device's identifiers were sent before the approval", Do: s.identifiedFirst, Doc: "All that the asset list asks for."},
		{Phrase: "the shop has sent exactly one approval", Do: s.approvedOnce, Doc: "After a control order has gone through."},
		{Phrase: "the shop has read the completed session, and a rental's contract", Do: s.readBack, Doc: "Since the activation."},
	}
}

func (s steps) product(ctx context.Context, what string) error {
	return s.Each(ctx, func(_ context.Context, o *driver.Order) error {
		if what == "is a rental" && !isRental(o) {
			return driver.Skip("the shop sells %v, which is no rental", o.Details["product"])
		}
		if !needsApproval(o) {
			return driver.Skip("the shop sells %v, which needs no approval", o.Details["product"])
		}
		return nil
	})
}

func (s steps) overAPI(context.Context) error {
	if s.Can.Approval == shop.ApprovalPortal {
		return driver.Skip("the shop approves in the Partner Portal")
	}
	return nil
}

func (s steps) sign(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		if err := s.Hold(ctx, o, holdActivation); err != nil {
			return err
		}
		return s.Provider.Checkout(ctx, s.World, o, model.OutcomeAccept)
	})
}

func (s steps) approve(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error { return approve(ctx, s.World, o) })
}

// tryApproval leaves the verdict to the next step whenever the shop made a start.
func (s steps) tryApproval(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		err := askToApprove(ctx, s.World, o)
		if err == nil {
			_, err = s.AwaitPayment(ctx, o, notApproved, func(p model.PaymentDetail) bool { return len(calls(p, roleApprove)) > 0 })
		}
		if driver.KindOf(err) != driver.KindStuck {
			return err
		}
		payment, readErr := s.Sandbox.Payment(ctx, o.Payment)
		if readErr != nil || len(calls(payment, roleIdentifiers, roleApprove)) > 0 {
			return readErr
		}
		return errors.New(err.Error())
	})
}

// upsetApproval ends by giving the shop each cue on which it might try again.
func (s steps) upsetApproval(ctx context.Context) error {
	once := model.Rule{Kind: model.RuleFault, Target: roleApprove, Fault: model.Fault{Status: http.StatusInternalServerError}, Times: 1}
	err := s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		if _, err := s.AddRule(ctx, o, once); err != nil {
			return err
		}
		return s.Provider.Checkout(ctx, s.World, o, model.OutcomeAccept)
	})
	if err == nil {
		err = s.tryApproval(ctx)
	}
	if err != nil {
		return err
	}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		err := s.Retry(ctx, o)
		if err == nil && s.Can.Can(shop.ActionReconcile) {
			_, err = s.Shop.Act(ctx, &o.Session, shop.ActionReconcile, nil)
		}
		return err
	})
}

func (s steps) grantedAgain(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		if _, err := s.AwaitCallbacks(ctx, o); err != nil {
			return err
		}
		return s.Announce(ctx, o, "the granted callback again", model.MessageSpec{State: stateGranted})
	})
}

// actsOnSecond tells a shop that drops a session's second callback from one that
// acts on no callback at all.
func (s steps) actsOnSecond(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		err := s.AwaitPaid(ctx, o)
		if driver.KindOf(err) != driver.KindStuck {
			return err
		}
		if s.payByOneCallback(ctx) != nil {
			return fmt.Errorf("%w: %w", driver.ErrBlocked, err)
		}
		return fmt.Errorf("%w; another order, whose only callback was completed, did get paid", err)
	})
}

func (s steps) payByOneCallback(ctx context.Context) error {
	o := s.NewOrder()
	o.Quick = true
	for _, do := range []func() error{
		func() error { return s.Place(ctx, o) },
		func() error { return s.Hold(ctx, o, model.TargetCallbacks) },
		func() error { return s.Provider.Checkout(ctx, s.World, o, model.OutcomeAccept) },
		func() error { return approveInPortal(ctx, s.World, o) },
		func() error { return awaitCompleted(ctx, s.World, o) },
		func() error { return s.Announce(ctx, o, "the only callback of another order", model.MessageSpec{}) },
	} {
		if err := do(); err != nil {
			return err
		}
	}
	return s.AwaitPaid(ctx, o)
}

func (s steps) end(ctx context.Context, how string) error {
	action := "expire"
	if how == "cancels the contract" {
		action = "cancel"
	}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error { return s.Act(ctx, o, action, nil) })
}

func (s steps) identifiedFirst(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		payment, err := s.Sandbox.Payment(ctx, o.Payment)
		if err != nil {
			return err
		}
		// Up to the first approval; one call for each identifier is fine.
		var seen []string
		for _, call := range calls(payment, roleIdentifiers, roleApprove) {
			name := call.Role
			if !accepted(call) && call.Exchange != nil {
				if call.Assumption != "" {
					return errors.New("Inbank refused " + call.Operation + " with " + httpclient.Answer(*call.Exchange) + ", but that rests on a sandbox choice: " + call.Assumption)
				}
				name += ", refused with " + httpclient.Answer(*call.Exchange)
			}
			if seen = append(seen, name); call.Role == roleApprove {
				break
			}
		}
		if want := []string{roleIdentifiers, roleApprove}; !slices.Equal(want, slices.Compact(slices.Clone(seen))) {
			return driver.Mismatch(want, seen, "the shop did not send all the device's identifiers and then the approval")
		}
		return nil
	})
}

func (s steps) approvedOnce(ctx context.Context) error {
	type sent struct{ Approvals int }
	return s.Never(ctx, func(ctx context.Context, o *driver.Order) error {
		payment, err := s.Sandbox.Payment(ctx, o.Payment)
		if n := len(calls(payment, roleApprove)); err == nil && n != 1 {
			return driver.Mismatch(sent{1}, sent{n}, "the shop sent %d approvals for one contract", n)
		}
		return err
	})
}

// readBack asks for a contract read only where the guide does: Pay next month
// even forbids it.
func (s steps) readBack(ctx context.Context) error {
	type reads struct{ Session, Contract bool }
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		payment, err := s.Sandbox.Payment(ctx, o.Payment)
		if err != nil {
			return err
		}
		completed := slices.IndexFunc(payment.Timeline, func(e model.Event) bool { return e.To == stateCompleted })
		payment.Timeline = payment.Timeline[completed+1:]
		want := reads{Session: true, Contract: isRental(o)}
		got := reads{
			Session:  len(calls(payment, model.RoleStatus)) > 0,
			Contract: isRental(o) && len(calls(payment, roleContract, roleAssets)) > 0,
		}
		if got != want {
			return driver.Mismatch(want, got, "the shop fulfilled order %s without asking Inbank all that the guide lists", o.ID)
		}
		return nil
	})
}
