package lacent

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"paysandbox/internal/engine"
	"paysandbox/internal/gateway"
	"paysandbox/internal/model"
	"paysandbox/internal/wire"
)

const (
	signatureHeader    = "X-Authorization"
	signatureParameter = "shaSign"
	requestHeaderForm  = signatureHeader + ": hmac MERCHANT-ID:HASH:NONCE:TIMESTAMP"
)

var (
	validNonce     = regexp.MustCompile(`^[A-Za-z0-9-]+$`)
	validTimestamp = regexp.MustCompile(`^[0-9]{1,18}$`)
)

func hash(key []byte, signed string) string {
	mac := hmac.New(sha256.New, key)
	mac.Write([]byte(signed))
	return base64.StdEncoding.EncodeToString(mac.Sum(nil))
}

// signedString has the timestamp before the nonce. Headers have it after.
func signedString(merchantID, timestamp, nonce, content string) string {
	return merchantID + ";" + timestamp + ";" + nonce + ";" + content
}

// requestSignature is the header of a shop's request, part by part, as sent.
type requestSignature struct{ merchantID, hash, nonce, timestamp string }

// readSignature also says what is wrong with the header's form, if anything.
func readSignature(r *http.Request) (s requestSignature, problem string) {
	header := r.Header.Get(signatureHeader)
	scheme, value, _ := strings.Cut(header, " ")
	parts := strings.Split(value, ":")
	switch {
	case header == "":
		return s, "sign the request, in the header " + requestHeaderForm
	case scheme != "hmac":
		return s, "the signature must start with hmac and a space: " + requestHeaderForm
	case len(parts) != 4:
		return s, fmt.Sprintf("the signature has %d parts between colons, and must have 4: %s", len(parts), requestHeaderForm)
	}
	s = requestSignature{parts[0], parts[1], parts[2], parts[3]}
	switch {
	case !validTimestamp.MatchString(s.timestamp):
		problem = "the signature's last part must be the time in whole seconds since 1970: " + requestHeaderForm
	case !validNonce.MatchString(s.nonce):
		problem = "the signature's third part must be a nonce of letters, digits and dashes: " + requestHeaderForm
	}
	return s, problem
}

// seconds reads a timestamp whose form has been checked.
func (s requestSignature) seconds() int64 {
	n, _ := strconv.ParseInt(s.timestamp, 10, 64)
	return n
}

// verifyRequest checks the hash over the bytes that arrived. The guide's
// examples show only path;body, but its prose puts the other three in front.
func verifyRequest(call *gateway.Call, s requestSignature) error {
	secret := []byte(settingsOf(call.Account).Secret)
	over := func(path string) string {
		return signedString(s.merchantID, s.timestamp, s.nonce, path+";"+string(call.Body))
	}
	matches := func(signed string) bool { return hmac.Equal([]byte(s.hash), []byte(hash(secret, signed))) }

	target := call.Request.URL
	if call.Signed = over(target.EscapedPath()); matches(call.Signed) {
		return nil
	}
	if withQuery := over(target.RequestURI()); target.RawQuery != "" && matches(withQuery) {
		call.Signed = withQuery
		call.WarnGuess("that the signed path ends before the query", "the signature covers the query too")
		return nil
	}
	return forbidden(codeSignature, "the hash does not match: it must be the base64 HMAC-SHA256, keyed by the secret, of %s", call.Signed)
}

// signResponse leaves an answer unsigned if the merchant is not known, or made
// its health check without a signature.
func signResponse(call *gateway.Call, response *model.Message, badly bool) {
	if call.Account == nil || isUnsignedHealthCheck(call) || response.Header.Get(signatureHeader) != "" {
		return
	}
	header, signed := responseSignature(call, response.Body, badly)
	response.Header.Set(signatureHeader, header)
	response.Signed = signed
}

func responseSignature(call *gateway.Call, body []byte, badly bool) (header, signed string) {
	e := wire.Envelope{Timestamp: call.Engine().Now().Unix(), Nonce: call.Engine().Nonce(), WrongKey: badly}
	signature, signed := signBody(settingsOf(call.Account), e, body)
	return answerHeader(signature, e), signed
}

// signBody is for responses and notifications alike.
func signBody(config *settings, e wire.Envelope, body []byte) (signature, signed string) {
	signed = signedString(config.MerchantID, strconv.FormatInt(e.Timestamp, 10), e.Nonce, string(body))
	return hash(e.Key(config.Secret), signed), signed
}

func answerHeader(signature string, e wire.Envelope) string {
	return fmt.Sprintf("hmac %s:%s:%d", signature, e.Nonce, e.Timestamp)
}

func (*provider) Sign(a *engine.Account, e wire.Envelope) (signature, signed string) {
	config := settingsOf(a)
	if e.Channel != model.ChannelReturn {
		return signBody(config, e, e.JSON(e.Fields))
	}
	parameters := returnParameters(e)
	if config.SignCallbackQuery {
		parameters = byName(append(ownParameters(e.URL), parameters...))
	}
	var pairs []string
	for _, p := range parameters {
		if p.Name != signatureParameter {
			pairs = append(pairs, p.Name+"="+p.Text())
		}
	}
	signed = strings.Join(pairs, ";")
	return hash(e.Key(config.Secret), signed), signed
}

// returnParameters are those that Lacent adds to callbackUrl, but for shaSign.
func returnParameters(e wire.Envelope) wire.Fields {
	return byName(slices.Concat(e.Fields, wire.Fields{wire.Text("nonce", e.Nonce), wire.Int("timestamp", e.Timestamp)}))
}

func byName(fields wire.Fields) wire.Fields {
	slices.SortStableFunc(fields, func(a, b wire.Field) int { return strings.Compare(a.Name, b.Name) })
	return fields
}

// ownParameters are those that the shop put into its callbackUrl. They are read
// as web frameworks do: what cannot be decoded stays as it is.
func ownParameters(callbackURL string) (fields wire.Fields) {
	decode := func(text string) string {
		if decoded, err := url.QueryUnescape(text); err == nil {
			return decoded
		}
		return text
	}
	target, _, _ := strings.Cut(callbackURL, "#")
	_, query, _ := strings.Cut(target, "?")
	for pair := range strings.SplitSeq(query, "&") {
		if key, value, _ := strings.Cut(pair, "="); pair != "" {
			fields = append(fields, wire.Text(decode(key), decode(value)))
		}
	}
	return fields
}
