package lacent

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"

	"paysandbox/internal/demo/shop/flow"
)

// read parses a notification or a return. Both sign the decision and the
// amount, so both are conclusive.
func (i *Integration) read(r *http.Request, channel flow.Channel) (flow.Message, error) {
	if channel == flow.Return {
		return i.readReturn(r.URL.RawQuery)
	}
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return flow.Message{}, err
	}
	var d decision
	if err := json.Unmarshal(body, &d); err != nil {
		return flow.Message{}, fmt.Errorf("the body must be a decision in JSON: %w", err)
	}
	m := i.config.readHeader(r.Header, i.signedBody(string(body)))
	m.Claim, m.Conclusive = d.facts(), true
	return m, nil
}

func (i *Integration) readReturn(rawQuery string) (flow.Message, error) {
	query, err := url.ParseQuery(rawQuery)
	if err != nil {
		return flow.Message{}, err
	}
	amount, err := strconv.ParseInt(query.Get("requestedPaymentAmount"), 10, 64)
	if err != nil {
		return flow.Message{}, fmt.Errorf("requestedPaymentAmount must be cents: %w", err)
	}
	return flow.Message{
		Claim: decision{
			PaymentRequestID:         query.Get("paymentRequestId"),
			MerchantRequestReference: query.Get("merchantRequestReference"),
			RequestedPaymentAmount:   amount,
			Decision:                 query.Get("decision"),
		}.facts(),
		Conclusive: true,
		Signature:  query.Get(signatureParameter),
		Expected:   i.config.signQuery(i.signedQuery(query)),
		Timestamp:  query.Get("timestamp"),
		Nonce:      query.Get("nonce"),
	}, nil
}
