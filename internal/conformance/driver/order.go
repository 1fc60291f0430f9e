package driver

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/shopper"
)

// Kinds of order.
const (
	KindOnline       = "online"
	KindBarcode      = "barcode"
	KindSubscription = "subscription"
)

// A round sum, so that only the scenario about cents depends on them.
const usualAmount = 240_00

// ErrNoOrder is wrapped by the error of an order that could not be started.
var ErrNoOrder = errors.New("no order could be started")

// ErrOrderRefused is an ErrNoOrder that followed the refusal of one of the shop's calls.
var ErrOrderRefused = fmt.Errorf("%w", ErrNoOrder)

// Order is one order in the shop, and its payment.
type Order struct {
	shop.Purchase
	shop.Started
	shop.Session
	// Quick has the sandbox play the shopper, where the pages are not the point.
	Quick bool

	// Payment is the provider's id of the latest payment; set it with Adopt.
	Payment string
	// Scope, if set, is the reference by which rules match instead of Payment.
	Scope string
	// Marks are the message fields, besides the Profile's two, by which the shop
	// could know the order.
	Marks []string
	// Details are the payment's, as they were when it was identified.
	Details map[string]any
	// Page is the hosted page that the shopper is on.
	Page string
	// Muted is set if the callback that announces success is kept back.
	Muted bool

	// Callback is the genuine callback that the harness last sent.
	Callback *model.BuiltMessage
	// Answers are the shop's to the harness's genuine callbacks, Refusals those
	// to its other messages, and Landing is the last page that a return led to.
	Answers, Refusals []model.Exchange
	Landing           *model.Exchange

	control  bool
	leaving  *model.Message // the return with which the last walk ended
	holds    map[string]model.Rule
	payments []string
}

// Adopt makes id the order's payment. Earlier ones stay in the evidence.
func (o *Order) Adopt(id string) {
	o.Payment = id
	if !slices.Contains(o.payments, id) {
		o.payments = append(o.payments, id)
	}
}

// Held reports whether something of the order's is held.
func (o *Order) Held(target string) bool {
	_, held := o.holds[target]
	return held
}

// Fresh gives an id that no earlier run has used, since shops remember them.
func Fresh() string { return strings.ToLower(rand.Text()[:12]) }

