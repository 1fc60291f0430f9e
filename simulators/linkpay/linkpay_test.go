package linkpay_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/sandboxtest"
)

const (
	username = "0123456789abcdef"
	secret   = "abc1234abc1234"
	portal   = "/_sandbox/v1/linkpay"
)

type object = map[string]any

// world is a sandbox whose default account notifies one merchant.
type world struct {
	*sandboxtest.Sandbox
	shop *sandboxtest.Merchant
	t    testing.TB
}

func start(t *testing.T) world {
	t.Parallel()
	return wire(t, sandboxtest.Start(t), "payment")
}

// wire sets both notification URLs. One of them, "payment" or "subscription", leads to the world's merchant.
func wire(t testing.TB, sandbox *sandboxtest.Sandbox, heard string) world {
	w := world{sandbox, sandboxtest.NewMerchant(t, nil), t}
	other := sandboxtest.NewMerchant(t, nil)
	hosts := map[string]string{"payment": other.URL, "subscription": other.URL}
	hosts[heard] = w.shop.URL
	w.set(`"notificationUrl": "%s/payment", "subscriptionUrl": "%s/subscription"`, hosts["payment"],
		hosts["subscription"])
	return w
}

// set patches the linkpay settings with the members of an object.
func (w world) set(members string, args ...any) {
	w.t.Helper()
	w.Patch(`{"linkpay": {` + fmt.Sprintf(members, args...) + `}}`)
}

func signatureOf(key, query string) string {
	mac := hmac.New(sha256.New, []byte(key))
	mac.Write([]byte(query))
	return hex.EncodeToString(mac.Sum(nil))
}

func signed(query string) string { return "/lp?" + query + "&hmac=" + signatureOf(secret, query) }

func invoice(reference, amount string) string {
	return signed("linkpay_token=w23gd4&order_reference=" + reference + "&transaction_amount=" + amount)
}

// finish presses the forward button until the receipt appears, and returns that with the payment's id.
func (w world) finish(p *sandboxtest.Page) (receipt *sandboxtest.Page, id string) {
	w.t.Helper()
	for p.Name() != "receipt" {
		p = p.Next()
		p.Want(http.StatusOK)
	}
	return p, p.Find("[data-payment]").AttrOr("data-payment", "")
}

// begin starts an attempt without its pages.
func (w world) begin(link string, values object) (payment, subscription string) {
	w.t.Helper()
	begun := w.Do(http.MethodPost, portal+"/links/"+link+"/payments", object{"values": values}).Want(http.StatusCreated)
	return begun.Get("id").String(), begun.Get("details.subscription").String()
}

func (w world) get(path string) sandboxtest.Response {
	w.t.Helper()
	return w.Do(http.MethodGet, portal+path, nil).Want(http.StatusOK)
}

func (w world) formOf(message model.Message) url.Values {
	w.t.Helper()
	form, err := url.ParseQuery(string(message.Body))
	if err != nil {
		w.t.Fatal(err)
	}
	return form
}

// heard waits until a payment's callbacks have been sent, and returns the states that the merchant got.
func (w world) heard(id string) (news []string) {
	w.t.Helper()
	w.Settle(id)
	for _, message := range w.shop.Received() {
		form := w.formOf(message)
		news = append(news, form.Get("payment_state")+strings.TrimPrefix(form.Get("event_name"), "subscription_"))
	}
	return news
}

func basic(user, password string) []string {
	return []string{"Authorization", "Basic " + base64.StdEncoding.EncodeToString([]byte(user+":"+password))}
}

func (w world) status(id string) sandboxtest.Response {
	w.t.Helper()
	return w.Do(http.MethodGet, "/api/v4/payments/"+id+"?api_username="+username, nil,
		basic(username, secret)...).Want(http.StatusOK)
}

func equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func contains(t testing.TB, what, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) {
		t.Errorf("%s is %q, which lacks %q", what, got, want)
	}
}
