package sandbox_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/sandboxtest"
	"paysandbox/internal/test/traffic"
)

func TestWaitingCallbacksFollowACorrectedURL(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t)
	wrong := sandboxtest.NewMerchant(t, http.NotFound)
	right := sandboxtest.NewMerchant(t, nil)
	address := func(url string) {
		s.Patch(fmt.Sprintf(`{"lacent": {"notificationUrl": %q}, "linkpay": {"notificationUrl": %[1]q}}`, url))
	}
	s.Patch(`{"callbacks": {"retries": ["72h"]}}`)
	address(wrong.URL)
	request, err := traffic.NewShop(s.URL, wrong.URL).CreateLacent(t.Context(), "order-1")
	if err != nil {
		t.Fatal(err)
	}
	attempt := s.Do(http.MethodPost, "/_sandbox/v1/linkpay/links/open01/payments", `{"values": {"transaction_amount": 5}}`)
	ids := []string{request, attempt.Get("id").Str}
	for _, id := range ids {
		if strings.Contains(s.Open("/_sandbox/ui/demo/payments/"+id).Find("#details").Text(), "Decided") {
			t.Errorf("%s is undecided, and has a time of decision", id)
		}
		s.Act(id, "accept")
		s.Await(id, func(p model.PaymentDetail) bool { return p.Callbacks[0].Status == model.CallbackRetrying })
	}

	address(right.URL)
	for _, id := range ids {
		s.Await(id, func(p model.PaymentDetail) bool { return p.Callbacks[0].Status == model.CallbackDelivered })
	}
	if got := len(right.Received()); got != len(ids) {
		t.Errorf("the corrected URL got %d callbacks, want %d", got, len(ids))
	}
}
