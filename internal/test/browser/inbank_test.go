package browser

import (
	"crypto/hmac"
	"crypto/sha512"
	"encoding/hex"
	"net/http"
	"strings"
	"testing"

	"paysandbox/internal/test/browsertest"
	"paysandbox/internal/test/traffic"
)

func TestInbankInABrowser(t *testing.T) {
	sandbox, shop := startShop(t)
	b := browsertest.Start(t)
	checkOut := func() (session string) {
		b.Open(shop.URL())
		b.Click("#buy-phone")
		b.Click("#pay-inbank")
		b.OnPage("offer")
		return b.Eval(`location.pathname.split("/").pop()`)
	}

	session := checkOut()
	for _, page := range []string{"offer", "applicant", "decision", "signing"} {
		b.OnPage(page)
		b.Shoot("inbank-" + page)
		b.FillExamples()
		b.Click("[data-step=next]")
	}
	b.OnPage("result")
	b.Shoot("inbank-result")
	b.Click("[data-step=return]")
	b.See("#status", "paid")
	// Both callbacks and the return have reached the shop by now.
	if payment := sandbox.Settle(session); payment.State != "completed" || len(payment.Callbacks) != 2 {
		t.Errorf("the session is %s, with callbacks %+v", payment.State, payment.Callbacks)
	}
	b.Open(b.Eval("location.href"))
	if status, parcels := b.Text("#status"), b.Text("#fulfilments"); status != "paid" || parcels != "1" {
		t.Errorf("the order is %q with %q parcels, want paid with 1", status, parcels)
	}

	session = checkOut()
	b.Click("[data-step=cancel]")
	b.See("#status", "")
	if state := sandbox.Settle(session).State; state != "cancelled" {
		t.Errorf("after cancelling, the session is %s", state)
	}
	b.Open(b.Eval("location.href"))
	b.See("#status", "cancelled")
}

func TestInbankReviewInABrowser(t *testing.T) {
	b := startVisit(t)
	id := b.createInbank("a \"b\" + õ\n<c>", `{"locale": "et-EE", "rental_application_data": {"assets": [
		{"type": "MODEL_BASED", "model_id": "b748b6b0-58d0-421d-9d52-c7edd22511f1", "gross_price": 700}]}}`)
	b.Open(b.sandbox.URL + "/checkout/inbank/" + id)
	b.Click("[data-step=next]")
	b.OnPage("applicant")
	b.FillExamples()
	b.Type("#mobile", "555\r") // Enter goes forward, and does not cancel
	b.OnPage("review")
	b.Shoot("inbank-review")
	b.Click("[value=decline]")
	b.OnPage("result")
	b.Shoot("inbank-declined")
	callback := b.merchant.Next()
	b.Click("[data-step=return]")

	returned := b.merchant.Next()
	form := formOf(returned)
	mac := hmac.New(sha512.New, []byte(strings.TrimPrefix(traffic.InbankAuthorization, "Bearer ")))
	mac.Write([]byte(form.Get("timestamp") + "." + form.Get("message")))
	equal(t, "the return's method", returned.Method, http.MethodPost)
	equal(t, "the return's signature", form.Get("hmac"), hex.EncodeToString(mac.Sum(nil)))
	equal(t, "the return's message", form.Get("message"), formOf(callback).Get("message"))
}
