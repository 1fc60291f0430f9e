package linkpay

import (
	"crypto/hmac"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"net/url"
	"slices"
	"strings"

	"paysandbox/internal/engine"
	"paysandbox/internal/wire"
)

const (
	paramSignature = "hmac"
	paramSigned    = "hmac_fields"
)

func hexMAC(digest func() hash.Hash, key []byte, text string) string {
	mac := hmac.New(digest, key)
	mac.Write([]byte(text))
	return hex.EncodeToString(mac.Sum(nil))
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

func linkSignature(secret, signed string) string { return hexMAC(sha256.New, []byte(secret), signed) }

// verifyLink says why a link's signature is wrong, without giving the right one away.
func verifyLink(secret, signed string, signatures []string) error {
	if len(signatures) != 1 {
		return fmt.Errorf("the link has %d hmac parameters, and must have one", len(signatures))
	}
	if !hmac.Equal([]byte(strings.ToLower(signatures[0])), []byte(linkSignature(secret, signed))) {
		return fmt.Errorf("the hmac does not match. It must be the HMAC-SHA256, in hex and keyed with the API secret, of the query exactly as it is sent: %.1500s", signed)
	}
	return nil
}

// signLink makes the query of a link, and returns the signed part as well.
func signLink(secret string, values url.Values) (query, signed string) {
	signed = strings.ReplaceAll(values.Encode(), "+", "%20")
	return signed + "&" + paramSignature + "=" + linkSignature(secret, signed), signed
}

// signedForm is all that a callback's form holds but its hmac, in the order sent.
func signedForm(e wire.Envelope) wire.Fields {
	form := wire.Fields{wire.Text("nonce", e.Nonce), wire.Int("timestamp", e.Timestamp)}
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
	return append(form, wire.Text(paramSigned, strings.Join(names, ",")))
}

func named(name string) func(wire.Field) bool {
	return func(f wire.Field) bool { return f.Name == name }
}

// callbackString joins the fields that hmac_fields lists, without URL-encoding them.
func callbackString(form wire.Fields) string {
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

func callbackDigest(style string) func() hash.Hash {
	if style == styleSHA256 {
		return sha256.New
	}
	return sha1.New
}

// Sign follows EveryPay's older card gateway, to whose manual the guide refers.
func (*provider) Sign(a *engine.Account, e wire.Envelope) (signature, signed string) {
	s := settingsOf(a)
	if goesByReference(s, e.Draft) {
		return "", ""
	}
	signed = callbackString(signedForm(e))
	return hexMAC(callbackDigest(s.CallbackStyle), e.Key(s.APISecret), signed), signed
}
