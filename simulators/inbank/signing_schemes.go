package inbank

import (
	"cmp"
	"errors"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/signature"
)

// Schemes lists one scheme under two names, since a callback and a return look the same.
func (*provider) Schemes() []signature.Scheme {
	callback := signature.Scheme{
		Kind: "inbank-callback", Title: "Inbank callback or return", Read: readForm, Write: writeForm,
		Fits: func(m model.Message) bool { return strings.Contains(signature.FormOf(m).Get("message"), "{") },
	}
	browserReturn := callback
	browserReturn.Kind = "inbank-return"
	return []signature.Scheme{callback, browserReturn}
}

func readForm(o signature.Options, m model.Message) (signature.Reading, error) {
	form := signature.FormOf(m)
	if !form.Has("message") {
		return signature.Reading{}, errors.New("it must be a form with the parameter message")
	}
	timestamp, message := form.Get("timestamp"), form.Get("message")
	return signature.Reading{
		Flaw: cmp.Or(form.Once("message", "hmac", "timestamp"), signature.CheckSeconds(timestamp)),
		Claim: signature.Claim{
			Method: signingMethod(), Key: o.Key(settingsOf(o.Account).signingKey()), Given: form.Get("hmac"),
			Signed: signedString(timestamp, message), Covers: "TIMESTAMP.MESSAGE",
			Parts: func() []signature.Part { return formParts(form) },
		},
	}, nil
}

// writeForm signs a form. It also accepts a body that is only the JSON message.
func writeForm(o signature.Options, m model.Message, digest string) model.Message {
	form := signature.FormOf(m)
	if form == nil && len(m.Body) > 0 {
		form = form.With("message", string(m.Body))
	}
	stamp := o.StampFor(signature.Stamp{Timestamp: form.Get("timestamp")})
	m.Body = model.Body(form.With("hmac", digest).With("timestamp", stamp.Timestamp).Encoded())
	return m
}

func formParts(form signature.Pairs) []signature.Part {
	timestamp := form.Get("timestamp")
	prefix := signature.Stamped(timestamp, func(timestamp string) string { return signedString(timestamp, "") })
	prefix.Or("", "the prefix TIMESTAMP. was left out")
	prefix.Or(timestamp, "the dot after the timestamp was left out")

	message := signature.JSON("the message", form.Get("message"))
	for _, p := range form {
		if p.Name == "message" {
			_, raw, _ := strings.Cut(p.Raw, "=")
			message.Or(raw, "the message was signed URL-encoded, and must be decoded first")
		}
	}
	message.Or(form.Get("message")+"."+timestamp, "the timestamp was signed after the message")
	return []signature.Part{prefix, message}
}
