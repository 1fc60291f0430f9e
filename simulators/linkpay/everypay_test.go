package linkpay_test

import (
	"crypto/rand"
	"encoding/json"
	"maps"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/sandboxtest"
)

const customerURL = "http://shop.example/back?order=7"

// signedBody adds what every POST has. A member of the body takes the place of one of those.
func signedBody(body object) object {
	whole := object{"api_username": username, "nonce": rand.Text(), "timestamp": time.Now().Format(time.RFC3339)}
	maps.Copy(whole, body)
	return whole
}

// post calls a route such as v4/payments/oneoff.
func (w world) post(route string, body object) sandboxtest.Response {
	w.t.Helper()
	return w.Do(http.MethodPost, "/api/"+route, signedBody(body), basic(username, secret)...)
}

func (w world) read(route string) sandboxtest.Response {
	w.t.Helper()
	return w.Do(http.MethodGet, "/api/"+route+"?api_username="+username, nil, basic(username, secret)...)
}

// order is a valid body for oneoff, with some changes.
func order(changes object) object {
	body := object{"account_name": "EUR3D1", "amount": 10, "order_reference": rand.Text(), "customer_url": customerURL}
	maps.Copy(body, changes)
	return body
}

func (w world) oneOff(changes object) (id, link string) {
	w.t.Helper()
	made := w.post("v4/payments/oneoff", order(changes)).Want(http.StatusCreated)
	return made.Get("payment_reference").Str, made.Get("payment_link").Str
}

// events waits for a payment's callbacks, and returns the event_name of each that the merchant got.
func (w world) events(id string) (names []string) {
	w.t.Helper()
	w.Settle(id)
	for _, message := range w.shop.Received() {
		_, name, _ := strings.Cut(message.URL, "event_name=")
		names = append(names, name)
	}
	return names
}

func returnOf(page *sandboxtest.Page) string {
	return page.Want(http.StatusSeeOther).Header.Get("Location")
}

func TestAOneOffPaymentByCard(t *testing.T) {
	w := start(t)
	for version, currency := range map[string]string{"v3": "", "v4": "EUR"} {
		reference := "a b+" + version
		body := order(object{"amount": "19.90", "order_reference": reference, "email": "m@example.com", "locale": "ET"})
		made := w.post(version+"/payments/oneoff", body).Want(http.StatusCreated)
		id, link := made.Get("payment_reference").Str, made.Get("payment_link").Str
		equal(t, "the hint", made.Hint(), "")
		equal(t, "the payment",
			made.Get("[payment_state,initial_amount,standing_amount,payment_method,customer_url]").Raw,
			`["initial",19.9,19.9,null,"`+customerURL+`"]`)
		equal(t, "the currency", made.Get("currency").Str, currency)
		equal(t, "the card's link", made.Get("payment_methods.0.payment_link").Str, link+"?method_source=card")
		w.Open(made.Get("payment_methods.1.logo_url").Str).Want(http.StatusOK)

		card := w.Open(link)
		equal(t, "the language", card.Find("html").AttrOr("lang", ""), "et")
		query := "payment_reference=" + id + "&order_reference=a+b%2B" + version
		equal(t, "the return", returnOf(card.Next().Next()), customerURL+"&"+query)
		callback := w.shop.Next()
		equal(t, "the callback", callback.Method+" "+callback.URL, "GET /payment?"+query+"&event_name=status_updated")
		for _, end := range []string{"", "/"} {
			status := w.read(version + "/payments/" + id + end).Want(http.StatusOK)
			equal(t, "the status", status.Get("[payment_state,payment_method,cc_details.token]").Raw,
				`["settled","card"]`)
		}
		equal(t, "a later return", returnOf(w.Open(link).Press("[data-step=return]")), customerURL+"&"+query)
		contains(t, "the hint", w.post(version+"/payments/oneoff", body).Want(422).Hint(), "has been paid")
	}
	equal(t, "receipts", w.get("/outbox").Get("messages.#").Int(), 0)
}

