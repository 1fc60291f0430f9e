package lacent

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
)

// How a shop takes a genuine return, worst first.
type welcome int

const (
	turnedAway welcome = iota
	shownAPage
	believed
)

// adoptReading has the sandbox sign returns the way that this shop expects. The
// guide can be read as signing the shop's own parameters in callbackUrl, or as
// not signing them, and neither reading is a fault.
func adoptReading(ctx context.Context, w *driver.World) (err error) {
	// Apart from the scenario that happens to come first, and from its evidence.
	trial := driver.NewWorld(w.Stage, w.Scenario)
	defer func() {
		_, _ = trial.Close(ctx) // what is left behind concerns only the trial orders
		if err != nil {
			// Not wrapped: a verdict on a trial is not the scenario's.
			err = fmt.Errorf("finding out whether the shop expects its own parameters in callbackUrl to be signed: %s", err.Error())
		}
	}()
	var account settings
	if err := w.Account.Section(name, &account); err != nil {
		return err
	}
	present, err := tryReturn(ctx, trial)
	if err != nil || present == believed {
		return err
	}
	if _, err := w.Set(ctx, "signCallbackQuery", !account.SignCallbackQuery); err != nil {
		return err
	}
	other, err := tryReturn(ctx, trial)
	if err == nil && other > present {
		return nil
	}
	_, resetErr := w.Set(context.WithoutCancel(ctx), "signCallbackQuery", account.SignCallbackQuery)
	return errors.Join(err, resetErr)
}

// tryReturn pays an order of which the shop hears only through the browser.
func tryReturn(ctx context.Context, w *driver.World) (welcome, error) {
	o := w.NewOrder()
	o.Quick = true
	if err := w.Start(ctx, o); err != nil {
		return turnedAway, err
	}
	if err := (driver.Defaults{}).Identify(ctx, w, o); err != nil {
		return turnedAway, err
	}
	if err := w.PayMuted(ctx, o); err != nil {
		return turnedAway, err
	}
	if err := w.Return(ctx, o); err != nil {
		return turnedAway, err
	}
	state, err := w.Shop.Read(ctx, &o.Session)
	switch status := httpclient.Status(*o.Landing); {
	case status == 0 || status >= http.StatusBadRequest || state.Status == shop.Failed:
		return turnedAway, err
	case state.Status == shop.Paid:
		return believed, err
	}
	return shownAPage, err
}
