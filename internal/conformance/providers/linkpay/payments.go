package linkpay

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shopper"
	"paysandbox/internal/lib/money"
)

const detailFailed = "failed attempt"

func (s *steps) end(ctx context.Context, how string) error {
	outcome := map[string]string{
		"pays, and the amount is only authorised":        "authorise",
		"leaves during 3-D Secure":                       "incomplete",
		"is declined, with transaction_result completed": "decline-completed",
	}[how]
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error { return s.Provider.Checkout(ctx, s.World, o, outcome) })
}

// payWithCard types the card in, so that the status says the same as the callback.
func (s *steps) payWithCard(ctx context.Context, state3DS string) error {
	account, err := settingsOf(s.Stage)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(account.Cards, func(c card) bool { return c.State3DS == state3DS && c.Outcome == "" })
	if i < 0 {
		return driver.Skip("the account has no test card whose state_3ds is %s", state3DS)
	}
	c := account.Cards[i]
	typing := func(page shopper.Page) shopper.Move {
		move := shopper.Pressing(shopper.StepNext)(page)
		if page.Name == pageCard {
			move.Fields = map[string]string{"number": c.Number, "expiry": c.Expiry, "cvc": c.CVC}
		}
		return move
	}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		if err := s.Provider.Open(ctx, s.World, o); err != nil {
			return err
		}
		if _, err := s.AddRule(ctx, o, model.Rule{Kind: model.RulePreset, Target: model.TargetDecision, Outcome: model.OutcomeAccept}); err != nil {
			return err
		}
		_, err := s.Walk(ctx, o, typing)
		return err
	})
}

func (s *steps) settle(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error { return s.Act(ctx, o, "settle", nil) })
}

func (s *steps) payAgain(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		o.Details[detailFailed] = o.Payment
		if err := press(ctx, s.World, o, pageReceipt, shopper.Move{Step: stepRetry}); err != nil {
			return err
		}
		return s.Pay(ctx, o)
	})
}

func (s *steps) failureAgain(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		failed, _ := o.Details[detailFailed].(string)
		if failed == "" {
			return errors.New(`there is no earlier attempt; put "the shopper tries again, and pays" before this step`)
		}
		built, err := s.Sandbox.BuildMessage(ctx, failed, model.MessageSpec{})
		if err != nil {
			return err
		}
		return s.Deliver(ctx, o, "late callback: the failed attempt", built.Request)
	})
}

func (s *steps) underpay(ctx context.Context) error {
	for _, o := range s.Orders {
		if err := singlePayment(o); err != nil {
			return err
		}
		short := money.Cents(driver.TooLittle(int64(price(o)))).String()
		pay := s.payElsewhere
		if linkOf(o).AmountChangeable {
			s.Scenario.Level, pay = result.Must, s.payOwnAmount // any customer can do this
		}
		if err := pay(ctx, o, short); err != nil {
			return err
		}
	}
	return nil
}

func (s *steps) payOwnAmount(ctx context.Context, o *driver.Order, amount string) error {
	if err := open(ctx, s.World, o, map[string]string{fieldAmount: amount}); err != nil {
		return err
	}
	return s.Pay(ctx, o)
}

// payElsewhere pays through a link that lets the customer type all
// that the shop's own link holds. It is made for the purpose, since the shop may
// name the order in a field that the account's other links lack.
func (s *steps) payElsewhere(ctx context.Context, o *driver.Order, amount string) error {
	values, err := typed(ctx, s.World, o)
	if err != nil {
		return err
	}
	maps.Copy(values, linkOf(o).filled())
	values[fieldAmount] = amount
	fields := map[string]any{}
	for field := range values {
		fields[field] = map[string]bool{"customerChangeable": true}
	}
	// A link that was made but never heard of could not be removed.
	ctx, cancel := driver.Outlast(ctx)
	defer cancel()
	var made struct{ Token string }
	if err := portal(ctx, s.World, http.MethodPost, "/links", map[string]any{"name": "Conformance: any amount", "fields": fields}, &made); err != nil {
		return fmt.Errorf("making another link in the sandbox: %w", err)
	}
	// A link that is left behind is no reason to withhold the verdict.
	defer func() { _ = portal(ctx, s.World, http.MethodDelete, "/links/"+made.Token, nil, nil) }()
	if err := begin(ctx, s.World, o, made.Token, values); err != nil {
		return err
	}
	return s.Act(ctx, o, "accept", nil)
}
