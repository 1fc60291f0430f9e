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
)

// The vector was computed with OpenSSL, not with this project's code.
func TestSignatureVector(t *testing.T) {
	s := newShop(t)
	id := s.create(`{"purchase":{"purchase_reference":"1234"}}`)
	s.Patch(`{"inbank":{"apiKey":"test-key"}}`)
	built := s.Do(post, "/_sandbox/v1/payments/"+id+"/messages",
		`{"state":"cancelled","timestamp":1553072069,"fields":{"uuid":"3241a6d5-051b-415b-afc7-0a5aad115fcc"}}`).Want(http.StatusOK)
	same(t, built.Get("request.body").String(),
		"message=%7B%22uuid%22%3A%223241a6d5-051b-415b-afc7-0a5aad115fcc%22%2C%22status%22%3A%22cancelled%22%2C%22purchase_reference%22%3A%221234%22%7D"+
			"&hmac=cb302de908c621ad7ec0d21b024064b100fc20471dc3c31a558a8b13ea55abfb298d1307a028add4ac7be27db37c3754cc018d50ac90bb52592029e9e0661811"+
			"&timestamp=1553072069")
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
	same(t, callback.Method+" "+callback.URL+" "+callback.Header.Get("Content-Type"), "POST /callback application/x-www-form-urlencoded")
	same(t, form.Get("message"), `{"uuid":"`+id+`","status":"declined","purchase_reference":"Id #1 & õ"}`)
	if sent, _ := strconv.ParseInt(form.Get("timestamp"), 10, 64); sent < before || sent > time.Now().Unix() {
		t.Errorf("timestamp %d is not the real time", sent)
	}
}

func TestBuiltMessages(t *testing.T) {
	s := newShop(t)
	id := s.create(`{"purchase":{"purchase_reference":"a/b õ"}}`)
	build := func(spec string) url.Values {
		form, _ := url.ParseQuery(s.Do(post, "/_sandbox/v1/payments/"+id+"/messages", spec).Want(http.StatusOK).Get("request.body").String())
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
	if wrong := build(claim + `"signature":"wrong-key"}`); verifies(wrong) || len(wrong.Get("hmac")) != 128 || !verifies(valid) {
		t.Errorf("wrong-key gave %v, and valid %v", wrong, valid)
	}

	awkward := build(`{"encodings":["spaced","reordered","escaped","symbols"],"fields":{"uuid":null,"extra":7}}`)
	same(t, awkward.Get("message"), `{  "extra" : 7 ,  "purchase_reference" : "a\/b \u00f5" ,  "status" : "pending" }`)
	same(t, verifies(awkward), true)

	for _, bad := range []string{`{"signature":"tampered"}`, `{"state":"paid"}`, `{"channel":"mail"}`, `{"encodings":["rot13"]}`, `{"nonce":"a\nb"}`} {
		s.Do(post, "/_sandbox/v1/payments/"+id+"/messages", bad).Want(http.StatusBadRequest)
	}
}
