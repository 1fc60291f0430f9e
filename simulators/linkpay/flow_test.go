package linkpay_test

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"paysandbox/internal/api/model"
)

// summary joins the fields by which a callback says how an attempt ended.
func summary(form url.Values) string {
	stan := "stan"
	if form.Get("stan") == "" {
		stan = "no-stan"
	}
	return strings.Join([]string{form.Get("payment_state"), form.Get("transaction_result"), form.Get("state_3ds"),
		stan}, " ")
}

func TestACallbackHasEveryField(t *testing.T) {
	w := start(t)
	w.set(`"callbackStyle": "form-sha256"`)
	_, id := w.finish(w.Open(signed("linkpay_token=w23gd4&order_reference=A%261&transaction_amount=19.9" +
		"&customer_name=J%C3%BCri%20O%27N%C3%A4idis%20%26%20Co&customer_email=a%2Bb%40example.com&custom_field_4=x;y")))
	message := w.shop.Next()
	form, got := w.formOf(message), map[string]string{}
	var pairs []string
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(form)), func(name string) bool { return name == "hmac" })
	for _, name := range names {
		got[name] = form.Get(name)
		pairs = append(pairs, name+"="+form.Get(name))
	}
	equal(t, "the request", message.Method+" "+message.URL, "POST /payment")
	equal(t, "hmac", form.Get("hmac"), signatureOf(secret, strings.Join(pairs, "&")))
	lengths := map[string]int{"nonce": 32, "timestamp": 10, "linkpay_reference": 8, "stan": 6, "transaction_time": 20}
	for name, length := range lengths {
		equal(t, "the length of "+name, len(got[name]), length)
		delete(got, name)
	}
	equal(t, "the fields", got, map[string]string{
		"api_username": username, "transaction_result": "completed", "processing_errors": "[]", "linkpay_token": "w23gd4",
		"account_id": "EUR3D1", "order_reference": "A&1", "payment_reference": id, "fraud_score": "0", "state_3ds": "3ds",
		"payment_state": "settled", "amount": "19.90", "customer_name": "Jüri O'Näidis & Co",
		"customer_email": "a+b@example.com",
		"invoice_number": "", "custom_field_1": "", "custom_field_2": "", "custom_field_3": "", "custom_field_4": "x;y",
		"cc_last_four_digits": "1112", "cc_year": "2027", "cc_month": "12", "cc_holder_name": "Jüri O'Näidis & Co",
		"cc_type":   "visa",
		"cc_issuer": "Sandbox Bank", "cc_funding_score": "Credit", "cc_funding_source": "Credit", "cc_cobrand": "",
		"cc_product": "Visa Classic", "cc_issuer_country": "GB", "hmac_fields": strings.Join(names, ","),
	})
}

func TestCardsAndAmountsDecide(t *testing.T) {
	w := start(t)
	pay := func(amount string, cardChanges ...string) string {
		w.finish(w.Open("/lp/open01").Next("transaction_amount", amount).Next(cardChanges...))
		return summary(w.formOf(w.shop.Next()))
	}
	for card, want := range map[string]string{
		"5204740000001002 12/25 100": "settled completed attempted stan",
		"2223000010021381 12/19 656": "settled completed 3ds stan",
		"4012001037141112 11/27 212": "failed failed 3ds stan",
		"4012001037141112 12/27 999": "failed failed 3ds stan",
		"4000000000009011 12/35 123": "settled completed no3ds stan",
		"4000000000009029 12/35 123": "settled completed unknown stan",
		"4000000000009037 12/35 123": "authorised completed 3ds stan",
		"4000000000009045 12/35 123": "failed failed 3ds stan",
		"4000000000009052 12/35 123": "failed failed failed no-stan",
		"4000000000009060 12/35 123": "failed failed unknown no-stan",
	} {
		parts := strings.Fields(card)
		equal(t, card, pay("5", "number", parts[0], "expiry", parts[1], "cvc", parts[2]), want)
	}
	for amount, want := range map[string]string{"1000.99": "settled", "1001": "failed", "1100": "failed", "1100.01": "settled"} {
		equal(t, amount, strings.Fields(pay(amount))[0], want)
	}
	w.set(`"links": {"open01": {"processingAccount": "EUR1"}}`)
	equal(t, "without 3-D Secure", pay("5"), "settled completed no3ds stan")
}

