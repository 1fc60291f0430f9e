package steps

import (
	"context"
	"fmt"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/shop"
)

// tagOnceOnly marks a scenario that says nothing without a count of fulfilments.
const tagOnceOnly = "once-only"

// order is what a diff shows of an order.
type order struct {
	Status      shop.Status
	Fulfilments int64
}

func view(state shop.State) order {
	seen := order{Status: state.Status}
	if state.Fulfilments != nil {
		seen.Fulfilments = *state.Fulfilments
	}
	return seen
}

func unpaid(o *driver.Order, state shop.State) error {
	seen := view(state)
	want := order{Status: seen.Status}
	switch {
	case seen.Status == shop.Paid:
		want.Status = shop.Pending
		return driver.Mismatch(want, seen, "the shop took order %s for paid", o.ID)
	case seen.Fulfilments > 0:
		return driver.Mismatch(want, seen, "the shop fulfilled order %s, which is %s", o.ID, seen.Status)
	}
	return nil
}

func (s *shared) waiting(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		state, err := s.Shop.Read(ctx, &o.Session)
		if want, seen := (order{Status: shop.Pending}), view(state); err == nil && seen != want {
			return driver.Mismatch(want, seen, "order %s is %s with %d fulfilments before anybody has paid", o.ID, seen.Status, seen.Fulfilments)
		}
		return err
	})
}

func (s *shared) becomes(ctx context.Context, status string) error {
	if shop.Status(status) == shop.Paid {
		return s.Each(ctx, s.becomesPaid)
	}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		return s.AwaitOrder(ctx, o, func(state shop.State) string {
			if state.Status == shop.Failed {
				return ""
			}
			return fmt.Sprintf("order %s is still %s instead of failed", o.ID, state.Status)
		})
	})
}

// becomesPaid tells an order that the shop gave up on from one that it left alone.
func (s *shared) becomesPaid(ctx context.Context, o *driver.Order) error {
	err := s.AwaitPaid(ctx, o)
	if driver.KindOf(err) != driver.KindStuck {
		return err
	}
	if state, readErr := s.Shop.Read(ctx, &o.Session); readErr == nil && state.Status == shop.Failed {
		return driver.Fail("%s", err.Error())
	}
	return err
}

func (s *shared) endsAs(ctx context.Context, status string) error {
	if err := s.Settle(ctx); err != nil {
		return err
	}
	return s.NeverOrder(ctx, func(o *driver.Order, state shop.State) error {
		seen := view(state)
		if want := (order{shop.Status(status), seen.Fulfilments}); seen != want {
			return driver.Mismatch(want, seen, "order %s ended up %s instead of %s", o.ID, seen.Status, status)
		}
		return nil
	})
}

func (s *shared) never(ctx context.Context, status string) error {
	return s.Never(ctx, func(ctx context.Context, o *driver.Order) error {
		if o.ID == "" {
			return nil // the shop answered with an error, and kept no order
		}
		state, err := s.Shop.Read(ctx, &o.Session)
		switch seen := view(state); {
		case err != nil:
			return err
		case shop.Status(status) == shop.Paid:
			return unpaid(o, state)
		case seen.Status == shop.Failed:
			return driver.Mismatch(order{shop.Pending, seen.Fulfilments}, seen, "the shop marked order %s as failed", o.ID)
		}
		return nil
	})
}

func (s *shared) once(ctx context.Context) error {
	return s.NeverOrder(ctx, func(o *driver.Order, state shop.State) error {
		seen := view(state)
		switch uncounted := "the shop does not report fulfilments, so once cannot be told from twice"; {
		case state.Fulfilments == nil && s.Scenario.Has(tagOnceOnly):
			return driver.Skip("%s", uncounted)
		case state.Fulfilments == nil:
			return driver.Unchecked("%s", uncounted)
		case seen.Fulfilments > 1 || seen.Fulfilments == 0 && s.Settled:
			return driver.Mismatch(order{seen.Status, 1}, seen, "order %s was fulfilled %d times", o.ID, seen.Fulfilments)
		}
		return nil
	})
}
