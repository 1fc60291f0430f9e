package signature

import (
	"encoding/base64"
	"encoding/hex"
	"net/url"
	"strings"
)

// Encoding is how a digest is written as text.
type Encoding string

// The encodings.
const (
	Hex    Encoding = "hex" // in lower case
	Base64 Encoding = "base64"
)

// longestSignature is above the base64 of a SHA-512 in hex, URL-encoded.
const longestSignature = 600

func (e Encoding) write(digest []byte) string {
	if e == Hex {
		return hex.EncodeToString(digest)
	}
	return base64.StdEncoding.EncodeToString(digest)
}

// reading is a digest that a signature may stand for.
type reading struct {
	digest  []byte
	mistake Mistake // empty if the signature is that digest in the right encoding
}

// readings decodes a signature in every usual way, so that a wrong encoding
// costs the search no hashing.
func (e Encoding) readings(given string) (all []reading) {
	if len(given) > longestSignature {
		return nil
	}
	add := func(digest []byte, err error, mistake Mistake) {
		if err != nil || len(digest) == 0 {
			return
		}
		if e.write(digest) == given {
			mistake = ""
		}
		all = append(all, reading{digest, mistake})
	}

	text := strings.TrimSpace(given)
	digest, err := hex.DecodeString(strings.ReplaceAll(text, "-", ""))
	switch {
	case e != Hex:
		add(digest, err, "the digest is written in hex instead of base64")
	case text != given:
		add(digest, err, "the signature has stray whitespace")
	default:
		add(digest, err, "the hex is in upper case or has dashes, and must be plain lower case")
	}

	unescaped, err := url.PathUnescape(given)
	if err != nil {
		return all
	}
	standard := strings.NewReplacer("-", "+", "_", "/", " ", "+", "\r", "", "\n", "", "=", "").Replace(unescaped)
	digest, err = base64.RawStdEncoding.DecodeString(standard)
	add(digest, err, e.base64Mistake(given))
	if err == nil {
		digest, err = hex.DecodeString(strings.TrimSpace(string(digest)))
		add(digest, err, mistakef("the signature is the base64 of the digest's hex, instead of the %s of its bytes", e))
	}
	return all
}

// base64Mistake says how a signature that decodes as base64 differs from the right spelling.
func (e Encoding) base64Mistake(given string) Mistake {
	switch {
	case e != Base64:
		return "the digest is written in base64 instead of hex"
	case strings.Contains(given, "%"):
		return "the signature was URL-encoded once too often"
	case strings.Contains(given, " "):
		return "a + of the signature has turned into a space: in a URL, write it as %2B"
	case strings.ContainsAny(given, "-_"):
		return "the base64 is the URL-safe kind, and must be the standard one with + and /"
	case strings.ContainsAny(given, "\r\n"):
		return "the signature has stray whitespace"
	}
	return "the base64 lacks its padding with ="
}
