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

// returnResult is how a shop takes a genuine return, worst first.
type returnResult int

const (
	turnedAway returnResult = iota
	shownAPage
	believed
)

// detectReturnSigning has the sandbox sign returns the way that this shop expects. The
// guide can be read as signing the shop's own parameters in callbackUrl, or as
// not signing them, and neither reading is a fault.
func detectReturnSigning(ctx context.Context, d *driver.Driver) (err error) {
	// The trial has its own driver, so that it stays out of the caller's evidence.
	trial := driver.New(d.Env, d.Options)
	defer func() {
		_, _ = trial.Close(ctx) // what is left behind concerns only the trial orders
		if err != nil {
			// The cause is not wrapped, because a verdict on a trial is not the scenario's.
			err = fmt.Errorf("finding out whether the shop expects its own parameters in callbackUrl to be signed: %s", err.Error())
		}
	}()
	var account settings
	if err := d.Env.Account.Section(name, &account); err != nil {
		return err
	}
	present, err := tryReturn(ctx, trial)
	if err != nil || present == believed {
		return err
	}
	if _, err := d.Env.Set(ctx, "signCallbackQuery", !account.SignCallbackQuery); err != nil {
		return err
	}
	other, err := tryReturn(ctx, trial)
	if err == nil && other > present {
		return nil
	}
	_, resetErr := d.Env.Set(context.WithoutCancel(ctx), "signCallbackQuery", account.SignCallbackQuery)
	return errors.Join(err, resetErr)
}

// tryReturn pays an order of which the shop hears only through the browser.
func tryReturn(ctx context.Context, d *driver.Driver) (returnResult, error) {
	o := d.NewQuickOrder()
	if err := d.Do(ctx, o, driver.Start{}); err != nil {
		return turnedAway, err
	}
	if err := (driver.Defaults{}).Identify(ctx, d, o); err != nil {
		return turnedAway, err
	}
	if err := d.Do(ctx, o, driver.Pay{HoldCallback: true}, driver.Return{}); err != nil {
		return turnedAway, err
	}
	state, err := d.Read(ctx, o)
	status := httpclient.Status(*o.Landing)
	switch {
	case status == 0 || status >= http.StatusBadRequest || state.Status == shop.Failed:
		return turnedAway, err
	case state.Status == shop.Paid:
		return believed, err
	}
	return shownAPage, err
}
