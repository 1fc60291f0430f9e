package linkpay_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"paysandbox/internal/model"
)

// The digests in this file were computed with OpenSSL and with Python.

func TestLinkVectors(t *testing.T) {
	w := start(t)
	const guides = "linkpay_token=w23gd4&order_reference=ord123&name=Ester%20Tester&transaction_amount=5.00&email=customer%40example.com"
	for _, c := range []struct{ query, digest, name, hint string }{
		{guides, "f3168fbb375d1d89b90d9f7516e43a4b49b831d5fa76cae30c42e3f39a4997df", "Ester Tester", "name was read as customer_name"},
		{strings.Replace(guides, "%20", "+", 1), "f89da986ac161e396339b6484846f35de293914d7590283071f7bd7f383b5f2e", "Ester Tester", "write a space as %20"},
		{
			"transaction_amount=10&customer_name=J%C3%BCri%20N%C3%A4idis&customer_email=payer%40example.com&order_reference=INV-1&linkpay_token=w23gd4",
			"39c26dee028656f762fec8b7a7b2762653dcd196a74b232ec4ef6f5d721c3d84", "Jüri Näidis", "",
		},
	} {
		pair := "hmac=" + c.digest
		for _, query := range []string{c.query + "&" + pair, pair + "&" + c.query, strings.Replace(c.query, "&", "&"+pair+"&", 1)} {
			p := w.Open("/lp?" + query)
			contains(t, "the hint", p.Want(http.StatusOK).Hint(), c.hint)
			equal(t, "a hint was given", p.Hint() != "", c.hint != "")
			equal(t, "the name", p.Find("#customer_name").AttrOr("value", ""), c.name)
		}
	}
	// The digest that the guide prints belongs to no query that it shows.
	w.Open("/lp?" + guides + "&hmac=013f9e8fbabd1b73f4ab8b7b6abdd8f348da67100c4c87d7530a67957e75d16f").Want(http.StatusBadRequest)
}

func TestCallbackVectors(t *testing.T) {
	w := start(t)
	id, _ := w.begin("w23gd4", object{"transaction_amount": 5, "customer_name": "Jüri Näidis"})
	w.Act(id, "accept")
	spec := model.MessageSpec{Nonce: "00112233445566778899aabbccddeeff", Timestamp: 1576750000, Fields: map[string]json.RawMessage{}}
	for name := range w.formOf(w.shop.Next()) {
		if !strings.Contains(" amount api_username custom_field_1 customer_name payment_state ", " "+name+" ") {
			spec.Fields[name] = json.RawMessage("null")
		}
	}
	for style, digest := range map[string]string{
		"form-sha1":   "976f57be537e74e599b026b40b4da0b4076ff654",
		"form-sha256": "cdd3da7001b91ecc43a07642a7c4e43b90f84bdf2e4827dae31eda0ea5a272df",
	} {
		w.set(`"callbackStyle": %q`, style)
		message := w.build(id, spec)
		equal(t, "the signed string", message.Signed, "amount=5.00&api_username=0123456789abcdef&custom_field_1=&customer_name=Jüri Näidis"+
			"&hmac_fields=amount,api_username,custom_field_1,customer_name,hmac_fields,nonce,payment_state,timestamp"+
			"&nonce=00112233445566778899aabbccddeeff&payment_state=settled&timestamp=1576750000")
		equal(t, style, w.formOf(message).Get("hmac"), digest)
	}
}

func (w world) build(id string, spec model.MessageSpec) model.Message {
	w.t.Helper()
	var built model.BuiltMessage
	if err := json.Unmarshal(w.Do(http.MethodPost, "/_sandbox/v1/payments/"+id+"/messages", spec).Want(http.StatusOK).Body, &built); err != nil {
		w.t.Fatal(err)
	}
	return built.Request
}

func TestMessageBuilder(t *testing.T) {
	w := start(t)
	payment, subscription := w.begin("sub123", member("m-1"))
	claimed := w.formOf(w.build(payment, model.MessageSpec{State: "settled", Signature: model.SignatureTampered}))
	equal(t, "a claimed success", []string{claimed.Get("payment_state"), claimed.Get("transaction_result"), claimed.Get("cc_type")}, []string{"settled", "completed", "visa"})
	equal(t, "the real state", w.Payment(payment).State, "initial")

	event := w.formOf(w.build(subscription, model.MessageSpec{State: "subscription_activated", Unsigned: map[string]string{"payment_state": "settled"}}))
	equal(t, "the event", []string{event.Get("subscription_state"), event.Get("payment_state")}, []string{"active", "settled"})
	equal(t, "the appended field is listed", strings.Contains(event.Get("hmac_fields"), "payment_state"), false)
	equal(t, "a subscription's charge", w.formOf(w.build(subscription, model.MessageSpec{State: "failed"})).Get("payment_reference"), payment)

	w.set(`"callbackStyle": "reference"`)
	equal(t, "an event stays signed", len(w.formOf(w.build(subscription, model.MessageSpec{State: "active"})).Get("hmac")), 40)
	for want, spec := range map[string]model.MessageSpec{
		"is not signed": {Signature: model.SignatureWrongKey}, "never sends the payer back": {Channel: model.ChannelReturn}, "use one of": {State: "paid"},
	} {
		refused := w.Do(http.MethodPost, "/_sandbox/v1/payments/"+payment+"/messages", spec).Want(http.StatusBadRequest)
		contains(t, "the problem", refused.Get("detail").String(), want)
	}
}
