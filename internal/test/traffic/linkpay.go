package traffic

import (
	"context"
	"fmt"
	"net/http"

	"github.com/tidwall/gjson"
)

// CreateLinkPay returns the id of a new attempt. LinkPay has no API that creates
// one, so the control API stands in for the payer who sends the link's form.
func (s *Shop) CreateLinkPay(ctx context.Context, reference string) (string, error) {
	return s.openLink(ctx, "w23gd4", "id", `"order_reference": %q, "transaction_amount": "24.00"`, reference)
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
