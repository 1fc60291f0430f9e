package steps

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
)

const maxOrders = 100

func (s *shared) anOrder(ctx context.Context) error { return s.Do(ctx, s.AddOrder(), driver.Place{}) }

func (s *shared) orders(ctx context.Context, n int) error {
	if n < 1 || n > maxOrders {
		return fmt.Errorf("a scenario can have 1 to %d orders, not %d", maxOrders, n)
	}
	for range n {
		s.AddOrder().SkipPages = true
	}
	return s.DoEach(ctx, driver.Place{})
}

func (s *shared) orderOf(ctx context.Context, amount string) error {
	euros, err := decimal.NewFromString(amount)
	if err != nil {
		return err
	}
	o := s.AddOrder()
	o.Purchase.Amount = euros.Shift(2).IntPart()
	s.namedAmount = true
	return s.Do(ctx, o, driver.Place{Unusual: true, MustBeValid: true})
}

func (s *shared) otherOrder(ctx context.Context) error {
	s.Other = s.NewQuickOrder()
	return s.Do(ctx, s.Other, driver.Place{}, driver.Pay{HoldCallback: true})
}

func (s *shared) tryOrder(ctx context.Context) error { return s.Do(ctx, s.AddOrder(), driver.Start{}) }

// anyPurchase makes sure that there are calls to judge when the scenario runs alone.
func (s *shared) anyPurchase(ctx context.Context) error {
	if audit, err := s.Env.Audit(ctx); err != nil || audit.Calls > 0 {
		return err
	}
	// However far this gets, it is the calls that are judged.
	_ = s.Do(ctx, s.AddOrder(), driver.Place{}, driver.Pay{}, driver.AwaitPaid{})
	return context.Cause(ctx)
}

func (s *shared) checkout(ctx context.Context, verb string) error {
	if verb == "pays" {
		return s.DoEach(ctx, driver.Pay{})
	}
	outcome := map[string]string{"is declined": model.OutcomeDecline, "cancels": driver.OutcomeCancel}[verb]
	return s.DoEach(ctx, driver.Checkout{Outcome: outcome})
}

func (s *shared) payAndReturn(ctx context.Context) error {
	return s.DoEach(ctx, driver.Checkout{Outcome: model.OutcomeAccept}, driver.Return{}, driver.FinishPayment{})
}

func (s *shared) finishHeld(ctx context.Context, verb string) error {
	outcome := map[string]string{"finishes": model.OutcomeAccept, "is declined": model.OutcomeDecline}[verb]
	return s.DoEach(ctx, driver.Hold{Target: model.TargetCallbacks}, driver.Checkout{Outcome: outcome})
}