func TestHowAOneOffPaymentCanEnd(t *testing.T) {
	w := start(t)
	w.set(`"apiNotificationUrl": "%s/api"`, w.shop.URL)
	wantEnd := func(id, state string, events ...string) {
		t.Helper()
		equal(t, "the callbacks", w.events(id), events)
		equal(t, "the state", w.status(id).Get("payment_state").Str, state)
	}
	id, link := w.oneOff(object{"amount": 1050})
	returnOf(w.Open(link).Next().Next())
	contains(t, "the callback", w.shop.Next().URL, "/api?")
	wantEnd(id, "failed")

	id, link = w.oneOff(nil)
	returnOf(w.Open(link).Press("[data-step=cancel]"))
	wantEnd(id, "failed", "status_updated")

	id, link = w.oneOff(nil)
	returnOf(w.Open(link).Next().Press("[data-step=leave]"))
	wantEnd(id, "waiting_for_3ds_response")
	returnOf(w.Open(link).Next())
	wantEnd(id, "settled", "status_updated")

	id, _ = w.oneOff(nil)
	w.Advance("16m")
	wantEnd(id, "abandoned", "abandoned")

	first, _ := w.oneOff(object{"order_reference": "twice"})
	second, _ := w.oneOff(object{"order_reference": "twice"})
	wantEnd(w.Act(first, "accept").ID, "settled", "status_updated")
	wantEnd(w.Act(second, "accept").ID, "failed", "status_updated")
}

func TestABankCanAnswerAfterThePayerIsBack(t *testing.T) {
	w := start(t)
	pay := func(amount int) string {
		t.Helper()
		id, link := w.oneOff(object{"amount": amount})
		confirm := w.Open(link + "?method_source=seb_ob_lv").Next()
		equal(t, "at the bank", w.status(id).Get("payment_state").Str, "waiting_for_sca")
		returnOf(confirm.Next())
		return id
	}
	const fields = "[payment_state,payment_method,ob_details.ob_payment_state,cc_details]"
	quick := pay(10)
	equal(t, "a quick bank", w.status(quick).Get(fields).Raw, `["settled","seb_ob_lv","ACSC"]`)
	w.events(quick)

	w.set(`"pendingTime": "1h"`) // longer than an attempt's lifetime, which must not end it
	slow, refused, held := pay(33), pay(33), pay(33)
	w.Rule(model.Rule{Kind: model.RulePreset, Payment: refused, Target: "pending", Outcome: "decline"})
	w.Rule(model.Rule{Kind: model.RuleHold, Payment: held, Target: "pending"})
	w.Advance("30m")
	equal(t, "a slow bank", w.status(slow).Get(fields).Raw, `["sent_for_processing","seb_ob_lv","PDNG"]`)
	equal(t, "callbacks so far", w.events(slow), nil)
	w.Advance("31m")
	equal(t, "later", w.status(slow).Get(fields).Raw, `["settled","seb_ob_lv","ACSC"]`)
	equal(t, "with a preset", w.status(refused).Get(fields).Raw, `["failed","seb_ob_lv","RJCT"]`)
	equal(t, "the actions of a held one", w.Payment(held).Actions, []string{"complete", "accept", "decline"})
	equal(t, "accepting it", w.Act(held, "accept").State, "settled")

	id, _ := w.oneOff(nil)
	answer := w.Do(http.MethodPost, "/_sandbox/v1/payments/"+id+"/actions/complete",
		`{"bank": "lhv_ob_ee", "outcome": "pending"}`)
	equal(t, "by an action", answer.Get("[state,details.method]").Raw, `["sent_for_processing","lhv_ob_ee"]`)
}

func TestRefundsAndChargebacks(t *testing.T) {
	w := start(t)
	w.set(`"callbackStyle": "reference"`)
	byAPI, _ := w.oneOff(nil)
	byLink, _ := w.begin("w23gd4", object{"transaction_amount": "10"})
	for id, version := range map[string]string{byAPI: "v4", byLink: "v3"} {
		refund := func(amount any) sandboxtest.Response {
			return w.post(version+"/payments/refund", object{"payment_reference": id, "amount": amount})
		}
		contains(t, "the hint", refund(1).Want(422).Hint(), "this one is initial")
		w.Act(id, "accept")
		equal(t, "a part", refund("2.50").Want(200).Get("[payment_state,initial_amount,standing_amount]").Raw,
			`["refunded",10.0,7.5]`)
		contains(t, "the hint", refund(7.51).Want(422).Hint(), "more than the 7.50")
		contains(t, "the hint", refund(0).Want(422).Hint(), "at least 0.01")
		w.Do(http.MethodPost, "/_sandbox/v1/payments/"+id+"/actions/refund", `{"amount": 50}`).Want(http.StatusOK)
		details := w.Act(id, "chargeback").Details
		equal(t, "the details", []any{details["refundedAmount"], details["refundCount"]}, []any{300.0, 2.0})
		equal(t, "the status", w.status(id).Get("[payment_state,standing_amount]").Raw, `["chargebacked",0.0]`)
		equal(t, "the callbacks", w.events(id), []string{"status_updated", "refunded", "refunded", "chargebacked"})
	}

	w.set(`"callbackStyle": "form-sha1"`)
	id, _ := w.begin("w23gd4", object{"transaction_amount": "10"})
	w.Act(id, "accept", "refund")
	equal(t, "callbacks in the guide's style", w.heard(id), []string{"settled"})
	equal(t, "a retry is offered", w.Open(w.Payment(id).Checkout).Find("[data-step=retry]").Length(), 0)
}

