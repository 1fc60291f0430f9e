package linkpay

import (
	"net/url"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// UseSampleNames names a link's parameters as the guide's text and sample do.
func (i *Integration) UseSampleNames() {
	linkFields := i.linkFields
	sampleNames := map[string]string{"linkpay_token": "token", "customer_name": "name", "customer_email": "email"}
	i.linkFields = func(o orders.Order) url.Values {
		fields := linkFields(o)
		for usual, sample := range sampleNames {
			fields[sample] = fields[usual]
			fields.Del(usual)
		}
		return fields
	}
}

// WaitForSettled ships only once the money is captured. That is correct with the
// reference callback style, where the sources disagree about authorised. With the
// form styles it is a bug, because their guide counts authorised as paid.
func (i *Integration) WaitForSettled() {
	i.takesFor(flow.Granted, func(fields url.Values) bool { return fields.Get("payment_state") == "authorised" })
}

// takesFor gives every matching payment this outcome, whatever its state.
func (i *Integration) takesFor(outcome flow.Outcome, match func(fields url.Values) bool) {
	usual := i.outcome
	i.outcome = func(fields url.Values) flow.Outcome {
		if match(fields) {
			return outcome
		}
		return usual(fields)
	}
}
