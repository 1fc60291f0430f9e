package payment

import (
	"cmp"

	"paysandbox/simulators/linkpay/internal/settings"
)

// The routes of the API that make a payment.
const (
	RouteOneOff = "oneoff"
	RouteCIT    = "cit" // the customer pays with a stored card
	RouteMIT    = "mit" // the merchant charges a stored card
)

// Order is what the payer is asked to pay for. It is a copy, so later changes in the portal do not affect it.
type Order struct {
	Link              string      `json:"link"`            // empty if the API made the order
	Route             string      `json:"route,omitempty"` // empty if a link made it
	Title             string      `json:"title,omitempty"`
	Language          string      `json:"language"`
	ProcessingAccount string      `json:"processingAccount"`
	ThreeDSecure      bool        `json:"threeDSecure"`
	Currency          string      `json:"currency"`
	Terms             string      `json:"terms,omitempty"`
	Plan              string      `json:"plan,omitempty"`
	Attributes        []Attribute `json:"attributes"`

	// Generation counts the deleted links that had the link's token before it.
	Generation int `json:"generation,omitempty"`
	// TermsVersion names the wording of the terms that the payer accepted.
	TermsVersion string `json:"termsVersion,omitempty"`

	CaptureDelayDays int    `json:"captureDelayDays,omitempty"`
	CustomerURL      string `json:"customerUrl,omitempty"`
	CustomerIP       string `json:"customerIp,omitempty"`
	// RequestToken asks for the card to be stored. Agreement says what a stored card may be charged for.
	RequestToken bool   `json:"requestToken,omitempty"`
	Agreement    string `json:"agreement,omitempty"`
}

// ByAPI reports whether the API made the order, and not a link.
func (o Order) ByAPI() bool { return o.Route != "" }

// UseAccount copies what one of the account's processing accounts says about a payment.
func (o *Order) UseAccount(s *settings.Settings, name string) {
	account := s.ProcessingAccounts[name]
	o.ProcessingAccount = name
	o.Currency = account.Currency
	o.ThreeDSecure = account.ThreeDSecure
	o.CaptureDelayDays = account.CaptureDelayDays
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
		"terms": o.Terms, "plan": o.Plan, "route": o.Route, "customerUrl": o.CustomerURL,
		"customerName": o.Value(settings.FieldName), "customerEmail": o.Value(settings.FieldEmail),
		"merchantsSubscriptionId": o.Value(settings.FieldSubscriptionID), "formAttributes": o.Attributes,
	}
}
