package linkpay

import (
	"crypto/sha256"
	"net/url"
	"testing"

	"paysandbox/internal/demo/shop/flow"
)

// The vectors in this file were computed with OpenSSL.
const vectorSecret = "abc1234abc1234"

func TestLinkMatchesVectors(t *testing.T) {
	const guideQuery = "linkpay_token=w23gd4&order_reference=ord123&name=Ester%20Tester&transaction_amount=5.00&email=customer%40example.com"
	if got := sign(sha256.New, vectorSecret, guideQuery); got != "f3168fbb375d1d89b90d9f7516e43a4b49b831d5fa76cae30c42e3f39a4997df" {
		t.Errorf("the guide's query was signed %s", got)
	}

	got := New(Config{Secret: vectorSecret}, "https://pay.example", flow.Env{}).link(url.Values{
		"linkpay_token": {"w23gd4"}, "customer_name": {"Jüri O'Näidis & Co"}, "customer_email": {"a+b@example.com"},
	})
	const want = "https://pay.example/lp?customer_email=a%2Bb%40example.com&customer_name=J%C3%BCri%20O%27N%C3%A4idis%20%26%20Co&linkpay_token=w23gd4" +
		"&hmac=ec9eaf630c5eec24d2b43094037af9f45b6337a8b2f69c1b20bd46308682708a"
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestCallbackMatchesVectors(t *testing.T) {
	form := url.Values{
		"amount": {"5.00"}, "api_username": {"0123456789abcdef"}, "customer_name": {"Jüri Näidis"},
		"nonce": {"00112233445566778899aabbccddeeff"}, "payment_state": {"settled"}, "timestamp": {"1576750000"},
		"hmac_fields": {"amount,api_username,custom_field_1,customer_name,hmac_fields,nonce,payment_state,timestamp"},
		"utf8":        {"not listed, so not signed"},
	}
	for style, want := range map[string]string{
		FormSHA1:   "976f57be537e74e599b026b40b4da0b4076ff654",
		FormSHA256: "cdd3da7001b91ecc43a07642a7c4e43b90f84bdf2e4827dae31eda0ea5a272df",
	} {
		if got := New(Config{Secret: vectorSecret, CallbackStyle: style}, "", flow.Env{}).signForm(form); got != want {
			t.Errorf("%s: got %s, want %s", style, got, want)
		}
	}
}
