package stress

import (
	"crypto/hmac"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"hash"
	"maps"
	"net/url"
	"slices"
	"strings"
)

// These follow the providers' guides, and share no code with the simulators.

const (
	inbankKey = "e93174d3b9158a01c861c65fab0e7f96"

	lacentMerchant, lacentPassword, lacentSecret = "merchant-1", "sandbox-password", "sandbox-secret"

	linkpayUser, linkpaySecret = "0123456789abcdef", "abc1234abc1234"
)

func mac(digest func() hash.Hash, key, text string) []byte {
	h := hmac.New(digest, []byte(key))
	h.Write([]byte(text))
	return h.Sum(nil)
}

func inbankVerifies(form url.Values) bool {
	return form.Get("hmac") == hex.EncodeToString(mac(sha512.New, inbankKey, form.Get("timestamp")+"."+form.Get("message")))
}

func lacentHash(timestamp, nonce, content string) []byte {
	return mac(sha256.New, lacentSecret, strings.Join([]string{lacentMerchant, timestamp, nonce, content}, ";"))
}

// lacentVerifies checks a response or a notification.
func lacentVerifies(header, body string) bool {
	parts := strings.Split(header, ":")
	return len(parts) == 3 && parts[0] == "hmac "+base64.StdEncoding.EncodeToString(lacentHash(parts[2], parts[1], body))
}

func lacentReturnVerifies(query url.Values) bool {
	_, signed := sortedPairs(query, "shaSign")
	return query.Get("shaSign") == base64.StdEncoding.EncodeToString(mac(sha256.New, lacentSecret, strings.Join(signed, ";")))
}

func linkSignature(query string) string {
	return hex.EncodeToString(mac(sha256.New, linkpaySecret, query))
}

// linkpayVerifies takes either digest, and demands that every field is signed.
func linkpayVerifies(form url.Values) bool {
	names, signed := sortedPairs(form, "hmac")
	digest := sha1.New
	if len(form.Get("hmac")) == 2*sha256.Size {
		digest = sha256.New
	}
	return form.Get("hmac_fields") == strings.Join(names, ",") &&
		form.Get("hmac") == hex.EncodeToString(mac(digest, linkpaySecret, strings.Join(signed, "&")))
}

func sortedPairs(values url.Values, except string) (names, pairs []string) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if name != except {
			names, pairs = append(names, name), append(pairs, name+"="+values.Get(name))
		}
	}
	return names, pairs
}
