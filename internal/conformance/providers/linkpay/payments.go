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
	"paysandbox/internal/conformance/steps"
	"paysandbox/internal/conformance/wait"
	"paysandbox/internal/lib/money"
)

const detailFailed = "failed attempt"

func (s *scenario) end(ctx context.Context, how string) error {
	outcome := map[string]string{
		"pays, and the amount is only authorised":        "authorise",
		"leaves during 3-D Secure":                       "incomplete",
		"is declined, with transaction_result completed": "decline-completed",
	}[how]
	return s.DoEach(ctx, driver.Checkout{Outcome: outcome})
}

// payWithCard types the card in, so that the status says the same as the callback.
func (s *scenario) payWithCard(ctx context.Context, state3DS string) error {
	account, err := settingsOf(s.Env)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(account.Cards, func(c card) bool { return c.State3DS == state3DS && c.Outcome == "" })
	if i < 0 {
		return result.Skip("the account has no test card whose state_3ds is %s", state3DS)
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
		if err := s.Env.Provider.Open(ctx, s.Driver, o); err != nil {
			return err
		}
		if err := s.Do(ctx, o, driver.Preset{Target: model.TargetDecision, Outcome: model.OutcomeAccept}); err != nil {
			return err
		}
		_, err := s.Walk(ctx, o, typing)
		return err
	})
}

// TryAgain has a declined shopper begin another attempt from the receipt.
type TryAgain struct{}

// Do implements driver.Action.
func (TryAgain) Do(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	o.Details[detailFailed] = o.Payment
	return press(ctx, d, o, pageReceipt, shopper.Move{Step: stepRetry})
}

// RepeatFailure delivers the callback of the attempt before the last TryAgain.
type RepeatFailure struct{}

// Do implements driver.Action.
func (RepeatFailure) Do(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	failed, _ := o.Details[detailFailed].(string)
	if failed == "" {
		return errors.New(`there is no earlier attempt; put "the shopper tries again, and pays" before this step`)
	}
	built, err := d.Env.Sandbox.BuildMessage(ctx, failed, model.MessageSpec{})
	if err != nil {
		return err
	}
	return d.SendWithRetries(ctx, o, "late callback: the failed attempt", built.Request)
}

func (s *scenario) underpay(ctx context.Context) error {
	for _, o := range s.Orders {
		if err := singlePayment(o); err != nil {
			return err
		}
		short := money.Cents(steps.TooLittle(int64(price(o)))).String()
		pay := s.payElsewhere
		if linkOf(o).AmountChangeable {
			s.Level = result.Must // any customer can do this
			pay = s.payOwnAmount
		}
		if err := pay(ctx, o, short); err != nil {
			return err
		}
	}
	return nil
}

func (s *scenario) payOwnAmount(ctx context.Context, o *driver.Order, amount string) error {
	if err := open(ctx, s.Driver, o, map[string]string{fieldAmount: amount}); err != nil {
		return err
	}
	return s.Do(ctx, o, driver.Pay{})
}

// payElsewhere pays through a link that lets the customer type all
// that the shop's own link holds. It is made for the purpose, since the shop may
// name the order in a field that the account's other links lack.
func (s *scenario) payElsewhere(ctx context.Context, o *driver.Order, amount string) error {
	values, err := typed(ctx, s.Driver, o)
	if err != nil {
		return err
	}
	maps.Copy(values, linkOf(o).filled())
	values[fieldAmount] = amount
	fields := map[string]any{}
	for field := range values {
		fields[field] = map[string]bool{"customerChangeable": true}
	}
	// An interrupt must not lose the answer, because removing the link needs its token.
	ctx, cancel := wait.CleanupContext(ctx)
	defer cancel()
	var made struct{ Token string }
	wanted := map[string]any{"name": "Conformance: any amount", "fields": fields}
	if err := portal(ctx, s.Driver, http.MethodPost, "/links", wanted, &made); err != nil {
		return fmt.Errorf("making another link in the sandbox: %w", err)
	}
	// A link that is left behind is no reason to withhold the verdict.
	defer func() { _ = portal(ctx, s.Driver, http.MethodDelete, "/links/"+made.Token, nil, nil) }()
	if err := begin(ctx, s.Driver, o, made.Token, values); err != nil {
		return err
	}
	return s.Do(ctx, o, driver.SandboxAction{Name: "accept"})
}

func (s *scenario) authorisedIsPaid(ctx context.Context) error {
	if s.Env.Has(driver.TraitSignature) {
		return s.DoEach(ctx, driver.AwaitPaid{})
	}
	// The shop must have seen authorised before the payment is settled.
	return s.AwaitIdle(ctx)
}
