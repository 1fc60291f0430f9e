package check

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"paysandbox/internal/harness/merchant"
	"paysandbox/internal/harness/scene"
	"paysandbox/internal/harness/web"
	"paysandbox/internal/model"
	"paysandbox/internal/money"
)

// plain drops what only a scenario's message needs in front.
func plain(err error) error {
	if err == nil {
		return nil
	}
	return errors.New(strings.TrimPrefix(err.Error(), scene.ErrNoOrder.Error()+": "))
}

func (p purchase) start(ctx context.Context) (string, error) {
	if err := p.Start(ctx, p.order); err != nil {
		return "", plain(err)
	}
	if p.order.Refusal != "" || p.order.RedirectURL == "" {
		return "", scene.Unchecked("it ran, but sends the shopper nowhere")
	}
	return "order " + p.order.ID, nil
}

func (p purchase) link(ctx context.Context) (string, error) {
	if err := p.Locate(ctx, p.order, p.Started); err != nil {
		return "", plain(err)
	}
	if p.order.Payment == "" {
		return "the shop's link leads to the sandbox", nil
	}
	return "the shop's call was accepted", nil
}

func (p purchase) read(ctx context.Context) (string, error) {
	state, err := p.Shop.Read(ctx, &p.order.Session)
	switch {
	case err != nil:
		return "", err
	case state.Status != merchant.Pending || state.Fulfilments != nil && *state.Fulfilments > 0:
		return "", fmt.Errorf("order %s reads as %s before anybody has paid; does the hook read the right order?", p.order.ID, describe(state))
	case state.Fulfilments == nil:
		return "", scene.Unchecked("it gives no fulfilments, so the suite cannot tell once from twice")
	}
	return describe(state), nil
}

func describe(state merchant.State) string {
	if state.Fulfilments == nil {
		return string(state.Status)
	}
	return fmt.Sprintf("%s, fulfilments: %d", state.Status, *state.Fulfilments)
}

func (p purchase) pages(ctx context.Context) (string, error) {
	if err := p.Provider.Checkout(ctx, p.World, p.order, model.OutcomeAccept); err != nil {
		return "", err
	}
	payment, err := p.Sandbox.Payment(ctx, p.order.Payment)
	return fmt.Sprintf("the shopper paid %s EUR", money.Cents(payment.Amount)), err
}

func isAttempt(e model.Event) bool { return e.Kind == model.EventCallback && e.Exchange != nil }

func (p purchase) callback(ctx context.Context) (string, error) {
	payment, err := p.AwaitCallbacks(ctx, p.order)
	if err != nil {
		return "", err
	}
	i := slices.IndexFunc(payment.Timeline, isAttempt)
	if i < 0 {
		return "", errors.New("the sandbox has no URL to send the callback to; the shop's request or its notificationUrls must give one")
	}
	e := *payment.Timeline[i].Exchange
	address, _, _ := strings.Cut(e.Request.URL, "?")
	got := fmt.Sprintf("the callback to %s got %s", address, web.Answer(e))
	switch status := web.Status(e); {
	case web.Acknowledged(e):
		return got, nil
	case status == 0 && strings.Contains(e.Error, "certificate"):
		return "", fmt.Errorf("the sandbox does not trust %s (%s); %s, or for a running sandbox with its --callback-ca", address, e.Error, web.TrustAdvice)
	case status == 0:
		return "", fmt.Errorf("the sandbox cannot reach the callback URL %s (%s); give the shop an address at which the sandbox sees it, which between containers is not localhost", address, e.Error)
	case status < http.StatusBadRequest:
		return "", fmt.Errorf("%s, and a provider follows no redirect; is the route behind a login, or is its URL not the final one?", got)
	case status == http.StatusNotFound || status == http.StatusMethodNotAllowed:
		return "", fmt.Errorf("%s; is that the shop's callback route, and does it take a %s?", got, e.Request.Method)
	case status < http.StatusInternalServerError:
		return "", fmt.Errorf("%s; %s, or the route wants a CSRF token or a login", got, p.secretAdvice())
	}
	return "", fmt.Errorf("%s; the shop's log should say why", got)
}

