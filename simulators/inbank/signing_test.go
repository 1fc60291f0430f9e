package inbank_test

import (
	"crypto/hmac"
	"crypto/sha512"
	"encoding/hex"
	"net/http"
	"net/url"
	"strconv"
	"testing"
	"time"

	"paysandbox/internal/test/vectortest"
)

func TestSignatureVectors(t *testing.T) {
	s := newShop(t)
	id := s.create()
	for _, channel := range []string{"callback", "return"} {
		v := vectortest.Named(t, "inbank-"+channel)
		s.Patch(`{"inbank":{"apiKey":"` + v.Key + `"}}`)
		form, _ := url.ParseQuery(v.Message.Body)
		built := s.Do(post, "/_sandbox/v1/payments/"+id+"/messages",
			`{"channel":"`+channel+`","timestamp":`+form.Get("timestamp")+`,"fields":`+form.Get("message")+`}`).Want(http.StatusOK)
		same(t, built.Get("request.body").String(), v.Message.Body)
		same(t, built.Get("request.signed").String(), v.Signed)
	}
}

// verifies does what the guide tells a shop to do.
func verifies(form url.Values) bool {
	mac := hmac.New(sha512.New, []byte(apiKey))
	mac.Write([]byte(form.Get("timestamp") + "." + form.Get("message")))
	return hex.EncodeToString(mac.Sum(nil)) == form.Get("hmac")
}

func TestCallbackIsSignedInRealTime(t *testing.T) {
	s := newShop(t)
	s.Advance("400d")
	before := time.Now().Unix()
	id := s.create(`{"purchase":{"purchase_reference":"Id #1 & õ"}}`)
	s.Act(id, "decline")

	callback := s.merchant.Next()
	form, err := url.ParseQuery(string(callback.Body))
	if err != nil || !verifies(form) {
		t.Errorf("the callback does not verify: %s (%v)", callback.Body, err)
	}
	same(t, callback.Method+" "+callback.URL+" "+callback.Header.Get("Content-Type"),
		"POST /callback application/x-www-form-urlencoded")
	same(t, form.Get("message"), `{"uuid":"`+id+`","status":"declined","purchase_reference":"Id #1 & õ"}`)
	if sent, _ := strconv.ParseInt(form.Get("timestamp"), 10, 64); sent < before || sent > time.Now().Unix() {
		t.Errorf("timestamp %d is not the real time", sent)
	}
}

func TestBuiltMessages(t *testing.T) {
	s := newShop(t)
	id := s.create(`{"purchase":{"purchase_reference":"a/b õ"}}`)
	build := func(spec string) url.Values {
		built := s.Do(post, "/_sandbox/v1/payments/"+id+"/messages", spec).Want(http.StatusOK)
		form, _ := url.ParseQuery(built.Get("request.body").String())
		return form
	}
	const claim = `{"state":"completed","timestamp":1700000000,`
	valid := build(claim + `"signature":"valid"}`)
	for signature, want := range map[string][]string{
		"missing":   nil,
		"empty":     {""},
		"truncated": {valid.Get("hmac")[:64]},
		"tampered":  build(`{"timestamp":1700000000}`)["hmac"],
	} {
		forged := build(claim + `"signature":"` + signature + `"}`)
		same(t, forged["hmac"], want)
		same(t, forged.Get("message"), valid.Get("message"))
	}
	wrong := build(claim + `"signature":"wrong-key"}`)
	if verifies(wrong) || len(wrong.Get("hmac")) != 128 || !verifies(valid) {
		t.Errorf("wrong-key gave %v, and valid %v", wrong, valid)
	}

	awkward := build(`{"encodings":["spaced","reordered","escaped","symbols"],"fields":{"uuid":null,"extra":7}}`)
	same(t, awkward.Get("message"), `{  "extra" : 7 ,  "purchase_reference" : "a\/b \u00f5" ,  "status" : "pending" }`)
	same(t, verifies(awkward), true)

	for _, bad := range []string{
		`{"signature":"tampered"}`, `{"state":"paid"}`, `{"channel":"mail"}`, `{"encodings":["rot13"]}`, `{"nonce":"a\nb"}`,
	} {
		s.Do(post, "/_sandbox/v1/payments/"+id+"/messages", bad).Want(http.StatusBadRequest)
	}
}
