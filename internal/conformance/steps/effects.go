package steps

import (
	"context"
	"fmt"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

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
		return result.Mismatch(want, seen, "the shop took order %s for paid", o.ID)
	case seen.Fulfilments > 0:
		return result.Mismatch(want, seen, "the shop fulfilled order %s, which is %s", o.ID, seen.Status)
	}
	return nil
}

func (s *shared) waiting(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		state, err := s.Read(ctx, o)
		want, seen := order{Status: shop.Pending}, view(state)
		if err == nil && seen != want {
			return result.Mismatch(want, seen, "order %s is %s with %d fulfilments before anybody has paid", o.ID, seen.Status, seen.Fulfilments)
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

// becomesPaid gives Fail if the shop has failed the order, and Stuck if it has only left it alone.
func (s *shared) becomesPaid(ctx context.Context, o *driver.Order) error {
	err := s.Do(ctx, o, driver.AwaitPaid{})
	if result.KindOf(err) != result.KindStuck {
		return err
	}
	if state, readErr := s.Read(ctx, o); readErr == nil && state.Status == shop.Failed {
		return result.Fail("%s", err.Error())
	}
	return err
}

func (s *shared) endsAs(ctx context.Context, status string) error {
	if err := s.AwaitIdle(ctx); err != nil {
		return err
	}
	return s.NeverOrder(ctx, func(o *driver.Order, state shop.State) error {
		seen := view(state)
		want := order{shop.Status(status), seen.Fulfilments}
		if seen != want {
			return result.Mismatch(want, seen, "order %s ended up %s instead of %s", o.ID, seen.Status, status)
		}
		return nil
	})
}

func (s *shared) never(ctx context.Context, status string) error {
	err := s.Never(ctx, func(ctx context.Context, o *driver.Order) error {
		if o.ID == "" {
			return nil // the shop answered with an error, and kept no order
		}
		state, err := s.Read(ctx, o)
		seen := view(state)
		switch {
		case err != nil:
			return err
		case shop.Status(status) == shop.Paid:
			return unpaid(o, state)
		case seen.Status == shop.Failed:
			return result.Mismatch(order{shop.Pending, seen.Fulfilments}, seen, "the shop marked order %s as failed", o.ID)
		}
		return nil
	})
	if err != nil || shop.Status(status) != shop.Paid {
		return err
	}
	return s.eachWarningLater(ctx, s.CheckNoPaidEffects)
}

// Uncounted is the verdict of a step that needs a count of fulfilments, on a shop that gives none.
func (s *Scenario) Uncounted() error {
	const reason = "the shop does not report fulfilments, so once cannot be told from twice"
	if s.OnceOnly {
		return result.NeedFulfilments.Skip(reason)
	}
	return result.NeedFulfilments.Unchecked(reason)
}

func (s *shared) once(ctx context.Context) error {
	err := s.fulfilledOnce(ctx)
	isUncounted := result.NeedOf(err) == result.NeedFulfilments
	if err != nil && !isUncounted {
		return err
	}
	baseline, baselineErr := s.Baseline(ctx)
	if baselineErr != nil {
		return baselineErr
	}
	if isUncounted && len(baseline.OnPayment()) == 0 {
		return err
	}
	if err := s.AwaitIdle(ctx); err != nil {
		return err
	}
	if err := s.noRepeats(ctx, baseline); err != nil || !isUncounted {
		return err
	}
	return result.Note("the shop does not report fulfilments, so only its other effects were counted")
}

func (s *shared) fulfilledOnce(ctx context.Context) error {
	return s.NeverOrder(ctx, func(o *driver.Order, state shop.State) error {
		seen := view(state)
		switch {
		case state.Fulfilments == nil:
			return s.Uncounted()
		case seen.Fulfilments > 1 || seen.Fulfilments == 0 && s.Idle && !o.Crashed():
			return result.Mismatch(order{seen.Status, 1}, seen, "order %s was fulfilled %d times", o.ID, seen.Fulfilments)
		}
		return nil
	})
}
