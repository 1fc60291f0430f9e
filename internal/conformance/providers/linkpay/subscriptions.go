package linkpay

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
)

const (
	eventActivated = "subscription_activated"
	stateUnsettled = "unsettled"
	maxCharges     = 24
)

// placeSubscription orders at the plan's price, since a shop may hold each
// charge to the order's total. Only the shop's link tells which plan that is, so
// a wrong first guess costs another order.
func (s *steps) placeSubscription(ctx context.Context, o *driver.Order) error {
	account, err := settingsOf(s.Stage)
	if err != nil {
		return err
	}
	if o.Kind = driver.KindSubscription; len(account.Plans) > 0 {
		o.Purchase.Amount = int64(account.Plans[slices.Min(slices.Collect(maps.Keys(account.Plans)))].Price)
	}
	if err := s.Place(ctx, o); err != nil {
		return err
	}
	plan, known := account.Plans[linkOf(o).Plans[0]]
	if !known || int64(plan.Price) == o.Purchase.Amount {
		return nil
	}
	again := s.NewOrder()
	o.Purchase, o.Session.Values = again.Purchase, nil
	o.Kind, o.Purchase.Amount = driver.KindSubscription, int64(plan.Price)
	return s.Place(ctx, o)
}

func (s *steps) orderSubscription(ctx context.Context) error {
	o := s.NewOrder()
	s.Orders, s.Control = append(s.Orders, o), s.controlSubscription
	return s.placeSubscription(ctx, o)
}

// controlSubscription is the control order of these scenarios, since a shop may
// have another handler and another queue for subscriptions.
func (s *steps) controlSubscription(ctx context.Context, o *driver.Order) (time.Duration, error) {
	if err := s.placeSubscription(ctx, o); err != nil {
		return 0, err
	}
	if err := s.PayMuted(ctx, o); err != nil {
		return 0, err
	}
	started := time.Now()
	if err := s.announceSignUp(ctx, o, ""); err != nil {
		return 0, err
	}
	err := s.awaitAccess(ctx, o, true)
	return time.Since(started), err
}

// announceSignUp sends what LinkPay sends after a sign-up, signed afresh.
func (s *steps) announceSignUp(ctx context.Context, o *driver.Order, suffix string) error {
	charges, err := s.charges(ctx, o)
	if err == nil && charges > 0 {
		err = s.Announce(ctx, o, "charge"+suffix, model.MessageSpec{State: stateSettled})
	}
	if err != nil {
		return err
	}
	return s.Announce(ctx, o, "activation"+suffix, model.MessageSpec{State: eventActivated})
}

func (s *steps) subscriber(ctx context.Context) error {
	if err := s.orderSubscription(ctx); err != nil {
		return err
	}
	o := s.Orders[len(s.Orders)-1]
	o.Quick = true
	if err := s.Pay(ctx, o); err != nil {
		return err
	}
	if _, err := s.AwaitCallbacks(ctx, o); err != nil {
		return err
	}
	return s.awaitAccess(ctx, o, true)
}

// charges counts the successful ones, of which a free trial has none.
func (s *steps) charges(ctx context.Context, o *driver.Order) (int64, error) {
	subscription, err := s.Sandbox.Payment(ctx, o.Payment)
	count, _ := subscription.Details["charges"].(float64)
	return int64(count), err
}

// charge makes the next charge now, and gives the subscription's state once the
// shop has answered.
func (s *steps) charge(ctx context.Context, o *driver.Order, outcome string) (string, error) {
	if err := s.Act(ctx, o, "charge", map[string]string{"outcome": outcome}); err != nil {
		return "", err
	}
	subscription, err := s.AwaitCallbacks(ctx, o)
	return subscription.State, err
}

// nextSecond gives the next event a time of its own. Times are in whole seconds,
// and a shop may rightly ignore an event that is no newer than the last.
func (s *steps) nextSecond(ctx context.Context, o *driver.Order) error {
	subscription, err := s.Sandbox.Payment(ctx, o.Payment)
	if err != nil {
		return err
	}
	clock, err := s.Sandbox.Clock(ctx, s.Account.Name)
	if err != nil {
		return err
	}
	select {
	case <-time.After(subscription.UpdatedAt.Truncate(time.Second).Add(time.Second).Sub(clock.Now)):
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// change is charge where the subscription's state depends on it.
func (s *steps) change(ctx context.Context, o *driver.Order, outcome string) (string, error) {
	if err := s.nextSecond(ctx, o); err != nil {
		return "", err
	}
	return s.charge(ctx, o, outcome)
}

func (s *steps) renew(ctx context.Context, total int) error {
	if total > maxCharges {
		return fmt.Errorf("a scenario can have up to %d charges, not %d", maxCharges, total)
	}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		if err := s.announceSignUp(ctx, o, " again"); err != nil {
			return err
		}
		made, err := s.charges(ctx, o)
		for ; err == nil && made < int64(total); made++ {
			if _, err = s.charge(ctx, o, model.OutcomeAccept); err == nil {
				err = s.Announce(ctx, o, fmt.Sprintf("charge %d again", made+1), model.MessageSpec{State: stateSettled})
			}
		}
		return err
	})
}

func (s *steps) failRenewal(ctx context.Context) error {
	err := s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		state, err := s.change(ctx, o, model.OutcomeDecline)
		if err == nil && state != stateUnsettled {
			return driver.Skip("the account has no linkpay.chargeRetries, so a failed charge ends the subscription")
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.Settle(ctx)
}

func (s *steps) retryCharge(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		_, err := s.change(ctx, o, model.OutcomeAccept)
		return err
	})
}

func (s *steps) cancel(ctx context.Context, how string) error {
	action := map[string]string{"by the customer": "unsubscribe", "by the merchant": "cancel"}[how]
	if action == "" {
		return s.Each(ctx, s.exhaust)
	}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		if err := s.nextSecond(ctx, o); err != nil {
			return err
		}
		return s.Act(ctx, o, action, nil)
	})
}

// exhaust fails a charge and all its retries. Only the first and the last have an event.
func (s *steps) exhaust(ctx context.Context, o *driver.Order) error {
	state, err := s.change(ctx, o, model.OutcomeDecline)
	if err == nil {
		err = s.nextSecond(ctx, o)
	}
	for err == nil && state == stateUnsettled {
		state, err = s.charge(ctx, o, model.OutcomeDecline)
	}
	return err
}
