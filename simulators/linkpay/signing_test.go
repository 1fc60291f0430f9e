package linkpay_test

import (
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/vectortest"
)

func TestLinkVectors(t *testing.T) {
	w := start(t)
	for _, c := range []struct{ vector, name, hint string }{
		{"linkpay-link", "Ester Tester", ""},
		{"linkpay-link-plus", "Ester Tester", "write a space as %20"},
		{"linkpay-link-utf8", "Jüri Näidis", ""},
	} {
		v := vectortest.Named(t, c.vector)
		pair := "hmac=" + v.Signature
		for _, query := range []string{v.Signed + "&" + pair, pair + "&" + v.Signed, strings.Replace(v.Signed, "&", "&"+pair+"&", 1)} {
			p := w.Open("/lp?" + query)
			contains(t, "the hint", p.Want(http.StatusOK).Hint(), c.hint)
			equal(t, "a hint was given", p.Hint() != "", c.hint != "")
			equal(t, "the name", p.Find("#customer_name").AttrOr("value", ""), c.name)
		}
	}
	// The digest that the guide prints belongs to no query that it shows.
	const printed = "013f9e8fbabd1b73f4ab8b7b6abdd8f348da67100c4c87d7530a67957e75d16f"
	w.Open("/lp?" + vectortest.Named(t, "linkpay-link").Signed + "&hmac=" + printed).Want(http.StatusBadRequest)
}

func TestCallbackVectors(t *testing.T) {
	w := start(t)
	payment, subscription := w.begin("sub123", member("m-1"))
	w.Act(payment, "accept")
	for kind, id := range map[string]string{"callback": payment, "subscription": subscription} {
		for _, algorithm := range []string{"sha1", "sha256"} {
			v := vectortest.Named(t, "linkpay-"+kind+"-"+algorithm)
			w.set(`"callbackStyle": "form-%s"`, algorithm)
			want, _ := url.ParseQuery(v.Message.Body)
			// The message gets the vector's values. The sandbox still decides what to list and to sign.
			spec := model.MessageSpec{
				Nonce: want.Get("nonce"), Timestamp: 1576750000, Fields: map[string]json.RawMessage{},
			}
			for name := range w.formOf(w.build(id, model.MessageSpec{})) {
				spec.Fields[name] = json.RawMessage("null")
				if want.Has(name) && !strings.HasPrefix(name, "hmac") {
					spec.Fields[name], _ = json.Marshal(want.Get(name))
				}
			}
			message := w.build(id, spec)
			equal(t, v.Name+"'s string", message.Signed, v.Signed)
			equal(t, v.Name, w.formOf(message), want)
		}
	}
}

func (w world) build(id string, spec model.MessageSpec) model.Message {
	w.t.Helper()
	var built model.BuiltMessage
	answer := w.Do(http.MethodPost, "/_sandbox/v1/payments/"+id+"/messages", spec).Want(http.StatusOK)
	if err := json.Unmarshal(answer.Body, &built); err != nil {
		w.t.Fatal(err)
	}
	return built.Request
}

func TestMessageBuilder(t *testing.T) {
	w := start(t)
	payment, subscription := w.begin("sub123", member("m-1"))
	claimed := w.formOf(w.build(payment, model.MessageSpec{State: "settled", Signature: model.SignatureTampered}))
	equal(t, "a claimed success",
		[]string{claimed.Get("payment_state"), claimed.Get("transaction_result"),
			claimed.Get("cc_type")}, []string{"settled", "completed", "visa"})
	equal(t, "the real state", w.Payment(payment).State, "initial")

	appended := map[string]string{"payment_state": "settled"}
	event := w.formOf(w.build(subscription, model.MessageSpec{State: "subscription_activated", Unsigned: appended}))
	equal(t, "the event", []string{event.Get("subscription_state"), event.Get("payment_state")},
		[]string{"active", "settled"})
	equal(t, "the appended field is listed", strings.Contains(event.Get("hmac_fields"), "payment_state"), false)
	equal(t, "a subscription's charge",
		w.formOf(w.build(subscription, model.MessageSpec{State: "failed"})).Get("payment_reference"), payment)

	w.set(`"callbackStyle": "reference"`)
	equal(t, "an event stays signed",
		len(w.formOf(w.build(subscription, model.MessageSpec{State: "active"})).Get("hmac")), 40)
	for want, spec := range map[string]model.MessageSpec{
		"is not signed":              {Signature: model.SignatureWrongKey},
		"never sends the payer back": {Channel: model.ChannelReturn}, "use one of": {State: "paid"},
	} {
		refused := w.Do(http.MethodPost, "/_sandbox/v1/payments/"+payment+"/messages", spec).Want(http.StatusBadRequest)
		contains(t, "the problem", refused.Get("detail").String(), want)
	}
}
