package lacent

import (
	"crypto"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/message"
	"paysandbox/internal/sim/signature"
)

const (
	signatureHeader    = "X-Authorization"
	signatureParameter = "shaSign"
	requestHeaderForm  = signatureHeader + ": hmac MERCHANT-ID:HASH:NONCE:TIMESTAMP"
	answerHeaderForm   = signatureHeader + ": hmac HASH:NONCE:TIMESTAMP"
)

var (
	validNonce     = regexp.MustCompile(`^[A-Za-z0-9-]+$`)
	validTimestamp = regexp.MustCompile(`^[0-9]{1,18}$`)
)

func signingMethod() signature.Method {
	return signature.Method{Hash: crypto.SHA256, Encoding: signature.Base64}
}

func (s *settings) signingKey() signature.Key {
	return signature.Key{Name: "lacent.secret", Value: s.Secret}
}

func (s *settings) Keys() []signature.Key {
	return []signature.Key{
		s.signingKey(),
		{Name: "lacent.password", Value: s.Password},
		{Name: "lacent.merchantId", Value: s.MerchantID, Public: true},
		{Name: "lacent.username", Value: s.Username, Public: true},
	}
}

// signedString has the timestamp before the nonce. Headers have it after.
func signedString(merchantID, timestamp, nonce, content string) string {
	return merchantID + ";" + timestamp + ";" + nonce + ";" + content
}

// signedHeader holds the parts of X-Authorization as they were sent. Only a
// request's header has the merchant id.
type signedHeader struct{ merchantID, hash, nonce, timestamp string }

// readSignature reads a request's header.
func readSignature(r *http.Request) (s signedHeader, problem string) {
	return readHeader(r.Header, requestHeaderForm)
}

// readHeader splits the header. If it does not have the given form, problem says how it differs.
func readHeader(headers http.Header, form string) (s signedHeader, problem string) {
	header := headers.Get(signatureHeader)
	scheme, value, _ := strings.Cut(header, " ")
	parts, wanted := strings.Split(value, ":"), strings.Count(form, ":")
	switch {
	case header == "" && form == requestHeaderForm:
		return s, "sign the request, in the header " + form
	case header == "":
		return s, "there is no header " + form
	case scheme != "hmac":
		return s, "the signature must start with hmac and a space: " + form
	case len(parts) != wanted:
		return s, fmt.Sprintf("the signature has %d parts between colons, and must have %d: %s", len(parts), wanted, form)
	case form == requestHeaderForm:
		s.merchantID, parts = parts[0], parts[1:]
	}
	s.hash, s.nonce, s.timestamp = parts[0], parts[1], parts[2]
	switch {
	case !validTimestamp.MatchString(s.timestamp) && validTimestamp.MatchString(s.nonce):
		problem = "the nonce and the timestamp are swapped in the header, whose last part must be the time: " + form
	case !validTimestamp.MatchString(s.timestamp):
		problem = "the signature's last part must be the time in whole seconds since 1970: " + form
	case !validNonce.MatchString(s.nonce):
		problem = "the signature's last part but one must be a nonce of letters, digits and dashes: " + form
	}
	return s, problem
}

// seconds reads a timestamp whose form has been checked.
func (s signedHeader) seconds() int64 {
	n, _ := strconv.ParseInt(s.timestamp, 10, 64)
	return n
}

const assumedSignedPath = "that the signed path ends before the query"

// requestClaim says what must be signed. The guide's examples show only
// path;body, but its prose puts the other three in front. Whether the path has
// the query is not documented, so a signature may cover that too.
func requestClaim(key signature.Key, s signedHeader, target signature.Target, body string,
	origins func() []string) (claim signature.Claim, coversQuery bool) {
	over := func(path string) string { return signedString(s.merchantID, s.timestamp, s.nonce, path+";"+body) }
	claim = signature.Claim{
		Method: signingMethod(), Key: key, Given: s.hash, Signed: over(target.Path),
		Covers: "MERCHANT-ID;TIMESTAMP;NONCE;PATH;BODY",
		Parts:  func() []signature.Part { return requestParts(s, target, body, origins()) },
	}
	if target.Query != "" {
		withQuery := claim
		withQuery.Signed = over(target.Path + "?" + target.Query)
		if withQuery.Holds() {
			return withQuery, true
		}
	}
	return claim, false
}

func verifyRequest(call *gateway.Call, s signedHeader) error {
	target := signature.Target{Path: call.Request.URL.EscapedPath(), Query: call.Request.URL.RawQuery}
	origins := func() []string { return signature.Origins(call.Request.Host, call.PublicURL("")) }
	claim, coversQuery := requestClaim(settingsOf(call.Account).signingKey(), s, target, string(call.Body), origins)
	call.Signed = claim.Signed
	if !claim.Holds() {
		return forbidden(codeSignature, "%s", claim.Diagnose(signature.KeysOf(call.Account)).Hint())
	}
	if coversQuery {
		call.WarnAssumption(assumedSignedPath, "the signature covers the query too")
	}
	return nil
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
	e := message.Envelope{Timestamp: call.Engine().Now().Unix(), Nonce: call.Engine().Nonce(), WrongKey: badly}
	hash, signed := signBody(settingsOf(call.Account), e, body)
	return answerHeader(hash, e), signed
}

// signBody is for responses and notifications alike.
func signBody(config *settings, e message.Envelope, body []byte) (hash, signed string) {
	signed = signedString(config.MerchantID, strconv.FormatInt(e.Timestamp, 10), e.Nonce, string(body))
	return signingMethod().Sign(e.Key(config.Secret), signed), signed
}

func answerHeader(hash string, e message.Envelope) string {
	return fmt.Sprintf("hmac %s:%s:%d", hash, e.Nonce, e.Timestamp)
}

func (*provider) Sign(a *engine.Account, e message.Envelope) (hash, signed string) {
	config := settingsOf(a)
	if e.Channel != model.ChannelReturn {
		return signBody(config, e, e.JSON(e.Fields))
	}
	parameters := returnParameters(e)
	if config.SignCallbackQuery {
		parameters = byName(append(shopParameters(e.URL), parameters...))
	}
	var pairs []string
	for _, p := range parameters {
		if p.Name != signatureParameter {
			pairs = append(pairs, p.Name+"="+p.Text())
		}
	}
	signed = strings.Join(pairs, ";")
	return signingMethod().Sign(e.Key(config.Secret), signed), signed
}

// returnParameters are those that Lacent adds to callbackUrl, but for shaSign.
func returnParameters(e message.Envelope) message.Fields {
	stamp := message.Fields{message.Text("nonce", e.Nonce), message.Int("timestamp", e.Timestamp)}
	return byName(slices.Concat(e.Fields, stamp))
}

func byName(fields message.Fields) message.Fields {
	slices.SortStableFunc(fields, func(a, b message.Field) int { return strings.Compare(a.Name, b.Name) })
	return fields
}

// addedParameters names every parameter that Lacent may add to a return.
func addedParameters() []string {
	return []string{
		"additionalData", "decision", "decisionDateTime", "errorCode", "merchantRequestReference", "nonce",
		"paymentMethod", "paymentRequestId", "requestedPaymentAmount", signatureParameter, "timestamp",
	}
}

// shopParameters are those that the shop put into its callbackUrl.
func shopParameters(callbackURL string) (fields message.Fields) {
	for _, p := range signature.QueryOf(model.Message{URL: callbackURL}) {
		fields = append(fields, message.Text(p.Name, p.Value))
	}
	return fields
}