func TestALostAnswerLeavesTheRefundMade(t *testing.T) {
	w := start(t)
	id, _ := w.oneOff(nil)
	w.Act(id, "accept")
	for _, commit := range []bool{false, true} {
		fault := model.Fault{Status: 500, Commit: commit}
		w.Rule(model.Rule{Kind: model.RuleFault, Payment: id, Target: "refund", Fault: fault, Times: 1})
		w.post("v4/payments/refund", object{"payment_reference": id, "amount": 4}).Want(http.StatusInternalServerError)
	}
	equal(t, "what stands", w.status(id).Get("standing_amount").Num, 6)
}

func TestAReservedAmountIsCapturedOrVoided(t *testing.T) {
	w := start(t)
	reserve := func(reference string) string {
		t.Helper()
		id, _ := w.oneOff(object{"account_name": "EUR3D2", "order_reference": reference})
		equal(t, "the state", w.Act(id, "complete").State, "authorised")
		w.events(id)
		return id
	}
	capture := func(id string, amount int) sandboxtest.Response {
		return w.post("v4/payments/capture", object{"payment_reference": id, "amount": amount})
	}
	void := func(id string) sandboxtest.Response {
		return w.post("v3/payments/void", object{"payment_reference": id})
	}

	captured := reserve("captured")
	contains(t, "the hint", capture(captured, 11).Want(422).Hint(), "more than the 10.00")
	equal(t, "a capture", capture(captured, 8).Want(200).Get("[payment_state,standing_amount]").Raw, `["settled",8.0]`)
	equal(t, "a second one", capture(captured, 2).Want(422).Get("error.code").Int(), 4032)
	void(captured).Want(422)
	equal(t, "the callbacks", w.events(captured), []string{"status_updated"})

	voided := reserve("voided")
	equal(t, "a void", void(voided).Want(200).Get("payment_state").Str, "voided")
	equal(t, "the callbacks", w.events(voided), []string{"voided"})

	left := reserve("voided") // a void frees the order reference
	w.Advance("71h")
	equal(t, "before the delay is over", w.Payment(left).State, "authorised")
	w.Advance("2h")
	equal(t, "the states", w.get("/payments").Get("payments.#.[state,details.standingAmount]").Raw,
		`[["settled",1000],["voided",0],["settled",800]]`)
}

