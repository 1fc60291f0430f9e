package linkpay

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/wait"
)

const (
	eventActivated = "subscription_activated"
	stateUnsettled = "unsettled"
	maxCharges     = 24
)

// PlaceSubscription orders at the plan's price, because a shop may compare each
// charge with the order's total. Only the shop's link tells which plan that is,
// so a wrong first guess costs another order.
type PlaceSubscription struct{}

// Do implements driver.Action.
func (PlaceSubscription) Do(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	account, err := settingsOf(d.Env)
	if err != nil {
		return err
	}
	o.Kind = driver.KindSubscription
	if len(account.Plans) > 0 {
		firstPlan := slices.Min(slices.Collect(maps.Keys(account.Plans)))
		o.Purchase.Amount = int64(account.Plans[firstPlan].Price)
	}
	if err := d.Do(ctx, o, driver.Place{}); err != nil {
		return err
	}
	plan, known := account.Plans[linkOf(o).Plans[0]]
	if !known || int64(plan.Price) == o.Purchase.Amount {
		return nil
	}
	o.Purchase = d.NewOrder().Purchase
	o.Kind = driver.KindSubscription
	o.Purchase.Amount = int64(plan.Price)
	return d.Do(ctx, o, driver.Place{})
}

// Charge makes the next charge now, and waits until the shop has answered its callbacks.
type Charge struct{ Outcome string }

// Do implements driver.Action.
func (a Charge) Do(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	if err := d.Do(ctx, o, driver.SandboxAction{Name: "charge", Params: map[string]string{"outcome": a.Outcome}}); err != nil {
		return err
	}
	_, err := d.AwaitCallbacks(ctx, o)
	return err
}

// NextSecond gives the next event a time of its own. Times are in whole seconds,
// and a shop may rightly ignore an event that is no newer than the last.
type NextSecond struct{}

// Do implements driver.Action.
func (NextSecond) Do(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	subscription, err := d.PaymentOf(ctx, o)
	if err != nil {
		return err
	}
	clock, err := d.Env.Sandbox.Clock(ctx, d.Env.Account.Name)
	if err != nil {
		return err
	}
	next := subscription.UpdatedAt.Truncate(time.Second).Add(time.Second)
	return wait.Pause(ctx, next.Sub(clock.Now))
}

func (s *scenario) orderSubscription(ctx context.Context) error {
	s.PayCanary = s.canarySubscription
	return s.Do(ctx, s.AddOrder(), PlaceSubscription{})
}

// canarySubscription is the canary order of these scenarios, because a shop may
// have another handler and another queue for subscriptions.
func (s *scenario) canarySubscription(ctx context.Context, o *driver.Order) (time.Duration, error) {
	if err := s.Do(ctx, o, PlaceSubscription{}, driver.Pay{HoldCallback: true}); err != nil {
		return 0, err
	}
	started := time.Now()
	if err := s.announceSignUp(ctx, o, ""); err != nil {
		return 0, err
	}
	err := s.awaitAccess(ctx, o, true)
	return time.Since(started), err
}

func announce(label, state string) driver.Action {
	return driver.SendCallback{Label: label, Spec: model.MessageSpec{State: state}}
}

// announceSignUp sends what LinkPay sends after a sign-up, signed afresh.
func (s *scenario) announceSignUp(ctx context.Context, o *driver.Order, suffix string) error {
	charges, err := s.charges(ctx, o)
	if err != nil {
		return err
	}
	activation := announce("activation"+suffix, eventActivated)
	if charges == 0 {
		return s.Do(ctx, o, activation)
	}
	return s.Do(ctx, o, announce("charge"+suffix, stateSettled), activation)
}

func (s *scenario) subscriber(ctx context.Context) error {
	if err := s.orderSubscription(ctx); err != nil {
		return err
	}
	o := s.Orders[len(s.Orders)-1]
	o.SkipPages = true
	if err := s.Do(ctx, o, driver.Pay{}); err != nil {
		return err
	}
	if _, err := s.AwaitCallbacks(ctx, o); err != nil {
		return err
	}
	return s.awaitAccess(ctx, o, true)
}

// charges counts the successful ones, of which a free trial has none.
func (s *scenario) charges(ctx context.Context, o *driver.Order) (int64, error) {
	subscription, err := s.PaymentOf(ctx, o)
	count, _ := subscription.Details["charges"].(float64)
	return int64(count), err
}

func (s *scenario) renew(ctx context.Context, total int) error {
	if total > maxCharges {
		return fmt.Errorf("a scenario can have up to %d charges, not %d", maxCharges, total)
	}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		if err := s.announceSignUp(ctx, o, " again"); err != nil {
			return err
		}
		made, err := s.charges(ctx, o)
		for n := made + 1; err == nil && n <= int64(total); n++ {
			err = s.Do(ctx, o, Charge{Outcome: model.OutcomeAccept}, announce(fmt.Sprintf("charge %d again", n), stateSettled))
		}
		return err
	})
}

// failCharge reports whether LinkPay will try the card again.
func (s *scenario) failCharge(ctx context.Context, o *driver.Order) (willRetry bool, err error) {
	if err := s.Do(ctx, o, Charge{Outcome: model.OutcomeDecline}); err != nil {
		return false, err
	}
	subscription, err := s.PaymentOf(ctx, o)
	return subscription.State == stateUnsettled, err
}

func (s *scenario) failRenewal(ctx context.Context) error {
	if err := s.DoEach(ctx, NextSecond{}); err != nil {
		return err
	}
	err := s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		willRetry, err := s.failCharge(ctx, o)
		if err == nil && !willRetry {
			return result.Skip("the account has no linkpay.chargeRetries, so a failed charge ends the subscription")
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.AwaitIdle(ctx)
}

func (s *scenario) cancel(ctx context.Context, how string) error {
	if err := s.DoEach(ctx, NextSecond{}); err != nil {
		return err
	}
	switch how {
	case "by the customer":
		return s.DoEach(ctx, driver.SandboxAction{Name: "unsubscribe"})
	case "by the merchant":
		return s.DoEach(ctx, driver.SandboxAction{Name: "cancel"})
	}
	return s.Each(ctx, s.failEveryCharge)
}

// failEveryCharge fails a charge and all its retries. Only the first and the last have an event.
func (s *scenario) failEveryCharge(ctx context.Context, o *driver.Order) error {
	willRetry, err := s.failCharge(ctx, o)
	if err == nil {
		err = s.Do(ctx, o, NextSecond{})
	}
	for err == nil && willRetry {
		willRetry, err = s.failCharge(ctx, o)
	}
	return err
}
