package signing

import (
	"cmp"
	"crypto"
	"errors"
	"fmt"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/signature"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

const maxPastedFields = 1000

// Schemes describes the signed messages to the tool that checks a pasted one.
func Schemes() []signature.Scheme {
	callback := signature.Scheme{
		Kind: "linkpay-callback", Title: "LinkPay payment callback", Read: readPastedForm, Write: writePastedForm,
		Fits: func(m model.Message) bool {
			form := signature.FormOf(m)
			return form.Has(paramSigned) || form.Has("payment_state") || signature.QueryOf(m).Has("payment_reference")
		},
		Identity: func(m model.Message) string { return settings.UserKey(signature.FormOf(m).Get("api_username")) },
	}
	event := callback
	event.Kind, event.Title = "linkpay-subscription", "LinkPay subscription event"
	event.Fits = func(m model.Message) bool { return signature.FormOf(m).Has("subscription_state") }
	return []signature.Scheme{event, callback, {
		Kind: "linkpay-link", Title: "LinkPay link", Read: readPastedLink, Write: writePastedLink,
		Fits: func(m model.Message) bool {
			return pastedToken(m) != "" || strings.HasSuffix(signature.TargetOf(m).Path, payment.PagesPath)
		},
		Identity: func(m model.Message) string { return settings.LinkKey(pastedToken(m)) },
	}}
}

func pastedToken(m model.Message) string {
	return cmp.Or(signature.QueryOf(m).Get(ParamToken), signature.QueryOf(m).Get("token"))
}

func readPastedLink(o signature.Options, m model.Message) (r signature.Reading, err error) {
	if pastedToken(m) == "" {
		return r, fmt.Errorf("it must be a URL or a query with the parameter %s", ParamToken)
	}
	target := signature.TargetOf(m)
	signed, signatures := SplitLink(target.Query)
	origins := signature.Origins(m.Header.Get("Host"), target.Origin)
	r.Claim = linkClaim(o.Key(settings.Of(o.Account).SigningKey()), signed, cmp.Or(signatures...), origins)
	r.Flaw = signature.QueryOf(m).Once(paramSignature)
	if r.Flaw == "" && sentByBrowser(signed) != signed {
		r.Flaw = "the query has characters that a browser URL-encodes on the way, " +
			"so it would not arrive as it stands: encode it before signing"
	}
	return r, nil
}

// sentByBrowser encodes the characters that a browser encodes in a query, by the URL standard.
func sentByBrowser(query string) string {
	var sent strings.Builder
	for _, b := range []byte(query) {
		if b <= ' ' || b > '~' || strings.IndexByte(`"'<>#`, b) >= 0 {
			fmt.Fprintf(&sent, "%%%02X", b)
		} else {
			sent.WriteByte(b)
		}
	}
	return sent.String()
}

func writePastedLink(_ signature.Options, m model.Message, digest string) model.Message {
	signed, _ := SplitLink(signature.TargetOf(m).Query)
	return signature.WithQuery(m, sentByBrowser(signed)+"&"+paramSignature+"="+digest)
}

func readPastedForm(o signature.Options, m model.Message) (r signature.Reading, err error) {
	form := signature.FormOf(m)
	if !form.Has("payment_state") && !form.Has("subscription_state") && !form.Has(paramSigned) {
		if signature.QueryOf(m).Has("payment_reference") {
			return r, errors.New("one in the style reference has no signature: ask the status API about its payment_reference")
		}
		return r, fmt.Errorf("it must be a form with the parameter payment_state, subscription_state or %s", paramSigned)
	}
	names := strings.Split(form.Get(paramSigned), ",")
	if max(len(names), len(form)) > maxPastedFields {
		return r, fmt.Errorf("it has over %d fields", maxPastedFields)
	}
	var listed, sent signature.Pairs
	for _, name := range names {
		listed = append(listed, signature.NewPair(name, form.Get(name))) // an absent field is signed as empty
	}
	var unlisted []string
	for _, p := range form.Without(paramSignature) {
		if i := slices.Index(names, p.Name); i >= 0 {
			listed[i] = p
			sent = append(sent, p)
			r.Flaw = cmp.Or(r.Flaw, form.Once(p.Name))
		} else {
			unlisted = append(unlisted, p.Name)
		}
	}
	r.Flaw = cmp.Or(form.Once(paramSignature, paramSigned), r.Flaw)
	if form.Has("timestamp") {
		r.Flaw = cmp.Or(r.Flaw, signature.CheckSeconds(form.Get("timestamp")))
	}
	if len(unlisted) > 0 && form.Has(paramSigned) {
		r.Notes = append(r.Notes, fmt.Sprintf("%s does not list %.300q, so anybody could have added that",
			paramSigned, strings.Join(unlisted, ",")))
	}
	s := settings.Of(o.Account)
	r.Claim = signature.Claim{
		Method: hexMAC(pastedDigest(o, form.Get(paramSignature))), Key: o.Key(s.SigningKey()),
		Given:  form.Get(paramSignature),
		Signed: listed.Decoded("&"), Covers: "the fields that hmac_fields lists, decoded",
		Parts: func() []signature.Part {
			p := signature.Values(listed, sent, "&")
			p.Or(listed.Without(paramSigned).Decoded("&"), "hmac_fields was left out, though it lists itself")
			p.Or(form.Without(paramSignature).Sorted().Decoded("&"),
				"all fields were signed, and not only those that hmac_fields lists")
			return []signature.Part{p}
		},
	}
	return r, nil
}

// pastedDigest is the hash that the user chose, or else the one that fits the signature's length.
func pastedDigest(o signature.Options, given string) crypto.Hash {
	for _, digest := range []crypto.Hash{crypto.SHA1, crypto.SHA256} {
		if o.Hash == digest || o.Hash == 0 && len(given) == 2*digest.Size() {
			return digest
		}
	}
	return callbackDigest(settings.Of(o.Account).CallbackStyle)
}

// writePastedForm keeps a form's own hmac_fields, and otherwise lists every field.
func writePastedForm(o signature.Options, m model.Message, digest string) model.Message {
	form := signature.FormOf(m)
	if len(form) == 0 {
		return m
	}
	form = o.Stamped(form)
	if !form.Has(paramSigned) {
		var names []string
		for _, p := range form.Without(paramSignature).With(paramSigned, "").Sorted() {
			names = append(names, p.Name)
		}
		form = form.With(paramSigned, strings.Join(names, ","))
	}
	// While the digest is empty, the old signature stays, because its length tells which hash to use.
	m.Body = model.Body(form.With(paramSignature, cmp.Or(digest, form.Get(paramSignature))).Encoded())
	return m
}
