package lacent

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"paysandbox/internal/demo/shop/flow"
)

const (
	signatureHeader    = "X-Authorization"
	signatureParameter = "shaSign"
)

// signContent puts the timestamp before the nonce; the header has them the
// other way round.
func (c Config) signContent(timestamp, nonce, content string) string {
	return c.sign(c.MerchantID + ";" + timestamp + ";" + nonce + ";" + content)
}

// signQuery covers every parameter that arrived, so that Lacent can add one.
func (c Config) signQuery(query url.Values) string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(query)) {
		if name != signatureParameter {
			pairs = append(pairs, name+"="+query.Get(name))
		}
	}
	return c.sign(strings.Join(pairs, ";"))
}

func (c Config) sign(text string) string {
	mac := hmac.New(sha256.New, []byte(c.Secret))
	mac.Write([]byte(text))
	return base64.StdEncoding.EncodeToString(mac.Sum(nil))
}

// readHeader reads "hmac hash:nonce:timestamp" on a response or a notification.
func (c Config) readHeader(header http.Header, body string) flow.Message {
	var m flow.Message
	value, ok := strings.CutPrefix(header.Get(signatureHeader), "hmac ")
	if parts := strings.Split(value, ":"); ok && len(parts) == 3 {
		m.Signature, m.Nonce, m.Timestamp = parts[0], parts[1], parts[2]
	}
	m.Expected = c.signContent(m.Timestamp, m.Nonce, body)
	return m
}
