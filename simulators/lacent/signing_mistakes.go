package lacent

import (
	"net/url"
	"slices"
	"strings"

	"paysandbox/internal/sim/signature"
)

// These functions list the mistakes that shops make in the signed string, so
// that a hint can name the one that explains a wrong signature.

// prefixPart is what stands before the content of a request or an answer.
func prefixPart(s signedHeader) signature.Part {
	p := signature.Stamped(s.timestamp, func(timestamp string) string {
		return signedString(s.merchantID, timestamp, s.nonce, "")
	})
	p.Or(signedString(s.merchantID, s.nonce, s.timestamp, ""),
		"the nonce and the timestamp were swapped: "+
			"the header has the nonce first, and the signed string has the timestamp first")
	p.Or("", "the prefix MERCHANT-ID;TIMESTAMP;NONCE; was left out, as it is in the guide's examples")
	p.Or(s.timestamp+";"+s.nonce+";", "the merchant id was left out")
	p.Or(s.merchantID+";"+s.timestamp+";", "the nonce was left out")
	p.Or(s.merchantID+";"+s.nonce+";", "the timestamp was left out")
	p.Or(strings.ReplaceAll(p.Right, ";", ":"), "the prefix was joined by colons instead of semicolons")
	return p
}

const lastSemicolon = "the last semicolon was left out: it stays even if there is no body"

func requestParts(s signedHeader, target signature.Target, body string, origins []string) []signature.Part {
	path := signature.Part{Right: target.Path}
	path.Or("", "the path was left out")
	for _, origin := range origins {
		path.Or(origin+target.Path, "the full URL was signed instead of the path")
		if target.Query != "" {
			path.Or(origin+target.Path+"?"+target.Query, "the full URL was signed instead of the path")
		}
	}
	path.Or(strings.TrimPrefix(target.Path, "/"), "the path was signed without its first slash")
	short := strings.TrimPrefix(target.Path, "/merchant-api")
	for _, relative := range []string{short, strings.TrimPrefix(short, "/")} {
		path.Or(relative, "the path was signed without /merchant-api at its start")
	}
	if decoded, err := url.PathUnescape(target.Path); err == nil {
		path.Or(decoded, "the path was signed before it was URL-encoded")
	}
	if body != "" {
		// A path that is left out takes its semicolon with it.
		withSemicolon := path.Followed(";")
		withSemicolon.Or("", "the path was left out")
		withSemicolon.Or(target.Path, "the semicolon between the path and the body was left out")
		return []signature.Part{prefixPart(s), withSemicolon, signature.JSON("the body", body)}
	}
	end := signature.JSON("the body", "").After(";")
	end.Or("", lastSemicolon)
	return []signature.Part{prefixPart(s), path, end}
}

func answerParts(s signedHeader, path, body string) []signature.Part {
	prefix := prefixPart(s)
	if body == "" {
		prefix.Or(strings.TrimSuffix(prefix.Right, ";"), lastSemicolon)
	}
	if path != "" {
		prefix.Or(prefix.Right+path+";", "the path was signed, as it is only in a request to Lacent")
	}
	return []signature.Part{prefix, signature.JSON("the body", body)}
}

// returnParts takes the parameters that should be signed, and all those sent apart from shaSign.
func returnParts(signed, all signature.Pairs) []signature.Part {
	p := signature.Values(signed.Sorted(), signed, ";")
	p.Or(addedByLacent(all).Sorted().Decoded(";"),
		"the parameters of the shop's own callbackUrl were left out, as when lacent.signCallbackQuery is false")
	p.Or(all.Sorted().Decoded(";"),
		"the parameters of the shop's own callbackUrl were signed, as when lacent.signCallbackQuery is true")
	filled := signed
	for _, name := range addedParameters() {
		if name != signatureParameter && !filled.Has(name) {
			filled = filled.With(name, "")
		}
	}
	p.Or(filled.Sorted().Decoded(";"), "absent parameters were signed as empty ones, and must be left out")
	p.Or(signed.With(signatureParameter, "").Sorted().Decoded(";"), "shaSign itself was signed, as an empty parameter")
	return []signature.Part{p}
}

func addedByLacent(pairs signature.Pairs) signature.Pairs {
	isShops := func(p signature.Pair) bool { return !slices.Contains(addedParameters(), p.Name) }
	return slices.DeleteFunc(slices.Clone(pairs), isShops)
}
