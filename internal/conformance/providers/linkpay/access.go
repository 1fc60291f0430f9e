package linkpay

import (
	"cmp"
	"context"
	"fmt"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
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

func (s *scenario) awaitAccess(ctx context.Context, o *driver.Order, want bool) error {
	reported := false
	err := s.AwaitOrder(ctx, o, func(state shop.State) string {
		reported = state.Access != nil
		if hasAccess(state) == want {
			return ""
		}
		return fmt.Sprintf("the customer of order %s still has %s", o.ID, accessWords(!want))
	})
	if result.KindOf(err) == result.KindStuck && !reported {
		return fmt.Errorf(`the read hook gives no "access" for order %s, so the subscription cannot be judged; report it as true or false`, o.ID)
	}
	return err
}

func (s *scenario) accessChanges(ctx context.Context, verb string) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error { return s.awaitAccess(ctx, o, verb == "gets") })
}

// accessInTheEnd lets the shop finish first, since access may come and go while
// a queue is worked through.
func (s *scenario) accessInTheEnd(ctx context.Context, verb string) error {
	want := verb == "has"
	waitErr := s.AwaitIdle(ctx)
	err := s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		state, err := s.Read(ctx, o)
		// Access that should not be there is a finding even if the canary order failed.
		if got := hasAccess(state); err == nil && got != want && (got || waitErr == nil) {
			return result.Mismatch(membership{want}, membership{got}, "the customer of order %s ended up with %s", o.ID, accessWords(got))
		}
		return err
	})
	return cmp.Or(err, waitErr)
}

// tally is what a diff shows of a subscription's charges.
type tally struct{ Fulfilments int64 }

func uncounted() error {
	return result.NeedFulfilments.Unchecked("the shop does not report fulfilments, so its charges cannot be counted")
}

func (s *scenario) noneExtra(ctx context.Context) error {
	return s.NeverOrder(ctx, func(o *driver.Order, state shop.State) error {
		charges, err := s.charges(ctx, o)
		switch {
		case err != nil:
			return err
		case state.Fulfilments == nil:
			return uncounted()
		case *state.Fulfilments > charges:
			return result.Mismatch(tally{charges}, tally{*state.Fulfilments},
				"order %s was fulfilled %d times for %d successful charges", o.ID, *state.Fulfilments, charges)
		}
		return nil
	})
}

func (s *scenario) allFulfilled(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		charges, err := s.charges(ctx, o)
		if err != nil {
			return err
		}
		counted := true
		err = s.AwaitOrder(ctx, o, func(state shop.State) string {
			counted = state.Fulfilments != nil
			if !counted || *state.Fulfilments >= charges {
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
