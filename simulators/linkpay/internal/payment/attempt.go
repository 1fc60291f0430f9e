// Package payment is one attempt at paying: its record, its states, how it is
// decided, and the callback and the receipt that follow. It does not depend on
// how the attempt was started.
package payment

import (
	"cmp"
	"slices"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ids"
	"paysandbox/simulators/linkpay/internal/index"
	"paysandbox/simulators/linkpay/internal/settings"
)

// PagesPath is where links and the pages of attempts are served.
const PagesPath = "/lp"

// ParamMethod, in the query of a payment's link, opens the page of one payment method.
const ParamMethod = "method_source"

const idLength = 64

// Attempt is one try at paying, or one charge of a subscription.
type Attempt = engine.Record[Data]

// Data is the simulator's own part of an Attempt.
type Data struct {
	Order         Order  `json:"order"`
	LinkReference string `json:"linkReference"`
	// PageToken takes the place of a link's token in the path of a payment made by API.
	PageToken    string         `json:"pageToken,omitempty"`
	Subscription string         `json:"subscription,omitempty"`
	Renewal      bool           `json:"renewal,omitempty"`
	Card         *Card          `json:"card,omitempty"`
	Bank         *settings.Bank `json:"bank,omitempty"` // set in place of Card
	// Left is set while a payer who has gone back to the shop can still finish.
	Left bool `json:"left,omitempty"`
	// Result is empty until the attempt is over.
	Result     string    `json:"result,omitempty"`
	At         time.Time `json:"at,omitzero"`
	State3DS   string    `json:"state3ds,omitempty"`
	STAN       string    `json:"stan,omitempty"`
	FraudScore int       `json:"fraudScore,omitempty"`
	Error      *Error    `json:"error,omitempty"`
	CardToken  string    `json:"cardToken,omitempty"` // set if the payment has stored its card

	// Released is what the payer has got back other than by refunds: by a void, a chargeback or a partial capture.
	Released money.Cents `json:"released,omitempty"`
	Refunded money.Cents `json:"refunded,omitempty"`
	Refunds  int         `json:"refunds,omitempty"`
}

// Error says why a payment failed, or why the API refused a request.
type Error struct {
	Code    int    `json:"code"`
	Message string `json:"message"`
}

// IsOpen reports whether the attempt still waits for its outcome.
func (d *Data) IsOpen() bool { return d.Result == "" }

// pageName is the end of the page's path, and also the default order reference.
func (d *Data) pageName() string { return cmp.Or(d.Order.Link, d.PageToken) + "/" + d.LinkReference }

// Path is where the attempt's pages are.
func (d *Data) Path() string { return PagesPath + "/" + d.pageName() }

// IsCardCheck reports whether an attempt charges nothing, and only stores the card.
func IsCardCheck(a *Attempt) bool { return a.Amount == 0 }

// Amount is what the payer was asked for.
func Amount(a *Attempt) money.Cents { return money.Cents(a.Amount) }

// Standing is the amount less what the payer has got back.
func Standing(a *Attempt) money.Cents { return Amount(a) - a.Data.Released - a.Data.Refunded }

// Method is "card" or a bank's source. It is empty until the payer has chosen.
func (d *Data) Method() string {
	switch {
	case d.Bank != nil:
		return d.Bank.Source
	case d.Card != nil:
		return settings.MethodCard
	}
	return ""
}

// Attributes are the order's, with the amount and the reference that the attempt has.
func Attributes(a *Attempt) []Attribute {
	attributes := slices.Clone(a.Data.Order.Attributes)
	for i, attribute := range attributes {
		switch attribute.Name {
		case settings.FieldReference:
			attributes[i].Value = a.Reference
		case settings.FieldAmount:
			attributes[i].Value = Amount(a).String()
		}
	}
	return attributes
}

// Values are the values of the Attributes, by name.
func Values(a *Attempt) map[string]string {
	values := map[string]string{}
	for _, attribute := range Attributes(a) {
		values[attribute.Name] = attribute.Value
	}
	return values
}

// Open enters a new attempt. An empty reference gets the default one.
func Open(tx *engine.Tx, data Data, reference string, amount money.Cents) (*Attempt, error) {
	a := &Attempt{Data: data}
	a.Data.LinkReference = tx.IDs.Text(8, ids.Alphanumeric)
	if data.Order.ByAPI() {
		a.Data.PageToken = tx.IDs.Text(6, ids.Lower)
		a.Data.LinkReference = tx.IDs.Text(6, ids.Alphanumeric)
	}
	a.Payment.Payment = model.Payment{
		ID: tx.IDs.Text(idLength, ids.Hex), Provider: settings.Provider, State: StateInitial,
		Reference: cmp.Or(reference, a.Data.pageName()), Amount: int64(amount), Currency: data.Order.Currency,
	}
	if err := engine.Open(tx, a); err != nil {
		return nil, err
	}
	tx.Alias(&a.Payment, "page/"+a.Data.pageName())
	index.Payments().Add(tx, &a.Payment)
	if data.Order.Link != "" {
		index.PaymentsOfLink(data.Order.Link, data.Order.Generation).Add(tx, &a.Payment)
	}
	if data.Subscription != "" {
		index.ChargesOf(data.Subscription).Add(tx, &a.Payment)
	}
	return a, nil
}

// Load reads an attempt by its payment_reference.
func Load(tx *engine.Tx, id string) (*Attempt, error) {
	return engine.Load[Data](tx, settings.Provider, id)
}

// AtPage finds the id of the attempt whose pages are at /lp/TOKEN/REFERENCE.
func AtPage(e *engine.Engine, token, reference string) (id string, err error) {
	return e.PaymentOf(settings.Provider, "page/"+token+"/"+reference)
}

// TimeOrNull writes a time as EveryPay's API does.
func TimeOrNull(t time.Time) any {
	if t.IsZero() {
		return nil
	}
	return t.UTC().Format("2006-01-02T15:04:05.000Z")
}
