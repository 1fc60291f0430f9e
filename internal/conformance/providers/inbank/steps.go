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
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/steps"
)

type scenario struct{ *steps.Scenario }

// Steps implements steps.Vocabulary.
func (Provider) Steps(shared *steps.Scenario) []steps.Step {
	s := scenario{shared}
	return []steps.Step{
		steps.Check("the product {needs the shop's approval|is a rental}", s.product, "Otherwise the scenario is skipped."),
		steps.Check("the shop approves over the API", s.overAPI,
			"Skips the scenario for a shop that uses the Partner Portal."),
		steps.Act("the shopper signs, and Inbank is slow to activate", s.Doing(Sign{}),
			"The session is granted, and stays so even when approved."),
		steps.ActOnShop("the shopper signs, and Inbank answers the first approval with 500", s.failFirstApproval,
			"Then a refused callback is retried, and the reconcile hook called if there is one; tag the scenario @alone."),
		steps.Act("the contract is approved", s.Doing(Approve{}),
			"By the shop itself, through its approve hook, or in the Partner Portal."),
		steps.Act("the shop sets about approving the contract", s.tryApproval,
			"Waits for its approval call, accepted or not."),
		steps.Act("the granted callback arrives again", s.grantedAgain, "Signed afresh."),
		steps.Act("Inbank {cancels the contract|lets the session expire}", s.end, "An expiry sends a callback only after a positive decision."),
		steps.Check("the shop acts on that second callback", s.actsOnSecond,
			"The order becomes paid. If not, another shows whether a completed callback counts when it is the first."),
		steps.Check("the device's identifiers were sent before the approval", s.identifiedFirst,
			"All that the asset list asks for."),
		steps.Check("the shop has sent exactly one approval", s.approvedOnce, "After a control order has gone through."),
		steps.Check("the shop has read the completed session, and a rental's contract", s.readBack,
			"Since the activation."),
	}
}

func (s scenario) product(ctx context.Context, what string) error {
	return s.Each(ctx, func(_ context.Context, o *driver.Order) error {
		if what == "is a rental" && !isRental(o) {
			return result.Skip("the shop sells %v, which is no rental", o.Details["product"])
		}
		if !needsApproval(o) {
			return result.Skip("the shop sells %v, which needs no approval", o.Details["product"])
		}
		return nil
	})
}

func (s scenario) overAPI(context.Context) error {
	if s.Env.Offers.Approval == shop.ApprovalPortal {
		return result.Skip("the shop approves in the Partner Portal")
	}
	return nil
}

// tryApproval gives no verdict of its own. If the shop has made any of the calls, the next step judges them.
func (s scenario) tryApproval(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		err := askToApprove(ctx, s.Driver, o)
		if err == nil {
			_, err = s.AwaitPayment(ctx, o, notApproved, func(p model.PaymentDetail) bool { return len(calls(p, roleApprove)) > 0 })
		}
		if result.KindOf(err) != result.KindStuck {
			return err
		}
		payment, readErr := s.PaymentOf(ctx, o)
		if readErr != nil || len(calls(payment, roleIdentifiers, roleApprove)) > 0 {
			return readErr
		}
		return errors.New(err.Error())
	})
}

// failFirstApproval ends by giving the shop each cue on which it might try again.
func (s scenario) failFirstApproval(ctx context.Context) error {
	fault := driver.FailNext{Target: roleApprove, Fault: model.Fault{Status: http.StatusInternalServerError}}
	if err := s.DoEach(ctx, fault, driver.Checkout{Outcome: model.OutcomeAccept}); err != nil {
		return err
	}
	if err := s.tryApproval(ctx); err != nil {
		return err
	}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		err := s.Do(ctx, o, driver.RetryCallbacks{})
		if err == nil && s.Env.Offers.Can(shop.ActionReconcile) {
			_, err = s.Env.Shop.Act(ctx, &o.Session, shop.ActionReconcile, nil)
		}
		return err
	})
}

func (s scenario) grantedAgain(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		if _, err := s.AwaitCallbacks(ctx, o); err != nil {
			return err
		}
		return s.Do(ctx, o, driver.SendCallback{Label: "the granted callback again", Spec: model.MessageSpec{State: stateGranted}})
	})
}

// actsOnSecond tells a shop that drops a session's second callback from one that
// acts on no callback at all.
func (s scenario) actsOnSecond(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		err := s.Do(ctx, o, driver.AwaitPaid{})
		if result.KindOf(err) != result.KindStuck {
			return err
		}
		if s.payByOneCallback(ctx) != nil {
			return fmt.Errorf("%w: %w", driver.ErrBlocked, err)
		}
		return fmt.Errorf("%w; another order, whose only callback was completed, did get paid", err)
	})
}

func (s scenario) payByOneCallback(ctx context.Context) error {
	o := s.NewQuickOrder()
	holdCallbacks := driver.Hold{Target: model.TargetCallbacks}
	if err := s.Do(ctx, o, driver.Place{}, holdCallbacks, driver.Checkout{Outcome: model.OutcomeAccept}); err != nil {
		return err
	}
	if err := approveInPortal(ctx, s.Driver, o); err != nil {
		return err
	}
	if err := awaitCompleted(ctx, s.Driver, o); err != nil {
		return err
	}
	return s.Do(ctx, o, driver.SendCallback{Label: "the only callback of another order"}, driver.AwaitPaid{})
}

func (s scenario) end(ctx context.Context, how string) error {
	action := "expire"
	if how == "cancels the contract" {
		action = "cancel"
	}
	return s.DoEach(ctx, driver.SandboxAction{Name: action})
}

func (s scenario) identifiedFirst(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		payment, err := s.PaymentOf(ctx, o)
		if err != nil {
			return err
		}
		// Only the calls up to the first approval count. A shop may send each identifier in a call of its own.
		var seen []string
		for _, call := range calls(payment, roleIdentifiers, roleApprove) {
			name := call.Role
			if !accepted(call) && call.Exchange != nil {
				if call.Assumption != "" {
					return fmt.Errorf("%s refused %s with %s, but that rests on a sandbox choice: %s",
						s.Env.Profile.Title, call.Operation, httpclient.Answer(*call.Exchange), call.Assumption)
				}
				name += ", refused with " + httpclient.Answer(*call.Exchange)
			}
			seen = append(seen, name)
			if call.Role == roleApprove {
				break
			}
		}
		if want := []string{roleIdentifiers, roleApprove}; !slices.Equal(want, slices.Compact(slices.Clone(seen))) {
			return result.Mismatch(want, seen, "the shop did not send all the device's identifiers and then the approval")
		}
		return nil
	})
}

func (s scenario) approvedOnce(ctx context.Context) error {
	type sent struct{ Approvals int }
	return s.Never(ctx, func(ctx context.Context, o *driver.Order) error {
		payment, err := s.PaymentOf(ctx, o)
		if n := len(calls(payment, roleApprove)); err == nil && n != 1 {
			return result.Mismatch(sent{1}, sent{n}, "the shop sent %d approvals for one contract", n)
		}
		return err
	})
}

// readBack asks for a contract read only where the guide does: Pay next month
// even forbids it.
func (s scenario) readBack(ctx context.Context) error {
	type reads struct{ Session, Contract bool }
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		payment, err := s.PaymentOf(ctx, o)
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
			return result.Mismatch(want, got, "the shop fulfilled order %s without asking Inbank all that the guide lists", o.ID)
		}
		return nil
	})
}
