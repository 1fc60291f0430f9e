package linkpay

import (
	"cmp"
	"crypto"
	"errors"
	"fmt"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/signature"
)

const mostPastedFields = 1000

func (*provider) Schemes() []signature.Scheme {
	callback := signature.Scheme{
		Kind: "linkpay-callback", Title: "LinkPay payment callback", Read: readPastedForm, Write: writePastedForm,
		Fits: func(m model.Message) bool {
			form := signature.FormOf(m)
			return form.Has(paramSigned) || form.Has("payment_state") || signature.QueryOf(m).Has("payment_reference")
		},
		Identity: func(m model.Message) string { return userIdentity(signature.FormOf(m).Get("api_username")) },
	}
	event := callback
	event.Kind, event.Title = "linkpay-subscription", "LinkPay subscription event"
	event.Fits = func(m model.Message) bool { return signature.FormOf(m).Has("subscription_state") }
	return []signature.Scheme{event, callback, {
		Kind: "linkpay-link", Title: "LinkPay link", Read: readPastedLink, Write: writePastedLink,
		Fits: func(m model.Message) bool {
			return pastedToken(m) != "" || strings.HasSuffix(signature.TargetOf(m).Path, linkPath)
		},
		Identity: func(m model.Message) string { return linkIdentity(pastedToken(m)) },
	}}
}

func pastedToken(m model.Message) string {
	return cmp.Or(signature.QueryOf(m).Get(paramToken), signature.QueryOf(m).Get("token"))
}

func readPastedLink(o signature.Options, m model.Message) (r signature.Reading, err error) {
	if pastedToken(m) == "" {
		return r, fmt.Errorf("it must be a URL or a query with the parameter %s", paramToken)
	}
	target := signature.TargetOf(m)
	signed, signatures := splitLink(target.Query)
	r.Claim = linkClaim(o.Key(settingsOf(o.Account).signingKey()), signed, cmp.Or(signatures...), signature.Origins(m.Header.Get("Host"), target.Origin))
	r.Flaw = signature.QueryOf(m).Once(paramSignature)
	if r.Flaw == "" && sentByBrowser(signed) != signed {
		r.Flaw = "the query has characters that a browser URL-encodes on the way, so it would not arrive as it stands: encode it before signing"
	}
	return r, nil
}

// sentByBrowser encodes what the URL standard has a browser encode in a query.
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
	signed, _ := splitLink(signature.TargetOf(m).Query)
	return signature.WithQuery(m, sentByBrowser(signed)+"&"+paramSignature+"="+digest)
}

func linkParts(signed string, origins []string) []signature.Part {
	var before, after signature.Part
	before.Or("?", "the ? before the query was signed")
	before.Or(linkPath+"?", "the path was signed with the query")
	for _, origin := range origins {
		before.Or(origin+linkPath+"?", "the full URL was signed instead of the query")
	}
	after.Or("&", "the & before hmac was signed")
	after.Or("&"+paramSignature+"=", "hmac itself was signed, as an empty parameter")
	return []signature.Part{before, signature.Query(signed), after}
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
	if max(len(names), len(form)) > mostPastedFields {
		return r, fmt.Errorf("it has over %d fields", mostPastedFields)
	}
	var listed, sent signature.Pairs
	for _, name := range names {
		listed = append(listed, signature.NewPair(name, form.Get(name))) // an absent field is signed as empty
	}
	var unlisted []string
	for _, p := range form.Without(paramSignature) {
		if i := slices.Index(names, p.Name); i >= 0 {
			listed[i], sent = p, append(sent, p)
			r.Flaw = cmp.Or(r.Flaw, form.Once(p.Name))
		} else {
			unlisted = append(unlisted, p.Name)
		}
	}
	if r.Flaw = cmp.Or(form.Once(paramSignature, paramSigned), r.Flaw); form.Has("timestamp") {
		r.Flaw = cmp.Or(r.Flaw, signature.CheckSeconds(form.Get("timestamp")))
	}
	if len(unlisted) > 0 && form.Has(paramSigned) {
		r.Notes = append(r.Notes, fmt.Sprintf("%s does not list %.300q, so anybody could have added that", paramSigned, strings.Join(unlisted, ",")))
	}
	s := settingsOf(o.Account)
	r.Claim = signature.Claim{
		Method: hexMAC(pastedDigest(o, form.Get(paramSignature))), Key: o.Key(s.signingKey()), Given: form.Get(paramSignature),
		Signed: listed.Decoded("&"), Covers: "the fields that hmac_fields lists, decoded",
		Parts: func() []signature.Part {
			p := signature.Values(listed, sent, "&")
			p.Or(listed.Without(paramSigned).Decoded("&"), "hmac_fields was left out, though it lists itself")
			p.Or(form.Without(paramSignature).Sorted().Decoded("&"), "all fields were signed, and not only those that hmac_fields lists")
			return []signature.Part{p}
		},
	}
	return r, nil
}

// pastedDigest lets a signature's length tell the style, unless the user has.
func pastedDigest(o signature.Options, given string) crypto.Hash {
	for _, digest := range []crypto.Hash{crypto.SHA1, crypto.SHA256} {
		if o.Hash == digest || o.Hash == 0 && len(given) == 2*digest.Size() {
			return digest
		}
	}
	return callbackDigest(settingsOf(o.Account).CallbackStyle)
}

// writePastedForm keeps a form's own hmac_fields, and otherwise lists every field.
func writePastedForm(o signature.Options, m model.Message, digest string) model.Message {
	form := signature.FormOf(m)
	if len(form) == 0 {
		return m
	}
	if form = o.Stamped(form); !form.Has(paramSigned) {
		var names []string
		for _, p := range form.Without(paramSignature).With(paramSigned, "").Sorted() {
			names = append(names, p.Name)
		}
		form = form.With(paramSigned, strings.Join(names, ","))
	}
	// Until the digest is known, the old one stays to tell the style.
	m.Body = model.Body(form.With(paramSignature, cmp.Or(digest, form.Get(paramSignature))).Encoded())
	return m
}
