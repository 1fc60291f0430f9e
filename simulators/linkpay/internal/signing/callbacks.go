package signing

import (
	"cmp"
	"crypto"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/message"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
	"paysandbox/simulators/linkpay/internal/subscription"
)

// Sign follows EveryPay's older card gateway, to whose manual the guide refers.
func Sign(account *engine.Account, e message.Envelope) (digest, signed string) {
	s := settings.Of(account)
	if goesByReference(s, e.Draft) {
		return "", ""
	}
	signed = callbackString(signedForm(e))
	return hexMAC(callbackDigest(s.CallbackStyle)).Sign(e.Key(s.APISecret), signed), signed
}

// Encode writes a message in its own format, or else in the account's style. A nil signature is left out.
func Encode(account *engine.Account, e message.Envelope, signature *string) model.Message {
	if e.Format == settings.StyleReference {
		return e.Get(e.Fields)
	}
	if goesByReference(settings.Of(account), e.Draft) {
		var query message.Fields
		for _, name := range []string{"payment_reference", "order_reference", "subscription_token", settings.FieldSubscriptionID} {
			if i := slices.IndexFunc(e.Fields, named(name)); i >= 0 {
				query = append(query, e.Fields[i])
			}
		}
		return e.Get(append(query, message.Text("event_name", payment.EventName(e.State))))
	}
	form := signedForm(e)
	if signature != nil {
		form = append(form, message.Text(paramSignature, *signature))
	}
	return e.FormPost(form)
}

// goesByReference reports whether a callback is unsigned, and only names its payment.
// A lifecycle event never is, because the shop has no API to ask about a subscription.
func goesByReference(s *settings.Settings, draft message.Draft) bool {
	return cmp.Or(draft.Format, s.CallbackStyle) == settings.StyleReference &&
		!strings.HasPrefix(draft.State, subscription.EventPrefix)
}

// signedForm is a callback's form without its hmac, in the order in which it is sent.
func signedForm(e message.Envelope) message.Fields {
	form := message.Fields{message.Text("nonce", e.Nonce), message.Int("timestamp", e.Timestamp)}
	for _, f := range e.Fields {
		if i := slices.IndexFunc(form, named(f.Name)); i >= 0 {
			form[i] = f
		} else {
			form = append(form, f)
		}
	}
	if slices.ContainsFunc(form, named(paramSigned)) { // a built message has a list of its own
		return form
	}
	names := []string{paramSigned} // the list names itself
	for _, f := range form {
		names = append(names, f.Name)
	}
	slices.Sort(names)
	return append(form, message.Text(paramSigned, strings.Join(names, ",")))
}

func named(name string) func(message.Field) bool {
	return func(f message.Field) bool { return f.Name == name }
}

// callbackString joins the fields that hmac_fields lists, without URL-encoding them.
func callbackString(form message.Fields) string {
	values := make(map[string]string, len(form))
	for _, f := range form {
		values[f.Name] = f.Text()
	}
	pairs := strings.Split(values[paramSigned], ",")
	for i, name := range pairs {
		pairs[i] = name + "=" + values[name]
	}
	return strings.Join(pairs, "&")
}

func callbackDigest(style string) crypto.Hash {
	if style == settings.StyleSHA256 {
		return crypto.SHA256
	}
	return crypto.SHA1
}