// NewOrder makes an ordinary online order, to adjust and then Place.
func (w *World) NewOrder() *Order {
	id := Fresh()
	o := &Order{
		Purchase: shop.Purchase{
			Provider: w.Profile.Name, Kind: KindOnline, Reference: "test-" + id, Amount: cmp.Or(w.Amount, usualAmount),
			FirstName: "Mari", LastName: "Maasikas", Email: "shopper-" + id + "@example.com",
		},
		Session: shop.Session{Jar: httpclient.NewJar(), Trace: w.Trace},
		holds:   map[string]model.Rule{},
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.placed = append(w.placed, o)
	return o
}

// Start has the shop start an order, and takes a refusal for an answer.
func (w *World) Start(ctx context.Context, o *Order) (err error) {
	if o.Started, err = w.Shop.Start(ctx, &o.Session, o.Purchase); err != nil {
		return fmt.Errorf("%w: %w", ErrNoOrder, err)
	}
	return nil
}

// Place has the shop start an order that the shopper can go and pay.
func (w *World) Place(ctx context.Context, o *Order) error {
	since := time.Now()
	if err := w.Start(ctx, o); err != nil {
		return err
	}
	return w.Locate(ctx, o, since)
}

// Locate finds the payment of an order that was started at since, or says why
// there is none.
func (w *World) Locate(ctx context.Context, o *Order, since time.Time) error {
	if o.Refusal != "" || o.RedirectURL == "" {
		why, kind := w.whyRefused(ctx, since)
		return fmt.Errorf("%w: the shop answered %s, with no redirectUrl to follow; %s", kind, o.Answer, why)
	}
	if err := w.Provider.Identify(ctx, w, o); err != nil {
		return fmt.Errorf("%w: %w", ErrNoOrder, err)
	}
	return nil
}

// PlaceUnusual is Place for an order that a shop is free to turn down, such as
// a very small one. If it does, and takes an ordinary one, the scenario is skipped.
func (w *World) PlaceUnusual(ctx context.Context, o *Order) error {
	err := w.Place(ctx, o)
	if err != nil && o.Answer != "" && o.RedirectURL == "" && w.Place(ctx, w.NewOrder()) == nil {
		return Skip("the shop takes an ordinary order, but answered this one with %s", o.Answer)
	}
	return err
}

func (w *World) whyRefused(ctx context.Context, since time.Time) (why string, kind error) {
	requests, _, err := w.Requests(ctx)
	if err != nil {
		return err.Error(), ErrNoOrder
	}
	for _, r := range slices.Backward(requests) {
		if r.Cause != "" && !r.Injected && !r.At.Before(since.Add(-time.Second)) {
			return Refused(r), ErrOrderRefused
		}
	}
	if len(requests) == 0 {
		return fmt.Sprintf("it has made no call to the sandbox at %s, so check its %s host", w.Sandbox.BaseURL, w.Profile.Title), ErrNoOrder
	}
	return "the sandbox refused none of its calls", ErrNoOrder
}

// Refused describes a call that the sandbox refused.
func Refused(r model.Request) string {
	text := fmt.Sprintf("%s %s was refused with %d: %s", r.Exchange.Request.Method, r.Exchange.Request.URL, httpclient.Status(r.Exchange), strings.TrimSuffix(r.Hint, "."))
	if r.Assumption != "" {
		text += " (this rests on a sandbox choice, and the real provider may differ: " + r.Assumption + ")"
	}
	return text
}

// Pay takes an order's payment all the way to Paid. The shopper does not return.
func (w *World) Pay(ctx context.Context, o *Order) error {
	if err := w.Provider.Checkout(ctx, w, o, model.OutcomeAccept); err != nil {
		return err
	}
	return w.Provider.Conclude(ctx, w, o)
}

// PayMuted is Pay, but the shop is not told of the success.
func (w *World) PayMuted(ctx context.Context, o *Order) error {
	o.Muted = true
	if err := w.Provider.Mute(ctx, w, o); err != nil {
		return err
	}
	return w.Pay(ctx, o)
}

// Walk takes the shopper along a route, from the page that they are on. An
// error page is the shop's fault, since the shop sent them there.
func (w *World) Walk(ctx context.Context, o *Order, route shopper.Route) (shopper.Stop, error) {
	stop, err := w.Shopper.Walk(ctx, shopper.Visit{URL: o.Page, Route: route, Trace: o.Trace})
	if err != nil {
		return stop, err
	}
	if page := stop.Page; page.Status >= http.StatusBadRequest {
		if page.URL == o.Page && page.Status < http.StatusInternalServerError {
			return stop, Stuck("%s answered the shop's link with %d `%s`", w.Profile.Title, page.Status, httpclient.Excerpt(page.Text))
		}
		return stop, fmt.Errorf("the hosted page %s answered %d `%s`", page.URL, page.Status, httpclient.Excerpt(page.Text))
	}
	if o.leaving = stop.Return; stop.Page.URL != "" {
		o.Page = stop.Page.URL
	}
	return stop, nil
}

// Leave gives the request with which the shopper goes back to the shop.
func (w *World) Leave(ctx context.Context, o *Order) (model.Message, error) {
	if o.leaving == nil {
		// A later return starts from the same page, not from a hand-off page after it.
		from := o.Page
		stop, err := w.Walk(ctx, o, shopper.Pressing(shopper.StepReturn))
		o.Page = from
		if err != nil {
			return model.Message{}, err
		}
		if stop.Return == nil {
			return model.Message{}, Stuck("%s's %q page has no way back, because the shop gave no return URL", w.Profile.Title, stop.Page.Name)
		}
	}
	message := *o.leaving
	o.leaving = nil
	return message, nil
}
