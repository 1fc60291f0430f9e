package traffic

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net/http"
	"time"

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

// CreateLacent returns the id of a new payment request. The reference is also
// the nonce.
func (s *Shop) CreateLacent(ctx context.Context, reference string) (string, error) {
	const path = "/merchant-api/online/v1/payment-requests"
	body, now := fmt.Sprintf(lacentRequest, reference, lacentAddress, s.callbacks), time.Now().Unix()
	mac := hmac.New(sha256.New, []byte("sandbox-secret"))
	fmt.Fprintf(mac, "merchant-1;%d;%s;%s;%s", now, reference, path, body)
	answer, _, err := s.send(ctx, http.MethodPost, path, body,
		"Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte("merchant-1:sandbox-password")),
		"X-Authorization", fmt.Sprintf("hmac merchant-1:%s:%s:%d", base64.StdEncoding.EncodeToString(mac.Sum(nil)), reference, now))
	return gjson.GetBytes(answer, "paymentRequestId").String(), err
}
