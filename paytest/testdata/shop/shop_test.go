// This is a user's test. It runs in a module of its own, which can import
// nothing internal.
package shop_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"paysandbox/paytest"
)

func checkOut(t *testing.T, sandbox *paytest.Sandbox, reference string, handler http.HandlerFunc) paytest.Payment {
	shop := httptest.NewServer(handler)
	t.Cleanup(shop.Close)
	inbank := sandbox.Credentials().Inbank
	body := fmt.Sprintf(`{"product_code": "hire_purchase", "currency": "EUR", "locale": "en", "total_amount": 19.99, "purchase": {"purchase_reference": %q},
		"partner_urls": {"callback_url": %q, "return_url": %[2]q, "cancel_url": %[2]q}}`, reference, shop.URL)
	req, _ := http.NewRequest(http.MethodPost, sandbox.URL()+"/partner/v2/shops/"+inbank.ShopUUID+"/pos_sessions",
		strings.NewReader(body))
	req.Header.Set("Authorization", "Bearer "+inbank.APIKey)
	req.Header.Set("Content-Type", "application/json")
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		t.Fatal(err)
	}
	resp.Body.Close()
	return sandbox.Find(reference)
}

func TestPaying(t *testing.T) {
	t.Parallel()
	sandbox, received := paytest.Start(t), make(chan string, 1)
	payment := checkOut(t, sandbox, "order-1", func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		received <- string(body)
	})
	want := (paytest.Payment{ID: payment.ID, Provider: "inbank", Reference: "order-1", Amount: 1999, State: "pending"})
	if payment != want {
		t.Errorf("got %+v", payment)
	}
	sandbox.Finish(payment.ID, paytest.Accept)
	callback := sandbox.AwaitCallback(payment.ID, "completed")
	if len(received) != 1 || string(callback.Body) != <-received {
		t.Errorf("the shop did not receive %+v", callback)
	}
}

func TestExpiring(t *testing.T) {
	t.Parallel()
	sandbox := paytest.Start(t)
	sandbox.Configure(`{"inbank": {"sessionLifetime": "1h", "apiKey": "mine"}}`)
	checkOut(t, sandbox, "order-1", http.NotFound)
	sandbox.Advance(2 * time.Hour)
	if state := sandbox.Find("order-1").State; state != "expired" {
		t.Errorf("the payment is %s", state)
	}
}

func TestPayingByLink(t *testing.T) {
	t.Parallel()
	sandbox := paytest.Start(t)
	shop := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	t.Cleanup(shop.Close)
	sandbox.Configure(`{"linkpay": {"notificationUrl": "` + shop.URL + `"}}`)

	const query = "linkpay_token=w23gd4&order_reference=order-2&transaction_amount=12.50"
	mac := hmac.New(sha256.New, []byte(sandbox.Credentials().LinkPay.APISecret))
	mac.Write([]byte(query))
	payment := sandbox.OpenLink(fmt.Sprintf("%s/lp?%s&hmac=%x", sandbox.URL(), query, mac.Sum(nil)))
	payment = sandbox.Finish(payment.ID, paytest.Complete)
	callback := sandbox.AwaitCallback(payment.ID, payment.State)
	if payment.Amount != 1250 || !strings.Contains(string(callback.Body), "order_reference=order-2") {
		t.Errorf("%+v has the callback %s", payment, callback.Body)
	}
}

func TestPayingAFixedPrice(t *testing.T) {
	t.Parallel()
	sandbox := paytest.Start(t)
	sandbox.Configure(`{"linkpay": {"links": {"ticket": {"fields": {"transaction_amount": {"value": "7.50"}}}}}}`)
	if payment := sandbox.OpenLink(sandbox.URL() + "/lp/ticket"); payment.Amount != 750 {
		t.Errorf("got %+v", payment)
	}
}

func TestEveryPay(t *testing.T) {
	t.Parallel()
	sandbox := paytest.Start(t)
	shop := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	t.Cleanup(shop.Close)
	sandbox.Configure(`{"linkpay": {"apiNotificationUrl": "` + shop.URL + `"}}`)

	user := sandbox.Credentials().LinkPay
	body := fmt.Sprintf(`{"api_username": %q, "nonce": "1", "timestamp": %q, "account_name": "EUR3D1", "amount": 12.5,
		"order_reference": "order-3", "customer_url": %q}`, user.APIUsername, time.Now().Format(time.RFC3339), shop.URL)
	request, _ := http.NewRequest(http.MethodPost, sandbox.URL()+"/api/v4/payments/oneoff", strings.NewReader(body))
	request.Header.Set("Content-Type", "application/json")
	request.SetBasicAuth(user.APIUsername, user.APISecret)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	var made struct {
		Link string `json:"payment_link"`
	}
	if err := json.NewDecoder(response.Body).Decode(&made); err != nil {
		t.Fatal(err)
	}

	payment := sandbox.Finish(sandbox.OpenLink(made.Link).ID, paytest.Accept)
	sandbox.Finish(payment.ID, paytest.Outcome("refund"))
	callback := sandbox.AwaitCallback(payment.ID, "refunded")
	if payment.Reference != "order-3" || !strings.HasSuffix(callback.URL, "event_name=refunded") {
		t.Errorf("%+v has the callback %s", payment, callback.URL)
	}
}

// TestBrokenShop is meant to fail.
func TestBrokenShop(t *testing.T) {
	t.Parallel()
	sandbox := paytest.Start(t)
	payment := checkOut(t, sandbox, "order-1", http.NotFound)
	sandbox.AwaitCallback(sandbox.Finish(payment.ID, paytest.Decline).ID, "")
}