func TestPresetsReachEveryEnding(t *testing.T) {
	w := start(t)
	for outcome, want := range map[string]string{
		"accept": "settled completed 3ds stan", "authorise": "authorised completed 3ds stan",
		"decline":           "failed failed 3ds stan",
		"decline-completed": "failed completed 3ds stan", "fail-3ds": "failed failed failed no-stan",
		"fraud":      "failed failed unknown no-stan",
		"cancel":     "cancelled cancelled unknown no-stan",
		"incomplete": "waiting_for_3ds_response cancelled attempted no-stan",
	} {
		w.Rule(model.Rule{Kind: model.RulePreset, Provider: "linkpay", Reference: outcome, Outcome: outcome, Times: 1})
		_, id := w.finish(w.Open(invoice(outcome, "1050")))
		equal(t, outcome, summary(w.formOf(w.shop.Next())), want)
		equal(t, "the status", w.status(id).Get("payment_state").String(), strings.Fields(want)[0])
		if outcome == "authorise" {
			equal(t, "after settling", w.heard(w.Act(id, "settle").ID), []string{"settled"})
		}
	}
}

func TestEachAttemptHasOneCallback(t *testing.T) {
	w := start(t)
	secure := w.Open(invoice("again", "5")).Next().Next()
	failed, first := w.finish(secure.Next("password", "guess"))
	secure.Next() // the back button, with the right password this time
	equal(t, "a wrong password", w.heard(first), []string{"failed"})

	left, second := w.finish(failed.Press("[data-step=retry]").Next().Press("[data-step=leave]"))
	equal(t, "leaving", w.heard(second), []string{"waiting_for_3ds_response"})
	idle := left.Press("[data-step=retry]")
	left.Press("[data-step=retry]").Next()
	w.Advance("16m")
	// Only the attempt that was still at 3-D Secure has a callback.
	equal(t, "running out of time", w.heard(second), []string{"waiting_for_3ds_response"})
	equal(t, "the states", w.get("/payments").Get("payments.#.state").Raw,
		`["abandoned","abandoned","abandoned","failed"]`)

	_, last := w.finish(idle.Next().Press("[data-step=retry]"))
	equal(t, "the last attempt", w.heard(last), []string{"settled"})
	contains(t, "the hint", failed.Press("[data-step=retry]").Want(http.StatusConflict).Hint(), "has been paid")
}

func TestAnUnknownCardIsKeptNowhere(t *testing.T) {
	w := start(t)
	const number = "4111111111111111"
	refused := w.Open(invoice("card", "5")).Next().Next("number", number)
	refused.Want(http.StatusUnprocessableEntity)
	contains(t, "the error", refused.Find(".error").Text(), "Only the test cards")
	misplaced := refused.Next("holder", number)
	misplaced.Want(http.StatusUnprocessableEntity)
	_, id := w.finish(misplaced)
	timeline := w.Do(http.MethodGet, "/_sandbox/v1/payments/"+id, nil)
	log := w.Do(http.MethodGet, "/_sandbox/v1/requests", nil)
	for _, body := range [][]byte{refused.Body, misplaced.Body, w.status(id).Body, timeline.Body, log.Body} {
		equal(t, "the number is there", strings.Contains(string(body), number), false)
	}
}

func TestReferenceStyleAndStatus(t *testing.T) {
	w := start(t)
	w.set(`"callbackStyle": "reference"`)
	id, _ := w.begin("w23gd4", object{"transaction_amount": "10", "order_reference": "a b", "custom_field_1": "x"})
	equal(t, "before the card", w.status(id).Get("[payment_state,payment_method,stan]").Raw, `["initial",null,null]`)
	w.Act(id, "complete")
	message := w.shop.Next()
	equal(t, "the callback", message.Method+" "+message.URL,
		"GET /payment?payment_reference="+id+"&order_reference=a+b&event_name=status_updated")
	status := w.status(id)
	equal(t, "the status", status.Get("[payment_state,initial_amount,order_reference]").Raw, `["settled",10.0,"a b"]`)
	details := status.Get("[cc_details.last_four_digits,linkpay_customer_data.custom_field_1,processing_error.code]")
	equal(t, "its details", details.Raw, `["1112","x",null]`)
	equal(t, "payment_link leads to", w.Open(status.Get("payment_link").String()).Name(), "receipt")

	w.Do(http.MethodPost, "/_sandbox/v1/accounts",
		`{"name": "other", "linkpay": {"apiUsername": "other", "apiSecret": "s"}}`).Want(http.StatusCreated)
	for _, c := range []struct {
		query, user, password string
		status                int
	}{
		{username, username, secret, 200}, {username, username, "wrong", 401}, {"other", username, secret, 401},
		{username, "nobody", secret, 401}, {"", username, secret, 400}, {"other", "other", "s", 404},
	} {
		w.Do(http.MethodGet, "/api/v3/payments/"+id+"?api_username="+c.query, nil,
			basic(c.user, c.password)...).Want(c.status)
	}
	w.Rule(model.Rule{Kind: model.RuleFault, Payment: id, Target: model.RoleStatus, Fault: model.Fault{Status: 503},
		Times: 1})
	w.Do(http.MethodGet, "/api/v4/payments/"+id+"?api_username="+username, nil,
		basic(username, secret)...).Want(http.StatusServiceUnavailable)
}
