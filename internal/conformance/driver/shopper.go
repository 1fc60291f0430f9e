package driver

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shopper"
)

// Checkout is the shopper's part on the hosted pages, up to an outcome.
type Checkout struct{ Outcome string }

// Do implements Action.
func (a Checkout) Do(ctx context.Context, d *Driver, o *Order) error {
	return d.Env.Provider.Checkout(ctx, d, o, a.Outcome)
}

// FinishPayment takes an accepted payment the rest of the way to paid.
type FinishPayment struct{}

// Do implements Action.
func (FinishPayment) Do(ctx context.Context, d *Driver, o *Order) error {
	return d.Env.Provider.FinishPayment(ctx, d, o)
}

// Pay takes the order's payment all the way to paid. The shopper does not return.
type Pay struct {
	// HoldCallback keeps the shop from being told of the success.
	HoldCallback bool
}

// Do implements Action.
func (a Pay) Do(ctx context.Context, d *Driver, o *Order) error {
	if a.HoldCallback {
		o.PaidCallbackHeld = true
		if err := d.Env.Provider.HoldPaidCallback(ctx, d, o); err != nil {
			return err
		}
	}
	return d.Do(ctx, o, Checkout{Outcome: model.OutcomeAccept}, FinishPayment{})
}

// Return has the shopper go back to the shop. It does nothing where the provider
// has no return.
type Return struct {
	// Encodings, if any, have the message written in another valid way.
	Encodings []string
}

// Do implements Action.
func (a Return) Do(ctx context.Context, d *Driver, o *Order) error {
	if len(a.Encodings) > 0 {
		built, err := d.Build(ctx, o, model.MessageSpec{Channel: model.ChannelReturn, Encodings: a.Encodings})
		if err != nil {
			return err
		}
		return d.sendReturn(ctx, o, "return, "+strings.Join(a.Encodings, ", "), built.Request)
	}
	if !d.Env.Has(TraitReturn) {
		return nil
	}
	message, err := d.leavePages(ctx, o)
	if err != nil {
		return err
	}
	return d.sendReturn(ctx, o, "return", message)
}

// OpenCancelURL has the shopper open the shop's cancel URL, without cancelling at the provider.
type OpenCancelURL struct{}

// Do implements Action.
func (OpenCancelURL) Do(ctx context.Context, d *Driver, o *Order) error {
	address, _ := o.Details["cancelUrl"].(string)
	if address == "" {
		return result.Skip("the shop gave %s no cancel URL", d.Env.Profile.Title)
	}
	visit := model.Message{Method: http.MethodGet, URL: address}
	err := d.SendUntrusted(ctx, o, model.ChannelReturn, "visit to the cancel URL", visit)
	if err != nil && ctx.Err() == nil {
		// It may well be a page of another site, such as the shop's front end.
		return result.Skip("%s", err.Error())
	}
	return err
}

// Walk takes the shopper along a route, from the page that they are on. A 4xx on
// that first page is the shop's fault, because the shop sent them there.
func (d *Driver) Walk(ctx context.Context, o *Order, route shopper.Route) (shopper.Stop, error) {
	stop, err := d.Env.Shopper.Walk(ctx, shopper.Visit{URL: o.Page, Route: route, Trace: o.Trace})
	if err != nil {
		return stop, err
	}
	page := stop.Page
	if page.Status >= http.StatusBadRequest {
		text := httpclient.Excerpt(page.Text)
		if page.URL == o.Page && page.Status < http.StatusInternalServerError {
			return stop, result.Stuck("%s answered the shop's link with %d `%s`", d.Env.Profile.Title, page.Status, text)
		}
		return stop, fmt.Errorf("the hosted page %s answered %d `%s`", page.URL, page.Status, text)
	}
	o.pendingReturn = stop.Return
	if page.URL != "" {
		o.Page = page.URL
	}
	return stop, nil
}

// leavePages gives the request with which the shopper goes back to the shop.
func (d *Driver) leavePages(ctx context.Context, o *Order) (model.Message, error) {
	if o.pendingReturn == nil {
		// A later return starts from the same page, not from a hand-off page after it.
		from := o.Page
		stop, err := d.Walk(ctx, o, shopper.Pressing(shopper.StepReturn))
		o.Page = from
		if err != nil {
			return model.Message{}, err
		}
		if stop.Return == nil {
			const complaint = "%s's %q page has no way back, because the shop gave no return URL"
			return model.Message{}, result.Stuck(complaint, d.Env.Profile.Title, stop.Page.Name)
		}
	}
	message := *o.pendingReturn
	o.pendingReturn = nil
	return message, nil
}
