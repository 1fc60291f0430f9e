package linkpay

import (
	"context"
	"fmt"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/shop"
)

// membership is what a diff shows of a subscription.
type membership struct{ Access bool }

// hasAccess allows for a shop that leaves a false out of its JSON.
func hasAccess(state shop.State) bool { return state.Access != nil && *state.Access }

func accessWords(access bool) string {
	if access {
		return "access"
	}
	return "no access"
}

func (s *steps) awaitAccess(ctx context.Context, o *driver.Order, want bool) error {
	reported := false
	err := s.AwaitOrder(ctx, o, func(state shop.State) string {
		if reported = state.Access != nil; hasAccess(state) == want {
			return ""
		}
		return fmt.Sprintf("the customer of order %s still has %s", o.ID, accessWords(!want))
	})
	if driver.KindOf(err) == driver.KindStuck && !reported {
		return fmt.Errorf(`the read hook gives no "access" for order %s, so the subscription cannot be judged; report it as true or false`, o.ID)
	}
	return err
}

func (s *steps) accessChanges(ctx context.Context, verb string) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error { return s.awaitAccess(ctx, o, verb == "gets") })
}

// accessInTheEnd lets the shop finish first, since access may come and go while
// a queue is worked through.
func (s *steps) accessInTheEnd(ctx context.Context, verb string) error {
	want := verb == "has"
	unsettled := s.Settle(ctx)
	err := s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		state, err := s.Shop.Read(ctx, &o.Session)
		// Access that should not be there is a finding even if the control fails.
		if got := hasAccess(state); err == nil && got != want && (got || unsettled == nil) {
			return driver.Mismatch(membership{want}, membership{got}, "the customer of order %s ended up with %s", o.ID, accessWords(got))
		}
		return err
	})
	if err != nil {
		return err
	}
	return unsettled
}

// tally is what a diff shows of a subscription's charges.
type tally struct{ Fulfilments int64 }

func uncounted() error {
	return driver.Unchecked("the shop does not report fulfilments, so its charges cannot be counted")
}

func (s *steps) noneExtra(ctx context.Context) error {
	return s.NeverOrder(ctx, func(o *driver.Order, state shop.State) error {
		charges, err := s.charges(ctx, o)
		switch {
		case err != nil:
			return err
		case state.Fulfilments == nil:
			return uncounted()
		case *state.Fulfilments > charges:
			return driver.Mismatch(tally{charges}, tally{*state.Fulfilments}, "order %s was fulfilled %d times for %d successful charges", o.ID, *state.Fulfilments, charges)
		}
		return nil
	})
}

func (s *steps) allFulfilled(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		charges, err := s.charges(ctx, o)
		if err != nil {
			return err
		}
		counted := true
		err = s.AwaitOrder(ctx, o, func(state shop.State) string {
			if counted = state.Fulfilments != nil; !counted || *state.Fulfilments >= charges {
				return ""
			}
			return fmt.Sprintf("order %s still has %d fulfilments for %d charges", o.ID, *state.Fulfilments, charges)
		})
		if err == nil && !counted {
			return uncounted()
		}
		return err
	})
}
