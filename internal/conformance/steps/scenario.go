// Package steps is the Gherkin vocabulary. It turns the phrases that work for
// every provider into the driver's actions, and checks what came of them.
package steps

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

// More orders at once would only queue up in a small shop.
const ordersAtOnce = 4

// Scenario is what the steps of one scenario share.
type Scenario struct {
	*driver.Driver
	// Orders are what "the order" means in a step. A race has several.
	Orders []*driver.Order
	// Other is somebody else's order.
	Other *driver.Order
	// Level is the scenario's. A step may raise it, if it finds that more is at stake.
	Level result.Level
	// OnceOnly is set if the scenario says nothing without a count of fulfilments.
	OnceOnly bool
	// Idle is set once the shop has had the time to act on every message. The
	// runner clears it before each step that may send another.
	Idle bool

	// Tried counts the steps of its sweeps.
	Tried result.Tried
	// LogLines are lines of the shop's logs that are a finding in themselves.
	LogLines []string

	provisos []func() error
}

// Provided makes a pass depend on a check at the scenario's end. The check gives a
// Skip if what the scenario is about never reached the shop. A fault still counts.
func (s *Scenario) Provided(check func() error) { s.provisos = append(s.provisos, check) }

// CheckProvisos gives the first error of the checks that Provided was given.
func (s *Scenario) CheckProvisos() error {
	for _, check := range s.provisos {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

// AddOrder makes a new order, which becomes part of "the order".
func (s *Scenario) AddOrder() *driver.Order {
	o := s.NewOrder()
	s.Orders = append(s.Orders, o)
	return o
}

// Each runs do for every order, a few at a time, and gives the first error.
func (s *Scenario) Each(ctx context.Context, do func(context.Context, *driver.Order) error) error {
	if len(s.Orders) == 0 {
		return fmt.Errorf("there is no order yet; start the scenario with %q", "Given an order")
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(ordersAtOnce)
	errs := make([]error, len(s.Orders))
	for i, o := range s.Orders {
		group.Go(func() error {
			errs[i] = do(ctx, o)
			return errs[i]
		})
	}
	err := group.Wait()
	if err != nil {
		s.Blame(s.Orders[slices.Index(errs, err)], err)
	}
	return err
}

// DoEach runs actions on every order.
func (s *Scenario) DoEach(ctx context.Context, actions ...driver.Action) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error { return s.Do(ctx, o, actions...) })
}

// Doing gives the function of a step that only runs actions on every order.
func (s *Scenario) Doing(actions ...driver.Action) func(context.Context) error {
	return func(ctx context.Context) error { return s.DoEach(ctx, actions...) }
}

// AwaitIdle waits until the shop has had the time to act on every message,
// unless an earlier step has just done so.
func (s *Scenario) AwaitIdle(ctx context.Context) error {
	if s.Idle {
		return nil
	}
	err := s.WaitUntilIdle(ctx, s.Orders...)
	s.Idle = err == nil
	return err
}

// Never proves that something does not happen. The check must hold for every
// order now, and again once the shop has had the time to act.
func (s *Scenario) Never(ctx context.Context, check func(context.Context, *driver.Order) error) error {
	if !s.Idle {
		if err := s.Each(ctx, check); err != nil {
			return err
		}
	}
	waitErr := s.AwaitIdle(ctx)
	// What the shop did wrong is a finding even if the canary order failed.
	return cmp.Or(s.Each(ctx, check), waitErr)
}

// NeverOrder is Never for a check of the shop's view of each order.
func (s *Scenario) NeverOrder(ctx context.Context, check func(*driver.Order, shop.State) error) error {
	return s.Never(ctx, func(ctx context.Context, o *driver.Order) error {
		state, err := s.Read(ctx, o)
		if err != nil {
			return err
		}
		return check(o, state)
	})
}