func (p purchase) secretAdvice() string {
	return fmt.Sprintf("most likely the shop's secret differs from that of the sandbox account %q", p.Account.Name)
}

func (p purchase) approval(ctx context.Context) (string, error) {
	return "the contract is in force", p.Provider.Conclude(ctx, p.World, p.order)
}

func (p purchase) paid(ctx context.Context) (string, error) {
	if err := p.AwaitPaid(ctx, p.order); scene.KindOf(err) != 0 {
		return "", fmt.Errorf("%w; if the shop drops what it cannot verify, %s; if it is only slow, raise --timeout", err, p.secretAdvice())
	} else if err != nil {
		return "", err
	}
	state, err := p.Shop.Read(ctx, &p.order.Session)
	return describe(state), err
}

func (p purchase) comeBack(ctx context.Context) (string, error) {
	if err := p.Return(ctx, p.order); err != nil {
		return "", err
	}
	if status := web.Status(*p.order.Landing); status == 0 || status >= http.StatusBadRequest {
		return "", fmt.Errorf("the shopper got %s", web.Answer(*p.order.Landing))
	}
	return fmt.Sprintf("the shopper got %d", web.Status(*p.order.Landing)), nil
}

func (p purchase) act(ctx context.Context, action string, values merchant.Values) error {
	answer, err := p.Shop.Act(ctx, &p.order.Session, action, values)
	if err == nil && web.Status(answer) >= http.StatusBadRequest {
		err = fmt.Errorf("it answered %s", web.Answer(answer))
	}
	return err
}

func (p purchase) reconcile(ctx context.Context) (string, error) {
	return "it ran", p.act(ctx, merchant.ActionReconcile, nil)
}

func (p purchase) refund(ctx context.Context) (string, error) {
	payment, err := p.Sandbox.Payment(ctx, p.order.Payment)
	if err == nil {
		err = p.act(ctx, merchant.ActionRefund, merchant.Values{"amount": payment.Amount})
	}
	if err != nil {
		return "", err
	}
	reported := true
	err = p.AwaitOrder(ctx, p.order, func(state merchant.State) string {
		if reported = state.Refunded != nil; !reported || *state.Refunded == payment.Amount {
			return ""
		}
		return fmt.Sprintf("%d cents were to be refunded, but the read hook gives %d", payment.Amount, *state.Refunded)
	})
	if err == nil && !reported {
		err = scene.Unchecked("it ran, but the read hook gives no refunded, so the shop's books cannot be read")
	}
	return fmt.Sprintf("refunded %s EUR", money.Cents(payment.Amount)), err
}

func (p purchase) barcode(ctx context.Context) (string, error) {
	o := p.NewOrder()
	o.Kind, o.Barcode = scene.KindBarcode, "TEST"+strings.ToUpper(scene.Fresh())
	if err := p.Start(ctx, o); err != nil {
		return "", plain(err)
	}
	if o.ID == "" {
		return "", fmt.Errorf("the start hook answered %s, with no id", o.Answer)
	}
	state, err := p.Shop.Read(ctx, &o.Session)
	return fmt.Sprintf("order %s is %s", o.ID, describe(state)), err
}

func (p purchase) subscription(ctx context.Context) (string, error) {
	o := p.NewOrder()
	o.Kind = scene.KindSubscription
	if err := p.Place(ctx, o); err != nil {
		return "", plain(err)
	}
	if err := p.Pay(ctx, o); err != nil {
		return "", err
	}
	return fmt.Sprintf("order %s has access", o.ID), p.AwaitOrder(ctx, o, func(state merchant.State) string {
		if state.Access == nil || !*state.Access {
			return fmt.Sprintf("the read hook gives no access for order %s", o.ID)
		}
		return ""
	})
}
