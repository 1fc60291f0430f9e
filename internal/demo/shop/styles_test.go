package shop_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"path"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/demo/shop"
	"paysandbox/internal/test/sandboxtest"
)

const (
	sessionsPath     = "/partner/v2/shops/s/pos_sessions"
	calculationsPath = "/partner/v3/shops/s/rental/products/p/calculations"
)

func TestStylesShapeWhatInbankIsSent(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ style, path, want string }{
		{"estonian", sessionsPath, `"assets":[{"model_id":"m","net_price":120.16,"type":"MODEL_BASED"}]`},
		{"estonian", calculationsPath, `"assets":[{"modelId":"m","netPrice":120.16,"type":"MODEL_BASED"}]`},
		{"open-keys", sessionsPath, `"merchant":{"name":"Demo Shop"}`},
		{"open-keys", sessionsPath, `[{"gross_price":144.01,"name":"Test order"},{"gross_price":4.99,"name":"Delivery"}]`},
		{"open-keys", calculationsPath, `"assets":[{"grossPrice":149.00,"modelId":"m"}]`},
		{"fixed-price", sessionsPath, `"gross_price":349.00`},
	} {
		provider := startFakeProvider(t)
		inbank := shop.InbankConfig{ShopUUID: "s", ProductCode: "p", ModelID: "m"}
		merchant := startShop(t, shop.Config{SandboxURL: provider.url, Style: c.style, Inbank: inbank})
		merchant.create(`{"provider":"inbank","amount":14900}`)
		merchant.do(http.MethodGet, "/checkout/headphones", "")
		if got := provider.received(c.path); len(got) == 0 || !strings.Contains(got[0], c.want) {
			t.Errorf("%s sent %q, want %s", c.style, got, c.want)
		}
	}
}

func TestSampleLinkUsesTheGuidesNames(t *testing.T) {
	t.Parallel()
	merchant := startShop(t, shop.Config{Style: "sample-link"})
	_, link := merchant.create(`{"provider":"linkpay","amount":500,"reference":"A","customer":{"email":"a@example.com"}}`)
	const want = "?email=a%40example.com&name=Test%20Shopper&order_reference=A&token=w23gd4&transaction_amount=5.00&hmac="
	if !strings.Contains(link, want) {
		t.Errorf("the link is %s", link)
	}
}

func TestWaitsForSettled(t *testing.T) {
	t.Parallel()
	provider := startFakeProvider(t)
	merchant := startShop(t, shop.Config{SandboxURL: provider.url, Style: "waits-for-settled"})
	id, _ := merchant.create(`{"provider":"linkpay","amount":500,"reference":"A"}`)
	for _, step := range []struct {
		state string
		want  orderState
	}{
		{"authorised", orderState{Status: "pending"}},
		{"settled", orderState{Status: "paid", Fulfilments: 1}},
	} {
		provider.answer("/api/v4/payments/1", `{"order_reference":"A","initial_amount":5.0,"payment_state":"`+step.state+`"}`)
		merchant.want(http.StatusOK, http.MethodGet, "/linkpay/callback?payment_reference=1", "")
		merchant.await(id, step.want)
	}
}

func TestTimerFindsALostCallback(t *testing.T) {
	t.Parallel()
	sandbox := sandboxtest.Start(t)
	merchant := startShop(t, shop.Config{SandboxURL: sandbox.URL, Style: "timer"})
	id, checkout := merchant.create(`{"provider":"inbank","amount":2000}`)
	sandbox.Rule(model.Rule{Kind: model.RuleHold, Payment: path.Base(checkout)})
	sandbox.Act(path.Base(checkout), "complete")
	merchant.await(id, orderState{Status: "paid", Fulfilments: 1})
}

func TestOrderIDRefundsBooksOnlyWhatLacentAccepts(t *testing.T) {
	t.Parallel()
	sandbox := sandboxtest.Start(t)
	merchant := startShop(t, shop.Config{SandboxURL: sandbox.URL, Style: "order-id-refunds"})
	id, _ := merchant.create(`{"provider":"lacent","kind":"barcode","barcode":"2900000000018","amount":2000}`)
	merchant.want(http.StatusOK, http.MethodPost, "/orders/"+id+"/refund", `{"amount":500}`)
	merchant.do(http.MethodPost, "/orders/"+id+"/refund", `{"amount":500}`)

	payment := sandbox.Payment(sandbox.Do(http.MethodGet, "/_sandbox/v1/payments", nil).Get("payments.0.id").String())
	refunded, _ := payment.Details["refundedAmount"].(float64)
	merchant.await(id, orderState{Status: "paid", Fulfilments: 1, Refunded: int64(refunded)})
	if log := sandbox.Do(http.MethodGet, "/_sandbox/v1/requests", nil); !strings.Contains(string(log.Body), "/refunds/"+id) {
		t.Errorf("no refund has the order's id: %s", log.Body)
	}
}

func TestFlakyStartFailsOnceAndRecovers(t *testing.T) {
	t.Parallel()
	merchant := startShop(t, shop.Config{Style: "flaky-start"})
	var statuses []int
	for range 6 {
		status, _ := merchant.do(http.MethodPost, "/orders", `{"provider":"linkpay","amount":500}`)
		statuses = append(statuses, status)
	}
	if want := []int{201, 201, 201, 201, 502, 201}; !slices.Equal(statuses, want) {
		t.Errorf("got %v, want %v", statuses, want)
	}
}

// The shop is called directly, because real sockets would stop the fake clock.
func TestRateLimitedCountsHooksAndCallbacksTogether(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		merchant, err := shop.New(shop.Config{URL: "http://shop.test", SandboxURL: "http://sandbox.test", Style: "rate-limited"})
		if err != nil {
			t.Fatal(err)
		}
		defer merchant.Close()
		want := func(path string, status int, retryAfter string) {
			t.Helper()
			got := httptest.NewRecorder()
			merchant.ServeHTTP(got, httptest.NewRequest(http.MethodGet, path, nil))
			if got.Code != status || got.Header().Get("Retry-After") != retryAfter {
				t.Errorf("%s got %d %v, want %d with Retry-After %q", path, got.Code, got.Header(), status, retryAfter)
			}
		}
		for range 25 {
			want("/capabilities", http.StatusOK, "")
		}
		want("/capabilities", http.StatusTooManyRequests, "1")
		want("/linkpay/callback", http.StatusTooManyRequests, "1")
		want("/history", http.StatusOK, "")
		time.Sleep(time.Second)
		want("/capabilities", http.StatusOK, "")
	})
}

func TestLeavesOpenKeepsACancelledOrderPending(t *testing.T) {
	t.Parallel()
	for style, want := range map[string]string{"leaves-open": "pending", "retry-declined": "failed"} {
		merchant := startShop(t, shop.Config{Style: style})
		id, _ := merchant.create(`{"provider":"linkpay","amount":500,"reference":"A"}`)
		cancelled := url.Values{"order_reference": {"A"}, "payment_state": {"cancelled"}}
		merchant.want(http.StatusOK, http.MethodPost, "/linkpay/callback", signedForm(cancelled.Encode()))
		merchant.await(id, orderState{Status: want})
	}
}
