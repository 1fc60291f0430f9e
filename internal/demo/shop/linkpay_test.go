package shop_test

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha1"
	"encoding/hex"
	"maps"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/demo/shop"
)

// signedForm completes and signs the fields of a LinkPay callback.
func signedForm(fields string) string { return signedWith("abc1234abc1234", fields) }

func signedWith(key, fields string) string {
	form, _ := url.ParseQuery(fields + "&api_username=0123456789abcdef&hmac_fields=&nonce=" + rand.Text() +
		"&timestamp=" + strconv.FormatInt(time.Now().Unix(), 10))
	names := slices.Sorted(maps.Keys(form))
	form.Set("hmac_fields", strings.Join(names, ","))
	var pairs []string
	for _, name := range names {
		pairs = append(pairs, name+"="+form.Get(name))
	}
	mac := hmac.New(sha1.New, []byte(key))
	mac.Write([]byte(strings.Join(pairs, "&")))
	return form.Encode() + "&hmac=" + hex.EncodeToString(mac.Sum(nil))
}

func TestBugsSwitchWhileRunning(t *testing.T) {
	t.Parallel()
	shop := startShop(t, shop.Config{})
	id, _ := shop.create(`{"provider":"linkpay","amount":500,"reference":"A"}`)
	paid := signedForm("order_reference=A&payment_reference=1&payment_state=settled&amount=5.00")
	for _, step := range []struct {
		bugs    []string
		parcels int
	}{{nil, 1}, {nil, 1}, {[]string{"no-dedupe"}, 2}, {nil, 2}} {
		shop.setBugs(step.bugs...)
		shop.do(http.MethodPost, "/linkpay/callback", paid)
		shop.await(id, orderState{Status: "paid", Fulfilments: step.parcels})
	}
}

func TestAccessFollowsTheSubscription(t *testing.T) {
	t.Parallel()
	shop := startShop(t, shop.Config{})
	id, _ := shop.create(`{"provider":"linkpay","kind":"subscription","reference":"M"}`)
	event := func(name string) string {
		return signedForm("merchants_subscription_id=M&event_name=subscription_" + name)
	}
	charge := func(payment string) string {
		return signedForm("merchants_subscription_id=M&payment_state=settled&amount=9.99&payment_reference=" + payment)
	}
	activated := event("activated")
	for _, step := range []struct {
		form    string
		parcels int
		access  bool
	}{
		{charge("1"), 1, false},
		{activated + "x", 1, false},
		{activated, 1, true},
		{event("unsettled"), 1, true},
		{charge("2"), 2, true},
		{charge("2"), 2, true},
		{event("cancelled_by_customer") + "&payment_state=settled&payment_reference=3", 2, false},
		{activated, 2, false},
		{event("activated"), 2, false},
	} {
		shop.do(http.MethodPost, "/linkpay/subscription", step.form)
		shop.await(id, orderState{Status: "paid", Fulfilments: step.parcels, Access: step.access})
	}
}

func TestAnUnsignedCallbackCannotChooseTheOrder(t *testing.T) {
	t.Parallel()
	provider := startFakeProvider(t)
	provider.answer("/api/v4/payments/1", `{"order_reference":"A","payment_state":"settled","initial_amount":5.0}`)
	shop := startShop(t, shop.Config{SandboxURL: provider.url, LinkPay: shop.LinkPayConfig{CallbackStyle: "reference"}})
	a, _ := shop.create(`{"provider":"linkpay","amount":500,"reference":"A"}`)
	b, _ := shop.create(`{"provider":"linkpay","amount":500,"reference":"B"}`)
	shop.do(http.MethodGet, "/linkpay/callback?payment_reference=1&order_reference=B", "")
	shop.await(a, orderState{Status: "paid", Fulfilments: 1})
	shop.await(b, orderState{Status: "pending"})
}

func TestOnlyANewerEventCounts(t *testing.T) {
	t.Parallel()
	shop := startShop(t, shop.Config{})
	id, _ := shop.create(`{"provider":"linkpay","kind":"subscription","reference":"M"}`)
	for _, step := range []struct {
		what, token, event, second string
		access                     bool
	}{
		{"a sign-up that was left", "x", "creation_failed", "09", false},
		{"the sign-up", "a", "activated", "01", true},
		{"the cancellation", "a", "cancelled_by_customer", "02", false},
		{"a late retry", "a", "activated", "01", false},
		{"an activation in the cancellation's second", "a", "activated", "02", false},
		{"a reactivation", "a", "activated", "03", true},
		{"a late retry of the cancellation", "a", "cancelled_by_customer", "02", true},
		{"another cancellation", "a", "cancelled_by_merchant", "04", false},
		{"a new sign-up in that second", "b", "activated", "04", true},
		{"a retry about the former subscription", "a", "cancelled_by_merchant", "04", true},
	} {
		shop.want(http.StatusOK, http.MethodPost, "/linkpay/subscription", signedForm("merchants_subscription_id=M"+
			"&subscription_token="+step.token+"&event_name=subscription_"+step.event+"&time=2030-01-01T00:00:"+step.second+"Z"))
		if got := shop.state(id).Access; got != step.access {
			t.Fatalf("after %s, access is %t", step.what, got)
		}
	}
}

func TestAQueuedCallbackOutlastsTheShop(t *testing.T) {
	t.Parallel()
	config := shop.Config{Style: "queue", OrdersFile: filepath.Join(t.TempDir(), "orders.db")}
	first := startShop(t, config)
	id, _ := first.create(`{"provider":"linkpay","amount":500,"reference":"A"}`)
	first.want(http.StatusOK, http.MethodPost, "/linkpay/callback",
		signedForm("order_reference=A&payment_reference=1&payment_state=settled&amount=5.00"))
	first.Close() // drops the queue
	startShop(t, config).await(id, orderState{Status: "paid", Fulfilments: 1})
}
