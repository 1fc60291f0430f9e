package lacent_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/sandboxtest"
)

func refusal(resp sandboxtest.Response) string {
	return strings.TrimSpace(fmt.Sprint(resp.Status, " ", resp.Get("errorCode").Str))
}

func TestEachLayerHasItsOwnRefusal(t *testing.T) {
	s := newShop(t)
	body := text(s.request())
	signature := func(header string) []string { return []string{"Authorization", s.basic(), "X-Authorization", header} }
	by := func(adjust func(*caller)) []string { return s.with(adjust).headers(online, body) }
	for name, c := range map[string]struct {
		headers    []string
		want, hint string
	}{
		"no Basic": {s.headers(online, body)[2:], "401 UNAUTHORIZED", "Authorization: Basic"},
		"unknown user": {by(func(c *caller) { c.Username = c.Secret }), "401 UNAUTHORIZED",
			"no account has this Basic user"},
		"secret for password": {by(func(c *caller) { c.Password = c.Secret }), "401 UNAUTHORIZED", "password is wrong"},
		"no signature":        {s.headers(online, body)[:2], "403 INVALID_SIGNATURE", "sign the request"},
		"another scheme":      {signature("Bearer " + s.Secret), "403 INVALID_SIGNATURE", "must start with hmac"},
		"three parts":         {signature("hmac hash:nonce:1"), "403 INVALID_SIGNATURE", "has 3 parts"},
		"nonce last": {signature("hmac merchant-1:hash:1:nonce"), "403 INVALID_SIGNATURE",
			"last part must be the time"},
		"nonce with _": {by(func(c *caller) { c.nonce = "a_b" }), "403 INVALID_SIGNATURE", "letters, digits and dashes"},
		"another merchant": {by(func(c *caller) { c.MerchantID = "merchant-2" }), "403 INVALID_SIGNATURE",
			"merchant id, merchant-1"},
		"another key": {by(func(c *caller) { c.Secret, c.nonce = c.Password, "n-1" }), "403 INVALID_SIGNATURE",
			";n-1;" + online + ";" + body},
		"other bytes":  {s.headers(online, body+"\n"), "403 INVALID_SIGNATURE", "does not match"},
		"another path": {s.headers(offline, body), "403 INVALID_SIGNATURE", "does not match"},
		"old":          {by(func(c *caller) { c.skew = -6 * time.Minute }), "403 INVALID_TIMESTAMP", "more than 5m"},
		"ahead":        {by(func(c *caller) { c.skew = 6 * time.Minute }), "403 INVALID_TIMESTAMP", "more than 5m"},
	} {
		s.run(name, func(s *shop) {
			resp := s.Do(post, online, body, c.headers...)
			same(s.t, []any{refusal(resp), s.signs(resp.Header, resp.Body)}, []any{c.want, true})
			contains(s.t, resp.Hint(), c.hint)
		})
	}
	stranger := s.Do(post, online, body).Want(http.StatusUnauthorized)
	same(t, stranger.Header.Get("X-Authorization"), "")
	contains(t, stranger.Header.Get("WWW-Authenticate"), "Basic")
	for _, hint := range s.Do(get, "/_sandbox/v1/requests", nil).Get("requests.#.hint").Array() {
		if strings.Contains(hint.Str, s.Secret) || strings.Contains(hint.Str, s.Password) {
			t.Errorf("a hint holds a secret: %s", hint.Str)
		}
	}

	s.set(`"allowedIps": ["192.0.2.7"]`)
	same(t, refusal(s.call(post, online, body)), "403 IP_NOT_ALLOWED")
	forwarded := append(s.headers(online, body), "X-Forwarded-For", "192.0.2.7")
	same(t, refusal(s.Do(post, online, body, forwarded...)), "403 IP_NOT_ALLOWED")
	same(t, s.payments(), 0)
	s.set(`"allowedIps": ["127.0.0.1"]`)
	s.create()
	s.set(`"allowedIps": ["::ffff:127.0.0.0/104"]`)
	s.create()
}

func TestSignatureCoversTheBytesAndFollowsRealTime(t *testing.T) {
	s := newShop(t)
	s.call(post, online, "\r\n "+strings.ReplaceAll(text(s.request()), `,"`, " ,\n\t\"")+"\n").Want(http.StatusOK)
	s.Advance("30d")
	s.with(func(c *caller) { c.skew = -4 * time.Minute }).create()
	s.with(func(c *caller) { c.skew = 4 * time.Minute }).create()

	same(t, s.Do(get, health+"?a=1", nil, s.headers(health, "")...).Want(http.StatusOK).Hint(), "")
	contains(t, s.call(get, health+"?a=1", nil).Want(http.StatusOK).Hint(), "covers the query too")
}

func TestANonceServesOnce(t *testing.T) {
	s := newShop(t)
	using := func(nonce string) *shop { return s.with(func(c *caller) { c.nonce = nonce }) }
	answers := using("race").atOnce(16, post, func(int) string { return online }, s.request(), refusal)
	same(t, answers, map[string]int{"200": 1, "403 NONCE_REUSED": 15})
	same(t, s.payments(), 1)

	// A call that fails has spent its nonce, but a forgery has not.
	using("invalid").call(post, online, "{").Want(http.StatusBadRequest)
	using("unknown").call(get, status+nobodys, nil).Want(http.StatusNotFound)
	s.Rule(model.Rule{Kind: model.RuleFault, Provider: "lacent", Fault: model.Fault{Status: http.StatusBadGateway}, Times: 1})
	using("faulted").call(post, online, s.request()).Want(http.StatusBadGateway)
	using("forged").with(func(c *caller) { c.Secret = "other" }).send(get, health, nil).Want(http.StatusForbidden)
	s.Advance("1d") // the window is in real time
	for nonce, want := range map[string]string{
		"invalid": "403 NONCE_REUSED", "unknown": "403 NONCE_REUSED", "faulted": "403 NONCE_REUSED", "forged": "200",
	} {
		same(t, refusal(using(nonce).call(get, health, nil)), want)
	}
}

func TestAccountsAreApart(t *testing.T) {
	s := newShop(t)
	account, err := s.Client.CreateAccount(t.Context(), model.Account{})
	if err != nil {
		t.Fatal(err)
	}
	other := s.with(func(c *caller) { err = account.Section("lacent", c) })
	if err != nil || other.Secret == s.Secret || other.Password == s.Password {
		t.Fatalf("the new account has %+v, %v", other.caller, err)
	}
	for _, each := range []*shop{s, other} {
		id := each.with(func(c *caller) { c.nonce = "shared" }).create()
		s.Act(id, "accept")
		same(t, each.call(put, refunds+"key", each.refundRequest(id, 1)).Get("response").Str, "Accepted")
	}
	id := s.create()
	other.call(get, status+id, nil).Want(http.StatusNotFound)
	other.call(put, refunds+id, other.refundRequest(id, 1)).Want(http.StatusNotFound)
}
