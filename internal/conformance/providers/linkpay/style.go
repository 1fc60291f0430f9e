package linkpay

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/wait"
)

const (
	styleSetting   = "callbackStyle"
	styleReference = "reference"

	// A shop that takes longer over a trial is left to the scenarios.
	trialTime = 2 * time.Second
)

// trial is an order of whose payment the shop was told in one callback style.
type trial struct {
	style  string
	order  *driver.Order
	status int
}

// checkStyle gives an error if the shop is deaf to the account's callback style
// and pays an order in another. The guide leaves the signature to another
// document, so that is a setting to change and no fault of the shop's. Any
// other trouble is for the scenarios to find and explain.
func checkStyle(ctx context.Context, env *driver.Env, present string) error {
	d := driver.New(env, driver.Options{})
	defer func() { _, _ = d.Close(ctx) }() // what is left behind concerns only the trial orders
	first := try(ctx, d, present)
	if first.status == 0 || firstPaid(ctx, d, first) != "" {
		return nil
	}
	trials, err := tryOthers(ctx, d, present)
	if err != nil {
		return fmt.Errorf("trying the other callback styles: %w", err)
	}
	// The first order is read again, because a shop that takes any style may only be slow.
	heard := firstPaid(ctx, d, append(trials, first)...)
	if heard != "" && heard != present && firstPaid(ctx, d, first) == "" {
		return fmt.Errorf("the shop pays no order on a %s callback (it answered %d), but does on a %s one; if that is what its real account sends, "+
			"add --linkpay-callback-style %[3]s, or set account.linkpay.callbackStyle to %[3]s in conformance.yaml",
			present, first.status, heard)
	}
	return nil
}

// tryOthers leaves the account in the style that it had.
func tryOthers(ctx context.Context, d *driver.Driver, present string) (trials []trial, err error) {
	defer func() {
		_, resetErr := d.Env.Set(context.WithoutCancel(ctx), styleSetting, present)
		err = errors.Join(err, resetErr)
	}()
	for _, style := range []string{"form-sha1", "form-sha256", styleReference} {
		if style == present {
			continue
		}
		if _, err := d.Env.Set(ctx, styleSetting, style); err != nil {
			return nil, err
		}
		trials = append(trials, try(ctx, d, style))
	}
	return trials, nil
}

// try pays an order and tells the shop. The status is 0 if it got no answer.
func try(ctx context.Context, d *driver.Driver, style string) trial {
	t := trial{style: style, order: d.NewQuickOrder()}
	if d.Do(ctx, t.order, driver.Place{}, driver.Pay{HoldCallback: true}, driver.SendCallback{}) == nil {
		t.status = httpclient.Status(t.order.Answers[len(t.order.Answers)-1])
	}
	return t
}

// firstPaid waits briefly for an acknowledged trial to be paid, and gives its style.
func firstPaid(ctx context.Context, d *driver.Driver, trials ...trial) string {
	trials = slices.DeleteFunc(trials, func(t trial) bool { return t.status == 0 || t.status >= http.StatusBadRequest })
	style := ""
	// An order that cannot be read is not paid, and the scenarios will say why.
	_, _ = wait.Briefly(ctx, min(d.Env.Limits.Timeout, trialTime), func() (bool, error) {
		for _, t := range trials {
			state, err := d.Read(ctx, t.order)
			if err != nil {
				return false, err
			}
			if state.Status == shop.Paid {
				style = t.style
				return true, nil
			}
		}
		return len(trials) == 0, nil
	})
	return style
}
