package traffic

import (
	"context"
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"net/http"
	"time"

	"github.com/tidwall/gjson"
)

// CreateLinkPay returns the id of a new attempt. No API creates one
// for a link, so the control API stands in for the payer who sends the link's form.
func (s *Shop) CreateLinkPay(ctx context.Context, reference string) (string, error) {
	return s.openLink(ctx, "w23gd4", "id", `"order_reference": %q, "transaction_amount": "24.00"`, reference)
}

// CreateOneOff returns the id of a new payment that EveryPay's API has made on a processing account.
func (s *Shop) CreateOneOff(ctx context.Context, processingAccount, reference string) (string, error) {
	const username, secret = "0123456789abcdef", "abc1234abc1234"
	body := fmt.Sprintf(`{"api_username": %q, "nonce": %q, "timestamp": %q, "account_name": %q, "amount": 24,
		"order_reference": %q, "customer_url": %q}`,
		username, rand.Text(), s.Now().Format(time.RFC3339), processingAccount, reference, s.callbacks)
	basic := "Basic " + base64.StdEncoding.EncodeToString([]byte(username+":"+secret))
	answer, err := s.send(ctx, http.MethodPost, "/api/v4/payments/oneoff", body, "Authorization", basic)
	return gjson.GetBytes(answer, "payment_reference").String(), err
}

// Subscribe returns the id of a running monthly subscription. The shop is told
// three times: of the first payment at each of its URLs, and of the subscription.
func (s *Shop) Subscribe(ctx context.Context, reference string) (string, error) {
	return s.thenComplete(func(ctx context.Context, reference string) (string, error) {
		return s.openLink(ctx, "sub123", "details.subscription",
			`"merchants_subscription_id": %q, "customer_name": "Test Shopper", "customer_email": "shopper@example.com"`, reference)
	})(ctx, reference)
}

func (s *Shop) openLink(ctx context.Context, link, idPath, values, reference string) (string, error) {
	body := fmt.Sprintf(`{"values": {`+values+`}}`, reference)
	answer, err := s.send(ctx, http.MethodPost, "/_sandbox/v1/linkpay/links/"+link+"/payments", body)
	return gjson.GetBytes(answer, idPath).String(), err
}
