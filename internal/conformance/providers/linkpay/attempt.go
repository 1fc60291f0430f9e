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
	"paysandbox/internal/conformance/result"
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
		return result.Skip("the shop sells only subscriptions: it answers an ordinary order with the subscription link %s", l.Token)
	}
	return nil
}

// Amount implements driver.Provider.
func (Provider) Amount(_ context.Context, _ *driver.Driver, o *driver.Order) (driver.Asked, error) {
	l := linkOf(o)
	if err := singlePayment(o); err != nil {
		return driver.Asked{}, err
	}
	if l.Amount == 0 {
		return driver.Asked{}, result.Skip("the link %s leaves the amount to the customer", l.Token)
	}
	return driver.Asked{Cents: l.Amount}, nil
}

// price is what an honest customer pays for an order.
func price(o *driver.Order) money.Cents { return money.Cents(cmp.Or(linkOf(o).Amount, o.Total())) }

// typed is what a customer copies from the order into a link that leaves it open.
func typed(ctx context.Context, d *driver.Driver, o *driver.Order) (map[string]string, error) {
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
	err := portal(ctx, d, http.MethodGet, "/links/"+l.Token, nil, &form)
	maps.DeleteFunc(known, func(field, _ string) bool { return !form.Fields[field].CustomerChangeable })
	return known, err
}

// Open implements driver.Provider: the shopper sends the link's form.
func (Provider) Open(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	return open(ctx, d, o, nil)
}

// open begins an attempt, unless there is one, with changes to what the link holds.
func open(ctx context.Context, d *driver.Driver, o *driver.Order, changes map[string]string) error {
	if o.Payment != "" {
		return nil
	}
	if err := singlePayment(o); err != nil {
		return err
	}
	l := linkOf(o)
	fields, err := typed(ctx, d, o)
	if err != nil {
		return err
	}
	maps.Copy(fields, changes)
	if o.SkipPages {
		values := l.filled()
		maps.Copy(values, fields)
		// A link with preset or other required fields is refused here, and needs its page.
		if err := begin(ctx, d, o, l.Token, values); model.StatusOf(err) == 0 {
			return err
		}
	}
	return press(ctx, d, o, pageDetails, shopper.Move{Step: shopper.StepNext, Fields: fields})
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
func begin(ctx context.Context, d *driver.Driver, o *driver.Order, token string, values map[string]string) error {
	var attempt struct {
		ID, Checkout string
		Details      struct{ Subscription string }
	}
	if err := portal(ctx, d, http.MethodPost, "/links/"+token+"/payments", map[string]any{"values": values}, &attempt); err != nil {
		return err
	}
	o.Page = d.Env.SandboxURL(attempt.Checkout)
	o.SetPayment(attempt.ID)
	o.SetPayment(cmp.Or(attempt.Details.Subscription, attempt.ID))
	return nil
}

// press makes the move that leads from a page to a new attempt, which becomes the
// order's payment. A subscription is used instead of its payments, because it queues their callbacks.
func press(ctx context.Context, d *driver.Driver, o *driver.Order, from string, move shopper.Move) error {
	stop, err := d.Walk(ctx, o, func(page shopper.Page) shopper.Move {
		if page.Name == from {
			return move
		}
		return shopper.Move{}
	})
	if err != nil {
		return err
	}
	attempt, err := resolve(ctx, d, o.Page)
	if err != nil {
		return err
	}
	if attempt.Payment == "" {
		return fmt.Errorf("the hosted page %q began no payment: %s", stop.Page.Name, httpclient.Excerpt(stop.Page.Text))
	}
	o.SetPayment(attempt.Payment)
	o.SetPayment(cmp.Or(attempt.Subscription, attempt.Payment))
	return nil
}
