package signature_test

import (
	"crypto"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sandbox"
	"paysandbox/internal/sandbox/signtool"
	"paysandbox/internal/sandbox/signtool/paste"
	"paysandbox/internal/sim/signature"
	"paysandbox/internal/test/sandboxtest"
	"paysandbox/internal/test/vectortest"
)

type tool struct {
	*signtool.Tool
	t *testing.T
}

func newTool(t *testing.T) tool {
	t.Parallel()
	d, err := sandbox.Signatures(nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	return tool{d, t}
}

func (d tool) do(work func(signtool.Job) (signtool.Result, error), text string, o signature.Options) signtool.Result {
	d.t.Helper()
	readings, err := paste.Parse("the text", []byte(text))
	if err != nil {
		d.t.Fatalf("%q: %v", text, err)
	}
	result, err := work(signtool.Job{Readings: readings, Options: o})
	if err != nil {
		d.t.Fatalf("%q: %v", text, err)
	}
	return result
}

func (d tool) cause(text string) string {
	d.t.Helper()
	return d.do(d.Verify, text, signature.Options{}).Cause
}

func raw(v vectortest.Vector) string {
	text := v.Message.Method + " " + v.Message.URL + " HTTP/1.1\r\n"
	if v.Message.Status != 0 {
		text = "HTTP/1.1 200 OK\r\n"
	}
	for name, value := range v.Message.Headers {
		text += name + ": " + value + "\r\n"
	}
	return text + "\r\n" + v.Message.Body
}

func TestEveryKindHasAVectorThatIsVerifiedAndSigned(t *testing.T) {
	d := newTool(t)
	var kinds []string
	for _, v := range vectortest.All(t) {
		kinds = append(kinds, v.Kind)
		shapes := []string{raw(v)}
		if v.Message.Headers["X-Authorization"] == "" { // the form or the URL alone will do
			shapes = append(shapes, map[string]string{"POST": v.Message.Body, "GET": v.Message.URL}[v.Message.Method])
		}
		for _, text := range shapes {
			o := signature.Options{Secret: v.Key}
			r := d.do(d.Verify, text, o)
			title := strings.ToLower(r.Title)
			provider, kind, _ := strings.Cut(v.Kind, "-")
			if r.Cause != "" || r.Signed != v.Signed || !strings.Contains(title, provider) || !strings.Contains(title, kind) {
				t.Errorf("%s is read as %s, over %s: %s", v.Name, r.Title, r.Signed, r.Cause)
			}
			if d.do(d.Verify, text, signature.Options{Secret: v.Key + "x"}).Cause == "" {
				t.Errorf("%s verifies with another key", v.Name)
			}

			spoilt := strings.NewReplacer(v.Signature, "00", url.QueryEscape(v.Signature), "00").Replace(text)
			if v.Algorithm == "sha256" {
				o.Hash = crypto.SHA256
			}
			signed := d.do(d.Sign, spoilt, o)
			written := paste.Write(signed.Message)
			if spoilt == text || signed.Given != v.Signature || d.do(d.Verify, written, o).Cause != "" {
				t.Errorf("%s is signed as\n%s", v.Name, written)
			}
		}
	}
	slices.Sort(kinds)
	if !slices.Equal(slices.Compact(kinds), d.Kinds()) {
		t.Errorf("the vectors are of %v, and the kinds are %v", kinds, d.Kinds())
	}
}

// pasted makes one kind of message from its signature. mistakes are strings signed
// in place of the right one.
type pasted struct {
	signer
	right    string
	message  func(given string) string
	mistakes map[string]string
}

func TestMistakesInWhatProvidersSend(t *testing.T) {
	d := newTool(t)
	const json, prefix = `{"uuid":"1","status":"a b"}`, "merchant-1;1558432800;n-1;"
	const listed = "&hmac_fields=customer_name,hmac_fields,nonce,payment_state"
	lacent := signer{lacentSecret, sha256.New, base64.StdEncoding.EncodeToString}
	for kind, p := range map[string]pasted{
		"Inbank": {
			signer{inbankKey, sha512.New, hex.EncodeToString}, "1553072069." + json,
			func(s string) string {
				return url.Values{"message": {json}, "hmac": {s}, "timestamp": {"1553072069"}}.Encode()
			},
			map[string]string{
				"the prefix TIMESTAMP. was left out": json, "the dot": "1553072069" + json, "in milliseconds": "1553072069042." + json,
				"signed URL-encoded": "1553072069." + url.QueryEscape(json), "serialised again": `1553072069.{"uuid": "1", "status": "a b"}`,
			},
		},
		"notification": {
			lacent, prefix + json,
			func(s string) string { return "POST /hook\nx-authorization: hmac " + s + ":n-1:1558432800\n\n" + json },
			map[string]string{
				"the prefix": json, "swapped": "merchant-1;n-1;1558432800;" + json, "the path was signed": prefix + "/hook;" + json,
				"serialised again": prefix + `{"status":"a b","uuid":"1"}`, "in milliseconds": "merchant-1;1558432800000;n-1;" + json,
			},
		},
		"empty response": {
			lacent, prefix, func(s string) string { return "HTTP/2 200\nX-Authorization: hmac " + s + ":n-1:1558432800" },
			map[string]string{"the last semicolon": "merchant-1;1558432800;n-1"},
		},
		"return": {
			lacent, "decision=Accepted;merchantRequestReference=a b;order=7;timestamp=1",
			func(s string) string {
				return "https://shop.example/?order=7&decision=Accepted&merchantRequestReference=a+b&timestamp=1&shaSign=" + url.QueryEscape(s) + "#top"
			},
			map[string]string{
				"signed URL-encoded":              "decision=Accepted;merchantRequestReference=a%20b;order=7;timestamp=1",
				"the one that they are sent in":   "order=7;decision=Accepted;merchantRequestReference=a b;timestamp=1",
				`joined by "&" instead of ";"`:    "decision=Accepted&merchantRequestReference=a b&order=7&timestamp=1",
				"own callbackUrl were left out":   "decision=Accepted;merchantRequestReference=a b;timestamp=1",
				"signed after the last parameter": "decision=Accepted;merchantRequestReference=a b;order=7;timestamp=1;",
			},
		},
		"LinkPay": {
			signer{linkSecret, sha1.New, hex.EncodeToString}, "customer_name=a b" + listed + "&nonce=&payment_state=failed",
			func(s string) string {
				return "payment_state=failed&utf8=1&nonce=&customer_name=a+b" + listed + "&hmac=" + url.QueryEscape(s)
			},
			map[string]string{
				"signed URL-encoded":       "customer_name=a+b" + listed + "&nonce=&payment_state=failed",
				"hmac_fields was left out": "customer_name=a b&nonce=&payment_state=failed",
				"the empty parameters":     "customer_name=a b" + listed + "&payment_state=failed",
				"all fields were signed":   "customer_name=a b" + listed + "&nonce=&payment_state=failed&utf8=1",
				"in another order":         "payment_state=failed&nonce=&customer_name=a b" + listed,
			},
		},
	} {
		if cause := d.cause(p.message(p.sign(p.right))); cause != "" {
			t.Errorf("a right %s: %s", kind, cause)
		}
		for want, text := range p.mistakes {
			wantNamed(t, d.cause(p.message(p.sign(text))), want)
		}
		for want, spoil := range commonMistakes(p.signer, "the digest is written in") {
			wrong := p.signer
			spoil(&wrong)
			wantNamed(t, d.cause(p.message(wrong.sign(p.right))), want)
		}
	}

	returned := vectortest.Named(t, "lacent-return").Message.URL
	wantNamed(t, d.cause(strings.ReplaceAll(returned, "%2B", "+")), "a + of the signature has turned into a space")
	wantNamed(t, d.cause(strings.ReplaceAll(returned, "%2B", "-")), "the URL-safe kind")
	wantNamed(t, d.cause(returned+"&shaSign=1"), `there are 2 "shaSign" parameters`)
	wantNamed(t, d.cause(vectortest.Named(t, "linkpay-callback-sha1").Message.Body+"&amount=1"), `there are 2 "amount" parameters`)
	sha256Style := vectortest.Named(t, "linkpay-callback-sha256").Message.Body
	wantNamed(t, d.do(d.Verify, sha256Style, signature.Options{Hash: crypto.SHA1}).Cause, "HMAC-SHA256 instead of HMAC-SHA1")
	l := newLink()
	wantNamed(t, d.cause("/lp?linkpay_token=w23gd4&name=a b&hmac="+l.sign("linkpay_token=w23gd4&name=a b")), "a browser URL-encodes")
}

func TestSavingAMessageDoesNotChangeItsVerdict(t *testing.T) {
	d := newTool(t)
	for _, body := range []string{`{"a":"ü"}`, "{\n \"a\": 1\n}\n", "{\r\n \"a\": 1\r\n}"} {
		c := newCall(tillPath, body)
		head := "POST " + tillPath + " HTTP/1.1\r\nX-Authorization: hmac merchant-1:" + c.sign(c.signed()) + ":n-1:" + c.Timestamp + "\r\n"
		length := func(n int) string { return "Content-Length: " + strconv.Itoa(n) + "\r\n\r\n" }
		for _, text := range []string{head + "\r\n" + body, head + length(len(body)) + body} {
			unix := strings.ReplaceAll(text, "\r\n", "\n")
			wide := []byte{0xff, 0xfe}
			for _, unit := range utf16.Encode([]rune(text)) {
				wide = append(wide, byte(unit), byte(unit>>8))
			}
			for _, saved := range []string{text, text + "\n", "\ufeff" + text, "\n" + unix + "\n", strings.ReplaceAll(unix, "\n", "\r\n") + "\r\n", string(wide)} {
				if cause := d.cause(saved); cause != "" {
					t.Errorf("%q: %s", saved, cause)
				}
			}
		}
		chunk := strconv.FormatInt(int64(len(body)), 16) + "\r\n" + body + "\r\n0\r\n\r\n"
		if cause := d.cause(head + "Transfer-Encoding: chunked\r\n\r\n" + chunk); cause != "" {
			t.Errorf("%q in chunks: %s", body, cause)
		}
		// With a length, the line break is known to have been sent.
		if d.cause(head+length(len(body)+1)+body+"\n") == "" {
			t.Errorf("%q verifies with a byte more", body)
		}
	}
}

func TestTheSandboxAndTheToolAgree(t *testing.T) {
	d := newTool(t)
	s, shop := sandboxtest.Start(t), sandboxtest.NewMerchant(t, nil)
	s.Patch(`{"linkpay": {"notificationUrl": "` + shop.URL + `", "subscriptionUrl": "` + shop.URL + `"}}`)
	fresh := signature.Options{Fresh: signature.Stamp{Nonce: "n-2", Timestamp: newCall("", "").Timestamp}}

	request := d.do(d.Sign, "POST "+tillPath+"\n\n"+tillBody+"\n", fresh).Message
	answer := s.Do(request.Method, request.URL, []byte(request.Body), "X-Authorization", request.Header.Get("X-Authorization"),
		"Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte("merchant-1:"+lacentPassword))).Want(http.StatusOK)
	s.Open(d.do(d.Sign, "/lp?linkpay_token=w23gd4&transaction_amount=5&customer_name=Jüri O'Tamm", fresh).Message.URL).Want(http.StatusOK)

	begun := s.Do(http.MethodPost, "/_sandbox/v1/linkpay/links/sub123/payments", `{"values": {"customer_name": "A & B", "customer_email": "a@example.com"}}`)
	s.Act(begun.Want(http.StatusCreated).Get("id").Str, "accept")
	for _, m := range []model.Message{{Status: answer.Status, Header: answer.Header, Body: answer.Body}, shop.Next(), shop.Next()} {
		if r := d.do(d.Verify, paste.Write(m), signature.Options{}); r.Cause != "" || len(r.Notes) > 0 {
			t.Errorf("%s: %s %v", r.Title, r.Cause, r.Notes)
		}
	}
}

func FuzzWhatIsSignedVerifies(f *testing.F) {
	d, err := sandbox.Signatures(nil, 0)
	if err != nil {
		f.Fatal(err)
	}
	for _, v := range vectortest.All(f) {
		f.Add(raw(v))
	}
	f.Fuzz(func(t *testing.T, text string) {
		readings, err := paste.Parse("the text", []byte(text))
		if err != nil {
			return
		}
		job := signtool.Job{Readings: readings, Options: signature.Options{Fresh: signature.Stamp{Nonce: "n", Timestamp: "1"}}}
		_, _ = d.Verify(job) // it may refuse, but not panic
		signed, err := d.Sign(job)
		if err == nil && !signed.Holds() {
			t.Errorf("%q is signed wrongly, as %q", text, paste.Write(signed.Message))
		}
	})
}
