package traffic

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"net/http"
	"net/url"

	"github.com/tidwall/gjson"
)

const lacentRequest = `{
  "merchantRequestReference": %q, "paymentMethod": "Credit", "requestedPaymentAmount": 24000,
  "merchant": {"merchantId": "merchant-1", "merchantName": "Test Shop"},
  "lines": [{"merchantLineReference": "1", "description": "A phone", "itemPrice": 24000, "numberOfItems": 1}],
  "applicant": {"gender": "Unknown", "firstName": "Test", "lastName": "Shopper"},
  "invoiceAddress": %s,
  "delivery": {"deliveryMethod": "DHL", "deliveryAddress": %[2]s},
  "routing": {"callbackUrl": %q, "cancelUrl": %[3]q}
}`

const lacentAddress = `{"countryCode": "NL", "postalCode": "1234 AB", "street": "Voorbeeldstraat", "houseNumber": "1", "city": "Zwolle"}`

// LacentRequests is where payment requests are created.
const LacentRequests = "/merchant-api/online/v1/payment-requests"

// LacentRequest is the body of a payment request for a phone of €240.
func (s *Shop) LacentRequest(reference string) string {
	return fmt.Sprintf(lacentRequest, reference, lacentAddress, s.callbacks)
}

// CreateLacent returns the id of a new payment request. The reference is also
// the nonce.
func (s *Shop) CreateLacent(ctx context.Context, reference string) (string, error) {
	answer, err := s.CallLacent(ctx, http.MethodPost, LacentRequests, reference, s.LacentRequest(reference))
	return gjson.GetBytes(answer, "paymentRequestId").String(), err
}

// RefundLacent gives one euro back. The nonce follows from the key.
func (s *Shop) RefundLacent(ctx context.Context, id, key string) error {
	_, err := s.CallLacent(ctx, http.MethodPut, "/merchant-api/v1/refunds/"+url.PathEscape(key), hex.EncodeToString([]byte(key)),
		fmt.Sprintf(`{"originalPaymentRequestId": %q, "refundAmount": 100, "merchant": {"merchantId": "merchant-1", "merchantName": "Test Shop"}}`, id))
	return err
}

// CallLacent sends a signed request. An answer of 400 or more is a Refused error.
func (s *Shop) CallLacent(ctx context.Context, method, path, nonce, body string) ([]byte, error) {
	now, mac := s.Now().Unix(), hmac.New(sha256.New, []byte("sandbox-secret"))
	fmt.Fprintf(mac, "merchant-1;%d;%s;%s;%s", now, nonce, path, body)
	return s.send(ctx, method, path, body,
		"Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte("merchant-1:sandbox-password")),
		"X-Authorization", fmt.Sprintf("hmac merchant-1:%s:%s:%d", base64.StdEncoding.EncodeToString(mac.Sum(nil)), nonce, now))
}