func TestStoredCards(t *testing.T) {
	w := start(t)
	store := func(number, expiry, cvc string) string {
		id, link := w.oneOff(object{"amount": 0, "request_token": "true", "token_agreement": "unscheduled"})
		returnOf(w.Open(link).Next("number", number, "expiry", expiry, "cvc", cvc).Next())
		equal(t, "the callbacks", w.events(id), []string{"status_updated"})
		return w.status(id).Get("cc_details.token").Str
	}
	token, failing := store("2223000010021381", "12/19", "656"), store("4000000000009078", "12/35", "123")
	body := func(token string) object {
		return order(object{"token_agreement": "unscheduled", "merchant_ip": "192.0.2.1", "token": token})
	}
	const fields = "[payment_state,cc_details.last_four_digits,cc_details.state_3ds]"
	equal(t, "mit in v3", w.post("v3/payments/mit", body(token)).Want(201).Get(fields).Raw, `["settled","1381","no3ds"]`)
	equal(t, "a card that fails later", w.post("v3/payments/mit", body(failing)).Get("payment_state").Str, "failed")
	contains(t, "the hint", w.post("v3/payments/mit", body("")).Want(422).Hint(), "belongs to no stored card")
	challenged := w.post("v3/payments/cit", body(token)).Want(201)
	equal(t, "cit in v3", challenged.Get("payment_state").Str, "waiting_for_3ds_response")
	returnOf(w.Open(challenged.Get("payment_link").Str).Next())
	equal(t, "its end", w.status(challenged.Get("payment_reference").Str).Get(fields).Raw, `["settled","1381","3ds"]`)

	for route, want := range map[string]string{"mit": "settled", "cit": "waiting_for_3ds_response"} {
		made := w.post("v4/payments/"+route, body("")).Want(201)
		equal(t, route+" in v4", made.Get("payment_state").Str+made.Hint(), "initial")
		charge := object{"payment_reference": made.Get("payment_reference").Str, "token_details": object{"token": token}}
		equal(t, "its charge", w.post("v4/payments/charge", charge).Want(201).Get("payment_state").Str, want)
		contains(t, "a second charge", w.post("v4/payments/charge", charge).Want(422).Hint(), "still initial")
	}

	other := body(token)
	other["token_agreement"] = "recurring"
	contains(t, "the hint", w.post("v3/payments/mit", other).Want(201).Hint(),
		`stored with the token_agreement "unscheduled"`)
	w.Do(http.MethodPost, "/_sandbox/v1/accounts",
		`{"name": "b", "linkpay": {"apiUsername": "b", "apiSecret": "s"}}`).Want(201)
	other["api_username"] = "b"
	w.Do(http.MethodPost, "/api/v3/payments/mit", signedBody(other), basic("b", "s")...).Want(422)
}

func TestWhatOneOffRefusesAndTolerates(t *testing.T) {
	w := start(t)
	now := time.Now().In(time.FixedZone("", 3*3600))
	for _, c := range []struct {
		key    string
		value  any
		status int
		hint   string
	}{
		{"api_username", "other", 401, "api_username in the body"},
		{"nonce", nil, 401, "needs a nonce"},
		{"timestamp", now.Unix(), 401, "ISO 8601"},
		{"amount", "10,50", 422, "with a dot"},
		{"amount", json.Number("19.990000000000002"), 422, "more than two decimals"},
		{"amount", -1, 422, "at least 0.00"},
		{"amount", true, 422, "such as 10.50"},
		{"account_name", "USD", 422, "EUR1, EUR3D1, EUR3D2"},
		{"order_reference", "", 422, "must not be empty"},
		{"customer_url", "javascript:alert(1)", 422, "http or https"},
		{"customer_url", nil, 422, "customer_url"},

		{"nonce", 123456, 201, ""},
		{"timestamp", now.Format("2006-01-02T15:04:05-0700"), 201, ""},
		{"timestamp", now.UTC().Format(time.RFC3339Nano), 201, ""},
		{"order_reference", 17, 201, ""},
		{"billing_code", "10115", 201, ""},
		{"email", nil, 201, ""},
		{"structured_reference", "", 201, ""},
		{"token_agreement", "unscheduled", 201, ""},
		{"customer_url", "http://127.0.0.1:3000/back", 201, ""},

		{"timestamp", now.Add(-time.Hour).Format(time.RFC3339), 201, "over 5 minutes"},
		{"order_reference", "#17", 201, "characters other than"},
		{"customer_url", "http://shop/back", 201, "a name with a dot"},
		{"locale", "xx", 201, "locale must be one of"},
		{"billing_city", strings.Repeat("x", 51), 201, "at most 50"},
		{"request_token", true, 201, "needs a token_agreement"},
		{"amount", 0, 201, "only stores a card"},
	} {
		answer := w.post("v4/payments/oneoff", order(object{c.key: c.value})).Want(c.status)
		contains(t, "the hint on "+c.key, answer.Hint(), c.hint)
		equal(t, "there is a hint on "+c.key, answer.Hint() != "", c.hint != "")
	}
	log := w.Do(http.MethodGet, "/_sandbox/v1/requests", nil)
	for _, warning := range log.Get("requests.#.warnings|@flatten").Array() {
		equal(t, warning.Raw+" names its assumption", warning.Get("guess").Exists(), true)
	}
	w.Do(http.MethodPost, "/api/v4/payments/oneoff", "{", basic(username, secret)...).Want(http.StatusBadRequest)
	missing := w.read("v4/payments/" + strings.Repeat("0", 64)).Want(http.StatusNotFound)
	equal(t, "a 404", string(missing.Body), `{"error":{"code":4999,"message":"Not Found"}}`)
}

