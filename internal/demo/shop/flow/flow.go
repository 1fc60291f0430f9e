// Package flow is the part of a payment integration that is the same for every
// provider. A message is read and verified; the provider is asked unless the
// message settles the matter; and the result is recorded in one transaction,
// which ships at most once however often and in whatever order news arrives.
package flow

import (
	"context"
	"fmt"
	"net/http"

	"paysandbox/internal/demo/shop/money"
	"paysandbox/internal/demo/shop/orders"
)

// Env is what an integration needs from the shop.
type Env struct {
	Book        *orders.Book
	Client      *http.Client
	ShopURL     string // as the providers' servers reach the shop
	BrowserURL  string // as shoppers do
	ProviderURL string
}

// Flow is one provider's integration, as steps. They are fields so that a style
// or a bug can replace one of them.
type Flow struct {
	Env
	Provider string

	// Each provider supplies these.

	// Start creates the payment, and stores on the order where to pay it.
	Start func(context.Context, orders.Order) error
	// Read parses a message and computes the signature that it should have.
	Read func(*http.Request, Channel) (Notice, error)
	// Ask reads a payment's present state from the provider.
	Ask func(ctx context.Context, payment string) (Facts, error)
	// Refund is nil if the provider has no refunds.
	Refund func(ctx context.Context, id string, cents int64) error

	// New supplies these.

	Place     func(context.Context, orders.Order) (orders.Order, error)
	ReturnURL func(orders.Order) string
	CancelURL func(orders.Order) string
	Receive   func(r *http.Request, channel Channel, urlOrder string) error
	Verify    func(*Notice) error
	Handle    func(context.Context, Notice) error
	Find      func(Notice, Facts) (orders.Order, bool)
	Covers    func(orders.Order, Facts) bool
	Record    func(context.Context, News) (shipped bool, err error)
	Reconcile func(context.Context, orders.Order) error
}

// New returns a flow that still lacks the provider's own steps.
func New(provider string, env Env) *Flow {
	f := &Flow{Env: env, Provider: provider}
	f.Place, f.ReturnURL, f.CancelURL = f.place, f.returnURL, f.cancelURL
	f.Receive, f.Verify, f.Handle = f.receive, verify, f.handle
	f.Find, f.Covers, f.Record = f.find, covers, f.record
	f.Reconcile = f.reconcile
	return f
}

// CallbackURL is where the provider's server reports.
func (f *Flow) CallbackURL() string { return f.ShopURL + "/" + f.Provider + "/callback" }

// cancelURL is the order's page. A visit is unsigned and so changes nothing:
// the cancellation itself arrives as a callback.
func (f *Flow) cancelURL(o orders.Order) string { return f.BrowserURL + "/order/" + o.ID }

// returnURL names the order, because a cross-site POST brings no cookie.
func (f *Flow) returnURL(o orders.Order) string {
	return f.BrowserURL + "/" + f.Provider + "/return/" + o.ID
}

// place stores the order before the provider hears of it, so that no callback
// can be too early. If the provider refuses, it returns the order and an error.
func (f *Flow) place(ctx context.Context, draft orders.Order) (orders.Order, error) {
	o, err := f.Book.Add(draft)
	if err != nil {
		return o, err
	}
	if err = f.Start(ctx, o); err != nil {
		f.Book.Update(o.ID, func(o *orders.Order) {
			o.Note("The payment could not be started: %v", err)
			o.Fail()
		})
	}
	o, _ = f.Book.Get(o.ID)
	return o, err
}

// receive takes the server callback and the browser return down the same path:
// either may come first, twice, or not at all.
func (f *Flow) receive(r *http.Request, channel Channel, urlOrder string) error {
	n, err := f.Read(r, channel)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrNotGenuine, err)
	}
	n.Channel, n.URLOrder = channel, urlOrder
	if err := f.Verify(&n); err != nil {
		return err
	}
	// A sender who hangs up must not leave the work half done.
	return f.Handle(context.WithoutCancel(r.Context()), n)
}

func verify(n *Notice) error {
	if n.Forged() {
		return fmt.Errorf("%w: its signature is missing or wrong", ErrNotGenuine)
	}
	// An old message may be a replay, or a clock may be off. Asking is right for both.
	n.Conclusive = n.Conclusive && n.Fresh()
	return nil
}

// handle returns an error if the provider cannot be asked. The callback then
// goes unacknowledged, and comes again.
func (f *Flow) handle(ctx context.Context, n Notice) error {
	facts := n.Claim
	if !n.Conclusive {
		var err error
		if facts, err = f.Ask(ctx, n.Claim.Payment); err != nil {
			return err
		}
	}
	o, ok := f.Find(n, facts)
	if !ok {
		return fmt.Errorf("%w: no order has payment %q", ErrIgnored, facts.Payment)
	}
	_, err := f.Record(ctx, News{Facts: facts, Order: o, Notice: n})
	return err
}

func (f *Flow) find(_ Notice, facts Facts) (orders.Order, bool) {
	return f.Book.ByPayment(f.Provider, facts.Payment)
}

func covers(o orders.Order, facts Facts) bool { return facts.Amount == o.Amount }

func (f *Flow) record(_ context.Context, news News) (shipped bool, _ error) {
	covered := f.Covers(news.Order, news.Facts)
	f.Book.Update(news.Order.ID, func(o *orders.Order) {
		o.Note("Heard “%s” after the %s.", news.State, news.Notice.Channel)
		switch {
		case news.Outcome == Paid && !covered:
			o.Note("Not honoured: the payment is for %s.", money.Display(max(0, news.Amount)))
		case news.Outcome == Paid:
			shipped = o.Credit(news.Payment, string(news.Notice.Channel))
		case news.Outcome.Failed():
			o.Fail()
		}
	})
	return shipped, nil
}

// reconcile catches what no callback reports, such as an expired session.
func (f *Flow) reconcile(ctx context.Context, o orders.Order) error {
	if o.Payment == "" {
		return nil
	}
	return f.handle(ctx, Notice{Channel: Answer, Claim: Facts{Payment: o.Payment}})
}
