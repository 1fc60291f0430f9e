package linkpay

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
)

const (
	styleSetting   = "callbackStyle"
	styleReference = "reference"

	// A shop that takes longer over a trial is left to the scenarios.
	trialTime, trialPoll = 2 * time.Second, 20 * time.Millisecond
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
func checkStyle(ctx context.Context, stage *driver.Stage, present string) error {
	w := driver.NewWorld(stage, catalog.Scenario{})
	defer func() { _, _ = w.Close(ctx) }() // what is left behind concerns only the trial orders
	first := try(ctx, w, present)
	if first.status == 0 || firstPaid(ctx, w, first) != "" {
		return nil
	}
	trials, err := tryOthers(ctx, w, present)
	if err != nil {
		return fmt.Errorf("trying the other callback styles: %w", err)
	}
	// The first order once more, since a shop that takes any style may only be slow.
	if heard := firstPaid(ctx, w, append(trials, first)...); heard != "" && heard != present && firstPaid(ctx, w, first) == "" {
		return fmt.Errorf("the shop pays no order on a %s callback (it answered %d), but does on a %s one; if that is what its real account sends, "+
			"add --linkpay-callback-style %[3]s, or set account.linkpay.callbackStyle to %[3]s in conformance.yaml",
			present, first.status, heard)
	}
	return nil
}

// tryOthers leaves the account in the style that it had.
func tryOthers(ctx context.Context, w *driver.World, present string) (trials []trial, err error) {
	defer func() {
		_, resetErr := w.Set(context.WithoutCancel(ctx), styleSetting, present)
		err = errors.Join(err, resetErr)
	}()
	for _, style := range []string{"form-sha1", "form-sha256", styleReference} {
		if style == present {
			continue
		}
		if _, err := w.Set(ctx, styleSetting, style); err != nil {
			return nil, err
		}
		trials = append(trials, try(ctx, w, style))
	}
	return trials, nil
}

// try pays an order and tells the shop. The status is 0 if it got no answer.
func try(ctx context.Context, w *driver.World, style string) trial {
	t := trial{style: style, order: w.NewOrder()}
	t.order.Quick = true
	if w.Place(ctx, t.order) == nil && w.PayMuted(ctx, t.order) == nil && w.Announce(ctx, t.order, "callback", model.MessageSpec{}) == nil {
		t.status = httpclient.Status(t.order.Answers[len(t.order.Answers)-1])
	}
	return t
}

// firstPaid waits briefly for an acknowledged trial to be paid, and gives its style.
func firstPaid(ctx context.Context, w *driver.World, trials ...trial) string {
	trials = slices.DeleteFunc(trials, func(t trial) bool { return t.status == 0 || t.status >= http.StatusBadRequest })
	deadline := time.After(min(w.Timeout, trialTime))
	for len(trials) > 0 {
		for _, t := range trials {
			state, err := w.Shop.Read(ctx, &t.order.Session)
			if err != nil {
				return ""
			}
			if state.Status == shop.Paid {
				return t.style
			}
		}
		select {
		case <-deadline:
			return ""
		case <-time.After(trialPoll):
		}
	}
	return ""
}
