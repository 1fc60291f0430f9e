// Package signing signs and checks links and callbacks, both for the simulator
// and for the tool that explains a pasted signature.
package signing

import (
	"crypto"
	"errors"
	"net/url"
	"strings"

	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/signature"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

const (
	// ParamToken names the link in a signed query.
	ParamToken     = "linkpay_token"
	paramSignature = "hmac"
	paramSigned    = "hmac_fields"
)

func hexMAC(digest crypto.Hash) signature.Method {
	return signature.Method{Hash: digest, Encoding: signature.Hex}
}

// SplitLink takes the hmac pair out of a raw query, wherever it stands. What is
// left is signed byte for byte.
func SplitLink(rawQuery string) (signed string, signatures []string) {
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

// SignLink makes the query of a link, and returns the signed part as well.
func SignLink(secret string, values url.Values) (query, signed string) {
	signed = strings.ReplaceAll(values.Encode(), "+", "%20")
	return signed + "&" + paramSignature + "=" + hexMAC(crypto.SHA256).Sign([]byte(secret), signed), signed
}

// VerifyLink says why a link's signature is wrong, without giving the right one away.
func VerifyLink(account *engine.Account, signed, given string, origins []string) error {
	claim := linkClaim(settings.Of(account).SigningKey(), signed, given, origins)
	if !claim.Holds() {
		return errors.New(claim.Diagnose(signature.KeysOf(account)).Hint())
	}
	return nil
}

// linkClaim takes hex in upper or lower case. The origins are what the link may have started with.
func linkClaim(key signature.Key, signed, given string, origins []string) signature.Claim {
	if strings.Trim(given, "0123456789abcdefABCDEF") == "" {
		given = strings.ToLower(given)
	}
	return signature.Claim{
		Method: hexMAC(crypto.SHA256), Key: key, Signed: signed, Given: given, Covers: "the query exactly as it is sent",
		Parts: func() []signature.Part { return linkMistakes(signed, origins) },
	}
}

// linkMistakes lists what a shop may have signed in place of the query.
func linkMistakes(signed string, origins []string) []signature.Part {
	var before, after signature.Part
	before.Or("?", "the ? before the query was signed")
	before.Or(payment.PagesPath+"?", "the path was signed with the query")
	for _, origin := range origins {
		before.Or(origin+payment.PagesPath+"?", "the full URL was signed instead of the query")
	}
	after.Or("&", "the & before hmac was signed")
	after.Or("&"+paramSignature+"=", "hmac itself was signed, as an empty parameter")
	return []signature.Part{before, signature.Query(signed), after}
}
