package linkpay

import (
	"crypto"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/message"
	"paysandbox/internal/sim/signature"
)

const (
	paramSignature = "hmac"
	paramSigned    = "hmac_fields"
)

func hexMAC(digest crypto.Hash) signature.Method {
	return signature.Method{Hash: digest, Encoding: signature.Hex}
}

func (s *settings) signingKey() signature.Key {
	return signature.Key{Name: "linkpay.apiSecret", Value: s.APISecret}
}

func (s *settings) Keys() []signature.Key {
	return []signature.Key{s.signingKey(), {Name: "linkpay.apiUsername", Value: s.APIUsername, Public: true}}
}

// splitLink takes the hmac pair out of a raw query, wherever it stands. What is
// left is signed byte for byte.
func splitLink(rawQuery string) (signed string, signatures []string) {
	var kept []string
	for pair := range strings.SplitSeq(rawQuery, "&") {
		if name, value, _ := strings.Cut(pair, "="); name == paramSignature {
			signatures = append(signatures, value)
		} else {
			kept = append(kept, pair)
		}
	}
	return strings.Join(kept, "&"), signatures
}

func linkSignature(secret, signed string) string {
	return hexMAC(crypto.SHA256).Sign([]byte(secret), signed)
}

// linkClaim takes hex in either case. origins are what the link may have started with.
func linkClaim(key signature.Key, signed, given string, origins []string) signature.Claim {
	if strings.Trim(given, "0123456789abcdefABCDEF") == "" {
		given = strings.ToLower(given)
	}
	return signature.Claim{
		Method: hexMAC(crypto.SHA256), Key: key, Signed: signed, Given: given, Covers: "the query exactly as it is sent",
		Parts: func() []signature.Part { return linkParts(signed, origins) },
	}
}

// verifyLink says why a link's signature is wrong, without giving the right one away.
func verifyLink(a *engine.Account, signed string, signatures, origins []string) error {
	if len(signatures) != 1 {
		return fmt.Errorf("the link has %d hmac parameters, and must have one", len(signatures))
	}
	if claim := linkClaim(settingsOf(a).signingKey(), signed, signatures[0], origins); !claim.Holds() {
		return errors.New(claim.Diagnose(signature.KeysOf(a)).Hint())
	}
	return nil
}

// signLink makes the query of a link, and returns the signed part as well.
func signLink(secret string, values url.Values) (query, signed string) {
	signed = strings.ReplaceAll(values.Encode(), "+", "%20")
	return signed + "&" + paramSignature + "=" + linkSignature(secret, signed), signed
}

// signedForm is all that a callback's form holds but its hmac, in the order sent.
func signedForm(e message.Envelope) message.Fields {
	form := message.Fields{message.Text("nonce", e.Nonce), message.Int("timestamp", e.Timestamp)}
	for _, f := range e.Fields {
		if i := slices.IndexFunc(form, named(f.Name)); i >= 0 {
			form[i] = f
		} else {
			form = append(form, f)
		}
	}
	if slices.ContainsFunc(form, named(paramSigned)) { // a test has given its own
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
	if style == styleSHA256 {
		return crypto.SHA256
	}
	return crypto.SHA1
}

// Sign follows EveryPay's older card gateway, to whose manual the guide refers.
func (*provider) Sign(a *engine.Account, e message.Envelope) (digest, signed string) {
	s := settingsOf(a)
	if goesByReference(s, e.Draft) {
		return "", ""
	}
	signed = callbackString(signedForm(e))
	return hexMAC(callbackDigest(s.CallbackStyle)).Sign(e.Key(s.APISecret), signed), signed
}
