package driver

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/outbound"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

// Kinds of order.
const (
	KindOnline       = "online"
	KindBarcode      = "barcode"
	KindSubscription = "subscription"
)

// It is a round sum, so that only the scenario about cents depends on them.
const usualAmount = 240_00

// ErrNoOrder is wrapped by the error of an order that could not be started.
var ErrNoOrder = errors.New("no order could be started")

// ErrOrderRefused is an ErrNoOrder that came after the provider refused one of the shop's calls.
var ErrOrderRefused = fmt.Errorf("%w", ErrNoOrder)

// Order is one order in the shop, and its payment.
type Order struct {
	shop.Purchase
	shop.Started
	shop.Session
	// SkipPages has the sandbox play the shopper, where the pages are not the point.
	SkipPages bool

	// Payment is the provider's id of the latest payment. Set it with SetPayment.
	Payment string
	// OtherIDFields are the message fields, besides the Profile's two, by which
	// the shop could know the order.
	OtherIDFields []string
	// Details are the payment's, as they were when it was identified.
	Details map[string]any
	// Page is the hosted page that the shopper is on.
	Page string
	// PaidCallbackHeld is set while the callback that announces success is kept back.
	PaidCallbackHeld bool
	// Invalid, if set, describes how the provider refused the order as breaking a documented rule.
	Invalid string
	// CannotReturn, if set, says why a return would not be a fair test of this shop.
	CannotReturn error

	// Callback is the genuine callback that the harness last sent.
	Callback *model.BuiltMessage
	// Answers are the shop's answers to the harness's genuine callbacks, and
	// UntrustedAnswers those to the messages that it should not act on.
	Answers, UntrustedAnswers []model.Exchange
	// Landing is the last page that a return led to.
	Landing *model.Exchange

	// watch is set while the order's calls are recorded, and trial once one of its steps is tried.
	watch *outbound.Watch
	trial *trial
	// tracedApart keeps the order out of the driver's evidence, unless a finding is about it.
	tracedApart bool
	// These say that a cut or a kill may have struck it, and how the recovery went.
	crashed, refusesCallback, polled bool

	isCanary      bool
	pendingReturn *model.Message // the return with which the last walk ended
	holds         map[string]model.Rule
	payments      []string
}

// SetPayment makes id the order's payment. Earlier ones stay in the evidence.
func (o *Order) SetPayment(id string) {
	o.Payment = id
	if !slices.Contains(o.payments, id) {
		o.payments = append(o.payments, id)
	}
}

// Held reports whether something of the order's is under a Hold.
func (o *Order) Held(target string) bool {
	_, held := o.holds[target]
	return held
}

// FreshID gives an id that no earlier run has used, because shops remember them.
func FreshID() string { return strings.ToLower(rand.Text()[:12]) }

// NewOrder makes an ordinary online order, to adjust and then Place.
func (d *Driver) NewOrder() *Order {
	id := FreshID()
	o := &Order{
		Purchase: shop.Purchase{
			Provider: d.Env.Profile.Name, Kind: KindOnline, Reference: "test-" + id, Amount: cmp.Or(d.Env.Amount, usualAmount),
			FirstName: "Mari", LastName: "Maasikas", Email: "shopper-" + id + "@example.com",
		},
		Session: shop.Session{Jar: httpclient.NewJar(), Trace: d.Trace},
		holds:   map[string]model.Rule{},
	}
	o.ProviderFailed = func(ctx context.Context, since time.Time) bool { return d.providerFailed(ctx, o, since) }
	d.mu.Lock()
	defer d.mu.Unlock()
	d.orders = append(d.orders, o)
	return o
}

// NewQuickOrder is NewOrder for an order whose shopper skips the hosted pages.
func (d *Driver) NewQuickOrder() *Order {
	o := d.NewOrder()
	o.SkipPages = true
	return o
}

// Read gives the order as the shop sees it.
func (d *Driver) Read(ctx context.Context, o *Order) (shop.State, error) {
	if o.watch != nil {
		defer o.watch.Reading()()
	}
	state, err := d.Env.Shop.Read(ctx, &o.Session)
	if len(state.Effects) > 0 {
		d.Env.reportsEffects.Store(true)
	}
	return state, err
}

// PaymentOf gives the order's payment as the provider sees it.
func (d *Driver) PaymentOf(ctx context.Context, o *Order) (model.PaymentDetail, error) {
	return d.Env.Sandbox.Payment(ctx, o.Payment)
}

// Start has the shop start an order. It is no error if the shop refuses.
type Start struct{}

// Do implements Action.
func (Start) Do(ctx context.Context, d *Driver, o *Order) error {
	started, err := d.Env.Shop.Start(ctx, &o.Session, o.Purchase)
	o.Started = started
	if err != nil {
		return fmt.Errorf("%w: %w", ErrNoOrder, err)
	}
	return nil
}

