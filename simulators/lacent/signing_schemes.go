package lacent

import (
	"cmp"
	"errors"
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/signature"
)

func (*provider) Schemes() []signature.Scheme {
	colons := func(m model.Message) int { return strings.Count(m.Header.Get(signatureHeader), ":") }
	isAnswer := func(m model.Message) bool {
		body := string(m.Body)
		return colons(m) > 0 || strings.Contains(body, `"paymentRequestId"`) || strings.Contains(body, `"refundRequestId"`)
	}
	return []signature.Scheme{
		{
			Kind: "lacent-request", Title: "Lacent request", Read: readRequest, Write: writeRequest,
			Fits: func(m model.Message) bool {
				return m.Status == 0 && (strings.Contains(signature.TargetOf(m).Path, "/merchant-api/") || colons(m) == 3)
			},
			Identity: func(m model.Message) string {
				s, _ := readHeader(m.Header, requestHeaderForm)
				return lookupByMerchant(s.merchantID)
			},
		},
		{
			Kind: "lacent-response", Title: "Lacent response", Read: readAnswer, Write: writeAnswer,
			Fits: func(m model.Message) bool { return m.Status != 0 && isAnswer(m) },
		},
		{Kind: "lacent-notification", Title: "Lacent notification", Read: readAnswer, Write: writeAnswer, Fits: isAnswer},
		{
			Kind: "lacent-return", Title: "Lacent return", Read: readReturn, Write: writeReturn,
			Fits: func(m model.Message) bool {
				return signature.QueryOf(m).Has(signatureParameter) || signature.QueryOf(m).Has("paymentRequestId")
			},
		},
	}
}

func readRequest(o signature.Options, m model.Message) (r signature.Reading, err error) {
	target := signature.TargetOf(m)
	if !strings.HasPrefix(target.Path, "/") {
		return r, errors.New("its path is signed, so it must start with " +
			"a line such as POST /merchant-api/online/v1/payment-requests")
	}
	s, problem := readHeader(m.Header, requestHeaderForm)
	origins := func() []string { return signature.Origins(m.Header.Get("Host"), target.Origin) }
	claim, coversQuery := requestClaim(o.Key(settingsOf(o.Account).signingKey()), s, target, string(m.Body), origins)
	r.Claim = claim
	if coversQuery {
		r.Notes = append(r.Notes, "the signature covers the query too; the sandbox takes that, but guesses "+assumedSignedPath)
	}
	r.Flaw = cmp.Or(problem, signature.CheckSeconds(s.timestamp))
	if id := merchantOf(o); r.Flaw == "" && s.merchantID != id && (o.MerchantID != "" || o.Secret == "") {
		r.Flaw = "the signature's first part must be the merchant id, " + id
	}
	return r, nil
}

func merchantOf(o signature.Options) string {
	return cmp.Or(o.MerchantID, settingsOf(o.Account).MerchantID)
}

func writeRequest(o signature.Options, m model.Message, hash string) model.Message {
	s, _ := readHeader(m.Header, requestHeaderForm)
	id := merchantOf(o)
	if o.Secret != "" {
		id = cmp.Or(o.MerchantID, s.merchantID, id)
	}
	return writeHeader(o, m, requestHeaderForm, id+":"+hash)
}

func readAnswer(o signature.Options, m model.Message) (signature.Reading, error) {
	s, problem := readHeader(m.Header, answerHeaderForm)
	s.merchantID = merchantOf(o)
	r := signature.Reading{
		Flaw: cmp.Or(problem, signature.CheckSeconds(s.timestamp)),
		Claim: signature.Claim{
			Method: signingMethod(), Key: o.Key(settingsOf(o.Account).signingKey()), Given: s.hash,
			Signed: signedString(s.merchantID, s.timestamp, s.nonce, string(m.Body)),
			Covers: "MERCHANT-ID;TIMESTAMP;NONCE;BODY",
			Parts:  func() []signature.Part { return answerParts(s, signature.TargetOf(m).Path, string(m.Body)) },
		},
	}
	if o.Secret != "" && o.MerchantID == "" {
		r.Notes = append(r.Notes,
			"the merchant id is signed but not sent, and was taken to be "+s.merchantID+"; --merchant-id gives another")
	}
	return r, nil
}

func writeAnswer(o signature.Options, m model.Message, hash string) model.Message {
	return writeHeader(o, m, answerHeaderForm, hash)
}

// writeHeader sets the signature. It keeps the old header's nonce and timestamp, if that was well formed.
func writeHeader(o signature.Options, m model.Message, form, start string) model.Message {
	var own signature.Stamp
	if s, problem := readHeader(m.Header, form); problem == "" {
		own = signature.Stamp{Nonce: s.nonce, Timestamp: s.timestamp}
	}
	stamp := o.StampFor(own)
	m.Header = m.Header.Clone()
	if m.Header == nil {
		m.Header = http.Header{}
	}
	m.Header.Set(signatureHeader, "hmac "+start+":"+stamp.Nonce+":"+stamp.Timestamp)
	return m
}

func readReturn(o signature.Options, m model.Message) (r signature.Reading, err error) {
	config, query := settingsOf(o.Account), signature.QueryOf(m)
	if !query.Has("decision") && !query.Has("paymentRequestId") {
		return r, errors.New("it must be a URL or a query with the parameters decision and paymentRequestId")
	}
	all := query.Without(signatureParameter)
	signed := all
	if !config.SignCallbackQuery {
		signed = addedByLacent(all)
	}
	r.Flaw = cmp.Or(query.Once(signatureParameter), signature.CheckSeconds(lastTimestamp(query)))
	r.Claim = signature.Claim{
		Method: signingMethod(), Key: o.Key(config.signingKey()), Given: query.Get(signatureParameter),
		Signed: signed.Sorted().Decoded(";"), Covers: "the other parameters, decoded and sorted by name",
		Parts: func() []signature.Part { return returnParts(signed, all) },
	}
	return r, nil
}

// lastTimestamp returns Lacent's timestamp, which comes after any in the shop's own callbackUrl.
func lastTimestamp(query signature.Pairs) (timestamp string) {
	for _, p := range query {
		if p.Name == "timestamp" {
			timestamp = p.Value
		}
	}
	return timestamp
}

func writeReturn(o signature.Options, m model.Message, hash string) model.Message {
	return signature.WithQuery(m, o.Stamped(signature.QueryOf(m)).With(signatureParameter, hash).Encoded())
}