func TestANonceWorksOnce(t *testing.T) {
	w := start(t)
	var callers sync.WaitGroup
	for range 6 {
		callers.Go(func() {
			body := signedBody(order(object{"nonce": "same"}))
			if _, err := w.Try(http.MethodPost, "/api/v4/payments/oneoff", body, basic(username, secret)...); err != nil {
				t.Error(err)
			}
		})
	}
	callers.Wait()
	equal(t, "payments", w.get("/payments").Get("payments.#").Int(), 1)
	contains(t, "the hint", w.post("v3/payments/void", object{"nonce": "same"}).Want(401).Hint(), "has been used")
}

func TestProcessingAccountsAndShops(t *testing.T) {
	w := start(t)
	w.set(`"banks": [{"source": "my_ob_ee", "name": "Mine", "country": "EE"}]`)
	account := w.read("v3/processing_accounts/EUR3D2").Want(http.StatusOK)
	equal(t, "an account", account.Get("[pre_auth,capture_delay_days,payment_methods.#.source]").Raw,
		`[true,3,["card","my_ob_ee"]]`)
	w.read("v4/processing_accounts/USD").Want(http.StatusNotFound)
	listed := w.read("v4/shops").Want(http.StatusOK).Get("shops.0")
	equal(t, "the shop's address", listed.Get("url").Str, w.shop.URL)
	shop := w.read("v4/shops/" + listed.Get("id").Raw).Want(http.StatusOK)
	equal(t, "its accounts", shop.Get("processing_accounts.#.account_name").Raw, `["EUR1","EUR3D1","EUR3D2"]`)
	w.read("v4/shops/2").Want(http.StatusNotFound)
}

func TestBuiltMessagesOfAOneOffPayment(t *testing.T) {
	w := start(t)
	id, link := w.oneOff(object{"order_reference": "mine"})
	other := map[string]json.RawMessage{"order_reference": json.RawMessage(`"other"`)}
	equal(t, "a return", w.build(id, model.MessageSpec{Channel: model.ChannelReturn, Fields: other}).URL,
		customerURL+"&payment_reference="+id+"&order_reference=other")
	equal(t, "a callback", w.build(id, model.MessageSpec{State: "refunded"}).URL,
		w.shop.URL+"/payment?payment_reference="+id+"&order_reference=mine&event_name=refunded")
	resolved := w.Do(http.MethodPost, portal+"/resolve", object{"url": link + "?method_source=card"})
	equal(t, "its link", resolved.Get("[payment,route,link]").Raw, `["`+id+`","oneoff"]`)
}

func TestALinkCanSendThePayerBack(t *testing.T) {
	w := start(t)
	w.set(`"links": {"w23gd4": {"customerUrl": %q}}`, customerURL)
	receipt, id := w.finish(w.Open(invoice("back", "5")))
	equal(t, "the return", returnOf(receipt.Press("[data-step=return]")),
		customerURL+"&payment_reference="+id+"&order_reference=back")
	equal(t, "the callback", w.heard(id), []string{"settled"})
	w.Do(http.MethodPatch, portal+"/links/w23gd4", `{"customerUrl": "javascript:alert(1)"}`).Want(http.StatusBadRequest)
}

func TestARouteThatIsLeftOutSaysSo(t *testing.T) {
	w := start(t)
	for path, want := range map[string]string{
		"/transactions/":                       "retired form gateway, which the sandbox leaves out",
		"/api/v4/google_pay/open_session":      "Google Pay, which the sandbox leaves out",
		"/api/v4/payments/credit":              "leaves out",
		"/api/v3/mobile_payments/card_details": "leaves out",
		"/api/v3/payments/charge":              "the nearest is POST /api/v4/payments/charge",
	} {
		answer := w.Do(http.MethodPost, path, "{}", basic(username, secret)...).Want(http.StatusNotFound)
		contains(t, "the hint on "+path, answer.Hint(), want)
		equal(t, "the message", answer.Get("error.message").Str, "Not Found")
	}
	contains(t, "the hint", w.read("v4/payments/recallback").Want(http.StatusNotFound).Hint(), "leaves out")
}
