package linkpay

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/http"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shopper"
	"paysandbox/internal/lib/money"
)

const (
	pageDetails = "details"
	pageCard    = "card"
	pageReceipt = "receipt"
	stepRetry   = "retry"
)

// singlePayment skips what is about single payments for a shop that has none.
func singlePayment(o *driver.Order) error {
	if l := linkOf(o); len(l.Plans) > 0 && o.Kind != driver.KindSubscription {
		return driver.Skip("the shop sells only subscriptions: it answers an ordinary order with the subscription link %s", l.Token)
	}
	return nil
}

// Amount implements scene.Provider.
func (Provider) Amount(_ context.Context, _ *driver.World, o *driver.Order) (cents, tolerance int64, err error) {
	l := linkOf(o)
	if err := singlePayment(o); err != nil {
		return 0, 0, err
	}
	if l.Amount == 0 {
		return 0, 0, driver.Skip("the link %s leaves the amount to the customer", l.Token)
	}
	return l.Amount, 0, nil
}

// price is what an honest customer pays for an order.
func price(o *driver.Order) money.Cents {
	total := o.Purchase.Amount
	if o.Started.Amount != nil {
		total = *o.Started.Amount
	}
	return money.Cents(cmp.Or(linkOf(o).Amount, total))
}

// typed is what a customer copies from the order into a link that leaves it open.
func typed(ctx context.Context, w *driver.World, o *driver.Order) (map[string]string, error) {
	l := linkOf(o)
	known := map[string]string{fieldAmount: price(o).String(), fieldName: o.FirstName + " " + o.LastName, fieldEmail: o.Email}
	if l.sent == "" {
		known[fieldReference], known[fieldSubscriptionID], known["invoice_number"] = o.Reference, o.Reference, o.Reference
	}
	maps.DeleteFunc(known, func(field, _ string) bool {
		value, has := l.Values[field]
		return !has || value != ""
	})
	if len(known) == 0 {
		return known, nil
	}
	var form struct {
		Fields map[string]struct{ CustomerChangeable bool }
	}
	err := portal(ctx, w, http.MethodGet, "/links/"+l.Token, nil, &form)
	maps.DeleteFunc(known, func(field, _ string) bool { return !form.Fields[field].CustomerChangeable })
	return known, err
}

// Open implements scene.Provider: the shopper sends the link's form.
func (Provider) Open(ctx context.Context, w *driver.World, o *driver.Order) error {
	return open(ctx, w, o, nil)
}

// open begins an attempt, unless there is one, with changes to what the link holds.
func open(ctx context.Context, w *driver.World, o *driver.Order, changes map[string]string) error {
	if err := singlePayment(o); err != nil || o.Payment != "" {
		return err
	}
	l := linkOf(o)
	fields, err := typed(ctx, w, o)
	if err != nil {
		return err
	}
	maps.Copy(fields, changes)
	if o.Quick {
		values := l.filled()
		maps.Copy(values, fields)
		// A link with preset or other required fields is refused here, and needs its page.
		if err := begin(ctx, w, o, l.Token, values); model.StatusOf(err) == 0 {
			return err
		}
	}
	return press(ctx, w, o, pageDetails, shopper.Move{Step: shopper.StepNext, Fields: fields})
}

// filled gives the link's values that are not empty.
func (l link) filled() map[string]string {
	values := map[string]string{}
	for field, value := range l.Values {
		if value != "" {
			values[field] = value
		}
	}
	return values
}

// begin has the sandbox send a link's form.
func begin(ctx context.Context, w *driver.World, o *driver.Order, token string, values map[string]string) error {
	var attempt struct {
		ID, Checkout string
		Details      struct{ Subscription string }
	}
	if err := portal(ctx, w, http.MethodPost, "/links/"+token+"/payments", map[string]any{"values": values}, &attempt); err != nil {
		return err
	}
	o.Page = w.Rebase(attempt.Checkout)
	o.Adopt(cmp.Or(attempt.Details.Subscription, attempt.ID))
	return nil
}

// press makes the move that leads from a page to a new attempt, and adopts that.
// A subscription stands for its payments, since their callbacks are in its queue.
func press(ctx context.Context, w *driver.World, o *driver.Order, from string, move shopper.Move) error {
	stop, err := w.Walk(ctx, o, func(page shopper.Page) shopper.Move {
		if page.Name == from {
			return move
		}
		return shopper.Move{}
	})
	if err != nil {
		return err
	}
	attempt, err := resolve(ctx, w, o.Page)
	if err != nil {
		return err
	}
	if attempt.Payment == "" {
		return fmt.Errorf("the hosted page %q began no payment: %s", stop.Page.Name, httpclient.Excerpt(stop.Page.Text))
	}
	o.Adopt(cmp.Or(attempt.Subscription, attempt.Payment))
	return nil
}

// Mute implements scene.Provider. The hold is on the attempt, since a link need
// not have a reference.
func (p Provider) Mute(ctx context.Context, w *driver.World, o *driver.Order) error {
	if err := p.Open(ctx, w, o); err != nil {
		return err
	}
	return p.Defaults.Mute(ctx, w, o)
}

// Checkout implements scene.Provider.
func (p Provider) Checkout(ctx context.Context, w *driver.World, o *driver.Order, outcome string) error {
	if err := p.Open(ctx, w, o); err != nil {
		return err
	}
	return p.Defaults.Checkout(ctx, w, o, outcome)
}
