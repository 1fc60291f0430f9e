// Package flow is the part of a payment integration that is the same for every
// provider. It reads and verifies a message, and queries the payment's status
// unless the message is proof enough. It then records the result in one
// transaction, so an order ships at most once however often messages arrive.
package flow

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"

	"paysandbox/internal/demo/shop/money"
	"paysandbox/internal/demo/shop/orders"
)

// Env is what an integration needs from the shop.
type Env struct {
	Orders      *orders.Store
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
	Read func(*http.Request, Channel) (Message, error)
	// QueryStatus reads a payment's present state from the provider.
	QueryStatus func(ctx context.Context, payment string) (Facts, error)
	// Refund is nil if the provider has no refunds.
	Refund func(ctx context.Context, id string, cents int64) error
	// ResolveRefund finds out whether a refund that got no answer was made.
	ResolveRefund func(ctx context.Context, id string) error
	// Capture and Void are nil unless the provider can reserve money without taking it.
	Capture, Void func(context.Context, orders.Order) error

	// New supplies these.

	Place     func(context.Context, orders.Order) (orders.Order, error) // stores a new order, and calls Start
	ReturnURL func(orders.Order) string
	CancelURL func(orders.Order) string
	Receive   func(r *http.Request, channel Channel, urlOrder string) error // calls Read, Verify and Handle
	Verify    func(*Message) error
	Handle    func(context.Context, Message) error // calls QueryStatus, Find and Record
	Find      func(Message, Facts) (orders.Order, bool)
	Covers    func(orders.Order, Facts) bool // whether the payment is for the order's amount
	Record    func(context.Context, Update) (shipped bool, err error)
	Lags      func(Update) bool                         // whether the status API is behind the message
	Reconcile func(context.Context, orders.Order) error // the polling job
}

// New returns a flow that still lacks the provider's own steps.
func New(provider string, env Env) *Flow {
	f := &Flow{Env: env, Provider: provider, Verify: verify, Covers: covers, Lags: lags}
	f.Place = f.place
	f.ReturnURL = f.returnURL
	f.CancelURL = f.cancelURL
	f.Receive = f.receive
	f.Handle = f.handle
	f.Find = f.find
	f.Record = f.record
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
	o, err := f.Orders.Add(draft)
	if err != nil {
		return o, err
	}
	called := false
	err = f.Orders.Saved()
	if err == nil {
		called = true
		err = f.Start(ctx, o)
	}
	if err != nil {
		f.Orders.Update(o.ID, func(o *orders.Order) {
			// Only at the till does the call itself move money.
			if o.Kind == orders.Barcode && called && !Refused(err) {
				o.Note("No usable answer came, so the customer may have been charged.")
				o.FailAs(orders.Unknown)
				return
			}
			o.Note("The payment could not be started.")
			o.FailAs(orders.NotStarted)
		})
	}
	o, _ = f.Orders.Get(o.ID)
	return o, err
}

// receive takes the server callback and the browser return down the same path:
// either may come first, twice, or not at all.
func (f *Flow) receive(r *http.Request, channel Channel, urlOrder string) error {
	m, err := f.Read(r, channel)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrNotGenuine, err)
	}
	m.Channel, m.URLOrder = channel, urlOrder
	if err := f.Verify(&m); err != nil {
		return err
	}
	// A sender who hangs up must not leave the work half done.
	return f.Handle(context.WithoutCancel(r.Context()), m)
}

func verify(m *Message) error {
	if m.Forged() {
		return ErrBadSignature
	}
	// An old message may be a replay, or a clock may be off. A status query is right for both.
	m.Conclusive = m.Conclusive && m.Fresh()
	return nil
}

// handle returns an error if the status query fails or lags. The callback
// then goes unacknowledged, and comes again.
func (f *Flow) handle(ctx context.Context, m Message) error {
	facts := m.Claim
	if !m.Conclusive {
		queried, err := f.QueryStatus(ctx, m.Claim.Payment)
		if err != nil {
			return err
		}
		facts = queried
	}
	o, ok := f.Find(m, facts)
	if !ok {
		return fmt.Errorf("%w: no order has payment %q", ErrIgnored, facts.Payment)
	}
	update := Update{Facts: facts, Order: o, Message: m}
	if _, err := f.Record(ctx, update); err != nil {
		return err
	}
	if f.Lags(update) {
		return fmt.Errorf("the status API still says %q, so send this again later", facts.State)
	}
	return nil
}

// lags matters because a provider may announce a result before its status API
// shows it. If the shop acknowledged that callback, no other would follow.
func lags(update Update) bool {
	m := update.Message
	if m.Channel != Callback || slices.Contains(update.Order.Credited, update.Payment) {
		return false
	}
	if !m.Signed() {
		// It does not say what it announces, but something must have happened.
		return update.Outcome.progress() == 0
	}
	return !m.Forged() && m.Fresh() && update.Outcome.progress() < m.Claim.Outcome.progress()
}

func (f *Flow) find(_ Message, facts Facts) (orders.Order, bool) {
	return f.Orders.ByPayment(f.Provider, facts.Payment)
}

func covers(o orders.Order, facts Facts) bool { return facts.Amount == o.Amount }

func (f *Flow) record(_ context.Context, update Update) (shipped bool, _ error) {
	covered := f.Covers(update.Order, update.Facts)
	f.Orders.Update(update.Order.ID, func(o *orders.Order) {
		o.Note("Heard “%s” after the %s.", update.State, update.Message.Channel)
		switch {
		case update.Outcome == Paid && !covered:
			o.Note("Not honoured: the payment is for %s.", money.Display(max(0, update.Amount)))
		case update.Outcome == Paid:
			shipped = o.Credit(update.Payment, string(update.Message.Channel))
			o.ReceiptURL = cmp.Or(update.ReceiptURL, o.ReceiptURL)
		case update.Outcome == Declined:
			o.FailAs(orders.Declined)
		case update.Outcome == Cancelled:
			o.FailAs(orders.Cancelled)
		case update.Outcome == InReview && o.Status == orders.Pending:
			o.Detail = orders.InReview
		}
	})
	return shipped, nil
}

// CheckRefund refuses a refund that the shop's own records rule out.
func CheckRefund(o orders.Order, cents int64) error {
	if len(o.Credited) == 0 {
		return Conflict("only a paid order can be refunded")
	}
	if o.ChargedBack {
		return Conflict("the shopper's bank has taken the payment back already")
	}
	if open := o.Amount - o.Refunded; cents > open {
		return Conflict("at most " + money.Display(open) + " can be refunded")
	}
	return nil
}

// reconcile catches what no callback reports, such as an expired session.
func (f *Flow) reconcile(ctx context.Context, o orders.Order) error {
	if o.Payment == "" {
		return nil
	}
	return f.handle(ctx, Message{Channel: APIResponse, Claim: Facts{Payment: o.Payment}})
}
