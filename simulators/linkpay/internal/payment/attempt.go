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

const idLength = 64

// Order is what the payer is asked to pay for. It is a copy, so later changes in the portal do not affect it.
type Order struct {
	Link              string      `json:"link"`
	Title             string      `json:"title,omitempty"`
	Language          string      `json:"language"`
	ProcessingAccount string      `json:"processingAccount"`
	ThreeDSecure      bool        `json:"threeDSecure"`
	Currency          string      `json:"currency"`
	Terms             string      `json:"terms,omitempty"`
	Plan              string      `json:"plan,omitempty"`
	Attributes        []Attribute `json:"attributes"`
}

// Attribute is one field of an order, with its value.
type Attribute struct {
	Name               string `json:"name"`
	Label              string `json:"label"`
	Value              string `json:"value"`
	CustomerChangeable bool   `json:"customerChangeable,omitempty"`
	Required           bool   `json:"required,omitempty"`
}

// Value returns a field's value, which is empty if the order has no such field.
func (o Order) Value(field string) string {
	for _, a := range o.Attributes {
		if a.Name == field {
			return a.Value
		}
	}
	return ""
}

// Holder is the name that the card form suggests.
func (o Order) Holder() string { return cmp.Or(o.Value(settings.FieldName), "Mari Näidis") }

// Details is what the control API shows of an order.
func (o Order) Details() map[string]any {
	return map[string]any{
		"link": o.Link, "language": o.Language, "processingAccount": o.ProcessingAccount,
		"terms": o.Terms, "plan": o.Plan,
		"customerName": o.Value(settings.FieldName), "customerEmail": o.Value(settings.FieldEmail),
		"merchantsSubscriptionId": o.Value(settings.FieldSubscriptionID), "formAttributes": o.Attributes,
	}
}

// Attempt is one try at paying, or one charge of a subscription.
type Attempt = engine.Record[Data]

// Data is the simulator's own part of an Attempt.
type Data struct {
	Order         Order  `json:"order"`
	LinkReference string `json:"linkReference"`
	Subscription  string `json:"subscription,omitempty"`
	Renewal       bool   `json:"renewal,omitempty"`
	Card          *Card  `json:"card,omitempty"`
	// Result is empty until the attempt is over.
	Result     string    `json:"result,omitempty"`
	At         time.Time `json:"at,omitzero"`
	State3DS   string    `json:"state3ds,omitempty"`
	STAN       string    `json:"stan,omitempty"`
	FraudScore int       `json:"fraudScore,omitempty"`
	Error      *Error    `json:"error,omitempty"`
}

// Error says why a payment failed, or why the API refused a request.
type Error struct {
	Code    int    `json:"code"`
	Message string `json:"message"`
}

// IsOpen reports whether the attempt still waits for its outcome.
func (d *Data) IsOpen() bool { return d.Result == "" }

// pageName is the end of the page's path, and also the default order reference.
func (d *Data) pageName() string { return d.Order.Link + "/" + d.LinkReference }

// Path is where the attempt's pages are.
func (d *Data) Path() string { return PagesPath + "/" + d.pageName() }

// IsCardCheck reports whether an attempt charges nothing, as at the start of a free trial.
func IsCardCheck(a *Attempt) bool { return a.Amount == 0 }

// Amount is what the payer was asked for.
func Amount(a *Attempt) money.Cents { return money.Cents(a.Amount) }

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
	a.Payment.Payment = model.Payment{
		ID: tx.IDs.Text(idLength, ids.Hex), Provider: settings.Provider, State: StateInitial,
		Reference: cmp.Or(reference, a.Data.pageName()), Amount: int64(amount), Currency: data.Order.Currency,
	}
	if err := engine.Open(tx, a); err != nil {
		return nil, err
	}
	tx.Alias(&a.Payment, "page/"+a.Data.pageName())
	index.Payments().Add(tx, &a.Payment)
	index.PaymentsOfLink(data.Order.Link).Add(tx, &a.Payment)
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
