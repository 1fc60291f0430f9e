package stress

import (
	"testing"

	"paysandbox/internal/sandbox"
	"paysandbox/internal/sandbox/signtool"
	"paysandbox/internal/sandbox/signtool/paste"
	"paysandbox/internal/sim/signature"
)

// Whatever sandbox sign prints, sandbox verify must find valid.
func FuzzWhatIsSignedVerifies(f *testing.F) {
	for _, seed := range []string{
		"http://shop.test/lp?linkpay_token=w23gd4&transaction_amount=5&hmac=00",
		"amount=5.00&payment_state=settled&hmac_fields=amount,hmac_fields,payment_state&hmac=00",
		"payment_state=settled&hmac_fields=hmac,payment_state",
		"payment_state=settled&payment_state=failed&a=%0A&b=%",
		"/lp?hmac=1&linkpay_token=w23gd4&a=b c'ä#top",
		"/return?decision=Accepted&paymentRequestId=1&shaSign=a&shaSign=b",
		"POST /merchant-api/v1/refunds/1?a=b\n\n a=b \r\n",
		"/merchant-api/v1/refunds/a b",
		"subscription_state=active&nonce=1&timestamp=1",
		"message=%7B%22uuid%22%3A%221%22%7D&hmac=00&timestamp=1",
		"POST /merchant-api/v1/refunds/1 HTTP/1.1\r\nX-Authorization: hmac merchant-1:aGk=:n:1\r\nContent-Length: 2\r\n\r\n{}",
		"HTTP/1.1 200 OK\nX-Authorization: hmac aGk=:n:1\nTransfer-Encoding: chunked\n\n2\n{}\n0\n",
		"/return?decision=Accepted&paymentRequestId=1&nonce=n&timestamp=1&shaSign=aGk%3D",
		`{"paymentRequestId": "1", "decision": "Accepted"}`,
	} {
		f.Add(seed)
	}
	tool, err := sandbox.Signatures(nil, 1)
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, text string) {
		readings, err := paste.Parse("pasted", []byte(text))
		if err != nil {
			return
		}
		job := signtool.Job{Readings: readings, Options: signature.Options{Fresh: signature.Stamp{Nonce: "n", Timestamp: "1"}}}
		_, _ = tool.Verify(job) // it may refuse, but not panic
		signed, err := tool.Sign(job)
		if err != nil {
			return
		}
		printed := paste.Write(signed.Message)
		job.Readings, err = paste.Parse("printed", []byte(printed))
		if err != nil {
			t.Fatalf("%q was signed as %q: %v", text, printed, err)
		}
		if result, err := tool.Verify(job); err != nil || result.Cause != "" {
			t.Fatalf("%q was signed as %q: %v %s", text, printed, err, result.Cause)
		}
	})
}
