package steps

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
)

const maxOrders = 100

func (s *shared) add() *driver.Order {
	o := s.NewOrder()
	s.Orders = append(s.Orders, o)
	return o
}

func (s *shared) anOrder(ctx context.Context) error { return s.Place(ctx, s.add()) }

func (s *shared) orders(ctx context.Context, n int) error {
	if n < 1 || n > maxOrders {
		return fmt.Errorf("a scenario can have 1 to %d orders, not %d", maxOrders, n)
	}
	for range n {
		s.add().Quick = true
	}
	return s.Each(ctx, s.Place)
}

func (s *shared) orderOf(ctx context.Context, amount string) error {
	euros, err := decimal.NewFromString(amount)
	if err != nil {
		return err
	}
	o := s.add()
	o.Purchase.Amount = euros.Shift(2).IntPart()
	return s.PlaceUnusual(ctx, o)
}

func (s *shared) awkwardOrder(ctx context.Context, text string) error {
	o := s.add()
	o.Reference += text + "1"
	o.LastName += text + "Tamm"
	return s.PlaceUnusual(ctx, o)
}

func (s *shared) otherOrder(ctx context.Context) error {
	s.other = s.NewOrder()
	s.other.Quick = true
	if err := s.Place(ctx, s.other); err != nil {
		return err
	}
	return s.PayMuted(ctx, s.other)
}

func (s *shared) tryOrder(ctx context.Context) error { return s.Start(ctx, s.add()) }

// anyPurchase makes sure that there are calls to judge when the scenario runs alone.
func (s *shared) anyPurchase(ctx context.Context) error {
	if requests, _, err := s.Requests(ctx); err != nil || len(requests) > 0 {
		return err
	}
	if o := s.add(); s.Place(ctx, o) == nil && s.Pay(ctx, o) == nil {
		// However far this gets, it is the calls that are judged.
		_ = s.AwaitPaid(ctx, o)
	}
	return context.Cause(ctx)
}

func (s *shared) checkout(ctx context.Context, verb string) error {
	if verb == "pays" {
		return s.Each(ctx, s.Pay)
	}
	outcome := map[string]string{"is declined": model.OutcomeDecline, "cancels": driver.OutcomeCancel}[verb]
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error { return s.Provider.Checkout(ctx, s.World, o, outcome) })
}

func (s *shared) payMuted(ctx context.Context) error { return s.Each(ctx, s.PayMuted) }

func (s *shared) payAndReturn(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		if err := s.Provider.Checkout(ctx, s.World, o, model.OutcomeAccept); err != nil {
			return err
		}
		if err := s.goBack(ctx, o); err != nil {
			return err
		}
		return s.Provider.Conclude(ctx, s.World, o)
	})
}

func (s *shared) finishHeld(ctx context.Context, verb string) error {
	outcome := map[string]string{"finishes": model.OutcomeAccept, "is declined": model.OutcomeDecline}[verb]
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		if err := s.Provider.Open(ctx, s.World, o); err != nil {
			return err
		}
		if err := s.Hold(ctx, o, model.TargetCallbacks); err != nil {
			return err
		}
		return s.Provider.Checkout(ctx, s.World, o, outcome)
	})
}
