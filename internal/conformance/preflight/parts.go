package preflight

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/lib/money"
)

// plain drops what only a scenario's message needs in front.
func plain(err error) error {
	if err == nil {
		return nil
	}
	return errors.New(strings.TrimPrefix(err.Error(), driver.ErrNoOrder.Error()+": "))
}

func (p *purchase) start(ctx context.Context) (string, error) {
	if err := p.Do(ctx, p.order, driver.Start{}); err != nil {
		return "", plain(err)
	}
	if p.order.Refusal == "" && p.order.RedirectURL != "" {
		return "order " + p.order.ID, nil
	}
	calls, err := p.Requests(ctx)
	if err != nil {
		return "", err
	}
	if len(calls) == 0 && p.order.Status < http.StatusInternalServerError {
		return "", fmt.Errorf("it ended with %s and no redirectUrl, and the shop never called this sandbox; check the hook's route, fields and CSRF token, "+
			"where it takes redirectUrl from, and that the shop's %s host is %s", p.order.Answer, p.Env.Profile.Title, p.Env.Sandbox.BaseURL)
	}
	return "", result.Unchecked("the shop answered %s, and sends the shopper nowhere", p.order.Answer)
}

func (p *purchase) read(ctx context.Context) (string, error) {
	state, err := p.Read(ctx, p.order)
	switch {
	case err != nil:
		return "", err
	case state.Status != shop.Pending || state.Fulfilments != nil && *state.Fulfilments > 0:
		return "", fmt.Errorf("order %s reads as %s before anybody has paid; does the hook read the right order?", p.order.ID, describe(state))
	case state.Fulfilments == nil:
		return "", result.Unchecked("it gives no fulfilments, so the suite cannot tell once from twice")
	}
	return describe(state), nil
}

// amount gives only a note for a shop that does not report its total, because it may have prices of its own.
func (p *purchase) amount(ctx context.Context) (string, error) {
	check, err := p.CheckAmount(ctx, p.order)
	switch {
	case result.KindOf(err) == result.KindSkip:
		return "", result.Unchecked("%s", err.Error())
	case err != nil:
		return "", err
	case check.Allowance != "":
		return "", result.Unchecked("%s", check)
	case check.Agrees():
		return fmt.Sprintf("%s EUR reached %s", money.Cents(check.Asked), p.Env.Profile.Title), nil
	case p.order.Started.Amount == nil:
		return "", result.Unchecked(`%s; if the shop has its own prices, return the total as "amount" from the start hook`, check)
	}
	return "", errors.New(check.String())
}

func describe(state shop.State) string {
	text := string(state.Status)
	if state.Fulfilments != nil {
		text += fmt.Sprintf(", fulfilments: %d", *state.Fulfilments)
	}
	if len(state.Effects) > 0 {
		text += ", " + state.DescribeEffects()
	}
	return text
}

func (p *purchase) pages(ctx context.Context) (string, error) {
	if err := p.Do(ctx, p.order, driver.Checkout{Outcome: model.OutcomeAccept}); err != nil {
		return "", err
	}
	// An approval has a line of its own.
	if !p.Env.Profile.NeedsApproval {
		if err := p.Do(ctx, p.order, driver.FinishPayment{}); err != nil {
			return "", err
		}
	}
	payment, err := p.PaymentOf(ctx, p.order)
	return fmt.Sprintf("the shopper paid %s EUR", money.Cents(payment.Amount)), err
}

func (p *purchase) approval(ctx context.Context) (string, error) {
	return "the contract is in force", p.Do(ctx, p.order, driver.FinishPayment{})
}

func (p *purchase) paid(ctx context.Context) (string, error) {
	err := p.Do(ctx, p.order, driver.AwaitPaid{})
	if result.KindOf(err) != 0 {
		const advice = "%w; if the shop drops what it cannot verify, %s; if it is only slow, raise --timeout%s"
		return "", fmt.Errorf(advice, err, p.secretAdvice(), p.statusQuery(ctx))
	}
	if err != nil {
		return "", err
	}
	state, err := p.Read(ctx, p.order)
	return describe(state), err
}

func (p *purchase) comeBack(ctx context.Context) (string, error) {
	if err := p.Do(ctx, p.order, driver.Return{}); err != nil {
		return "", err
	}
	if status := httpclient.Status(*p.order.Landing); status == 0 || status >= http.StatusBadRequest {
		return "", fmt.Errorf("the shopper got %s", httpclient.Answer(*p.order.Landing))
	}
	return fmt.Sprintf("the shopper got %d", httpclient.Status(*p.order.Landing)), nil
}

func (p *purchase) act(ctx context.Context, action string, values shop.Values) error {
	answer, err := p.Env.Shop.Act(ctx, &p.order.Session, action, values)
	if err == nil && httpclient.Status(answer) >= http.StatusBadRequest {
		err = fmt.Errorf("it answered %s", httpclient.Answer(answer))
	}
	return err
}

func (p *purchase) reconcile(ctx context.Context) (string, error) {
	return "it ran", p.act(ctx, shop.ActionReconcile, nil)
}

func (p *purchase) refund(ctx context.Context) (string, error) {
	payment, err := p.PaymentOf(ctx, p.order)
	if err == nil {
		err = p.act(ctx, shop.ActionRefund, shop.Values{"amount": payment.Amount})
	}
	if err != nil {
		return "", err
	}
	reported := true
	err = p.AwaitOrder(ctx, p.order, func(state shop.State) string {
		reported = state.Refunded != nil
		if !reported || *state.Refunded == payment.Amount {
			return ""
		}
		return fmt.Sprintf("%d cents were to be refunded, but the read hook gives %d", payment.Amount, *state.Refunded)
	})
	if err == nil && !reported {
		err = result.Unchecked("it ran, but the read hook gives no refunded, so the shop's books cannot be read")
	}
	return fmt.Sprintf("refunded %s EUR", money.Cents(payment.Amount)), err
}

func (p *purchase) barcode(ctx context.Context) (string, error) {
	o := p.NewOrder()
	o.Kind = driver.KindBarcode
	o.Barcode = "TEST" + strings.ToUpper(driver.FreshID())
	if err := p.Do(ctx, o, driver.Start{}); err != nil {
		return "", plain(err)
	}
	if o.ID == "" {
		return "", fmt.Errorf("the start hook answered %s, with no id", o.Answer)
	}
	state, err := p.Read(ctx, o)
	return fmt.Sprintf("order %s is %s", o.ID, describe(state)), err
}

func (p *purchase) subscription(ctx context.Context) (string, error) {
	o := p.NewOrder()
	o.Kind = driver.KindSubscription
	if err := p.Do(ctx, o, driver.Place{}); err != nil {
		return "", plain(err)
	}
	if err := p.Do(ctx, o, driver.Pay{}); err != nil {
		return "", err
	}
	return fmt.Sprintf("order %s has access", o.ID), p.AwaitOrder(ctx, o, func(state shop.State) string {
		if state.Access == nil || !*state.Access {
			return fmt.Sprintf("the read hook gives no access for order %s", o.ID)
		}
		return ""
	})
}