// Place has the shop start an order that the shopper can go and pay.
type Place struct {
	// Unusual marks an order that a shop is free to turn down, such as a very
	// small one. If it does, and takes an ordinary order, the error is a Skip.
	Unusual bool
	// MustBeValid makes it a fault if the shop takes that order, and the provider then refuses it as invalid.
	MustBeValid bool
}

// Do implements Action.
func (a Place) Do(ctx context.Context, d *Driver, o *Order) error {
	since := time.Now()
	err := d.Do(ctx, o, Start{})
	if err == nil {
		err = d.FindPayment(ctx, o, since)
	} else if errors.Is(err, shop.ErrUnavailable) {
		// A shop that cannot reach the sandbox may say so with a 502 too.
		why, _ := d.whyRefused(ctx, o, since)
		return fmt.Errorf("%w; %s", err, why)
	}
	turnedDown := err != nil && o.Answer != "" && (o.RedirectURL == "" || o.Invalid != "")
	if !a.Unusual || !turnedDown || d.Do(ctx, d.NewOrder(), Place{}) != nil {
		return err
	}
	if o.Invalid != "" && a.MustBeValid {
		message := fmt.Sprintf("%s takes the shop's ordinary order, but not this one: %s", d.Env.Profile.Title, o.Invalid)
		return &result.Verdict{Kind: result.KindFail, Message: message, Decisive: true}
	}
	if o.RedirectURL != "" {
		return err
	}
	return result.Skip("the shop takes an ordinary order, but answered this one with %s", o.Answer)
}

// FindPayment finds the payment of an order that was started at since, or says
// why there is none.
func (d *Driver) FindPayment(ctx context.Context, o *Order, since time.Time) error {
	if o.Refusal != "" || o.RedirectURL == "" {
		why, kind := d.whyRefused(ctx, o, since)
		return fmt.Errorf("%w: the shop answered %s, with no redirectUrl to follow; %s", kind, o.Answer, why)
	}
	if err := d.Env.Provider.Identify(ctx, d, o); err != nil {
		return fmt.Errorf("%w: %w", ErrNoOrder, err)
	}
	if d.Env.Shop.UsesPaymentReference() {
		return d.LearnReference(ctx, o)
	}
	return nil
}

// LearnReference lets the order's hooks use the reference that the shop gave the provider.
func (d *Driver) LearnReference(ctx context.Context, o *Order) error {
	if o.Payment == "" {
		return nil // A link has its reference in itself.
	}
	payment, err := d.PaymentOf(ctx, o)
	o.Session.Values[shop.PaymentReference] = payment.Reference
	return err
}

func (d *Driver) whyRefused(ctx context.Context, o *Order, since time.Time) (why string, kind error) {
	requests, err := d.Requests(ctx)
	if err != nil {
		return err.Error(), ErrNoOrder
	}
	if r, found := refusalOf(o, requests, since); found {
		if r.Cause == model.CauseInvalid && r.Assumption == "" {
			o.Invalid = DescribeRefusal(r)
		}
		return DescribeRefusal(r), ErrOrderRefused
	}
	if len(requests) == 0 && d.Env.Log.isEmpty() {
		const advice = "it has made no call to the sandbox at %s, so check its %s host"
		return fmt.Sprintf(advice, d.Env.Sandbox.BaseURL, d.Env.Profile.Title), ErrNoOrder
	}
	return "the sandbox refused none of its calls", ErrNoOrder
}

// ours matches the reference of any of the harness's orders.
var ours = regexp.MustCompile(`test-[a-z2-7]{12}`)

// refusalOf finds the latest refusal that could be of this order's call.
func refusalOf(o *Order, requests []model.Request, since time.Time) (model.Request, bool) {
	for _, r := range slices.Backward(requests) {
		reference := ours.Find(r.Exchange.Request.Body)
		ofAnother := reference != nil && !strings.HasPrefix(o.Reference, string(reference))
		// The sandbox's clock may be a little behind the harness's.
		if r.Cause != "" && !r.Injected && !ofAnother && !r.At.Before(since.Add(-time.Second)) {
			return r, true
		}
	}
	return model.Request{}, false
}

// DescribeRefusal describes a call that the sandbox refused.
func DescribeRefusal(r model.Request) string {
	request, hint := r.Exchange.Request, strings.TrimSuffix(r.Hint, ".")
	text := fmt.Sprintf("%s %s was refused with %d: %s", request.Method, request.URL, httpclient.Status(r.Exchange), hint)
	if r.Assumption != "" {
		text += " (this rests on a sandbox choice, and the real provider may differ: " + r.Assumption + ")"
	}
	return text
}
