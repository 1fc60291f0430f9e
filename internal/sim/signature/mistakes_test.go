package signature_test

import (
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"hash"
	"log/slog"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/sandboxtest"
)

// The tests in this file play a shop that signs wrongly. They use none of the
// sandbox's signing code.

const (
	lacentSecret, lacentPassword = "sandbox-secret", "sandbox-password"
	linkSecret, inbankKey        = "abc1234abc1234", "e93174d3b9158a01c861c65fab0e7f96"

	unexplained = "none of the usual mistakes"
)

// signer is a shop's signing code, which a test spoils.
type signer struct {
	key    string
	hash   func() hash.Hash
	encode func([]byte) string
}

func (s signer) sign(text string) string {
	mac := hmac.New(s.hash, []byte(s.key))
	mac.Write([]byte(text))
	return s.encode(mac.Sum(nil))
}

func base64OfHex(digest []byte) string {
	return base64.StdEncoding.EncodeToString([]byte(hex.EncodeToString(digest)))
}

// commonMistakes can be made in any signature.
func commonMistakes(right signer, wrongEncoding string) map[string]func(*signer) {
	return map[string]func(*signer){
		wrongEncoding: func(s *signer) {
			s.encode = hex.EncodeToString
			if right.encode([]byte{0}) == "00" {
				s.encode = base64.StdEncoding.EncodeToString
			}
		},
		"base64 of the digest's hex":                    func(s *signer) { s.encode = base64OfHex },
		"the algorithm was HMAC-MD5":                    func(s *signer) { s.hash = md5.New },
		"the algorithm was HMAC-SHA384":                 func(s *signer) { s.hash = sha512.New384 },
		"the key was lacent.password":                   func(s *signer) { s.key = lacentPassword },
		"the key was linkpay.apiUsername":               func(s *signer) { s.key = "0123456789abcdef" },
		"stray whitespace: a line break":                func(s *signer) { s.key += "\r\n" },
		"stray whitespace: a space":                     func(s *signer) { s.key = " " + s.key },
		"quotes around it":                              func(s *signer) { s.key = `"` + s.key + `"` },
		"the key was empty":                             func(s *signer) { s.key = "" },
		"a line break | HMAC-SHA224 | the digest's hex": func(s *signer) { s.key, s.hash, s.encode = s.key+"\n", sha256.New224, base64OfHex },
		unexplained: func(s *signer) { s.key = "somebody else's" },
	}
}

// wantNamed checks that a hint names exactly these mistakes, which are separated by bars.
func wantNamed(t *testing.T, hint, mistakes string, hidden ...string) {
	t.Helper()
	cause, _, _ := strings.Cut(hint, ". It must be")
	named, wanted := strings.Split(cause, "; and "), strings.Split(mistakes, " | ")
	for i, want := range wanted {
		if len(named) != len(wanted) || !strings.Contains(named[i], want) {
			t.Errorf("the hint is %q, want %q", hint, mistakes)
			break
		}
	}
	for _, secret := range append(hidden, lacentSecret, lacentPassword, linkSecret, inbankKey) {
		if strings.Contains(hint, secret) {
			t.Errorf("the hint %q holds %s", hint, secret)
		}
	}
}

// call is a Lacent request. The fields in lower case are what is signed, and
// those in upper case what is sent.
type call struct {
	signer
	prefix, path, semicolon, body string
	Path, Body, Nonce, Timestamp  string
}

func newCall(path, body string) call {
	now := strconv.FormatInt(time.Now().Unix(), 10)
	return call{
		signer{lacentSecret, sha256.New, base64.StdEncoding.EncodeToString},
		"merchant-1;" + now + ";n-1;", path, ";", body, path, body, "n-1", now,
	}
}

func (c call) signed() string { return c.prefix + c.path + c.semicolon + c.body }

func (c call) send(s *sandboxtest.Sandbox, method string) sandboxtest.Response {
	return s.Do(method, c.Path, c.Body,
		"Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte("merchant-1:"+lacentPassword)),
		"X-Authorization", fmt.Sprintf("hmac merchant-1:%s:%s:%s", c.sign(c.signed()), c.Nonce, c.Timestamp))
}

const (
	tillPath = "/merchant-api/offline/v1/payment-requests"
	tillBody = `{"paymentMethod":"Credit","requestedPaymentAmount":100,"merchant":{"merchantId":"merchant-1","merchantName":"Jüri/Co"},` +
		`"lines":[{"merchantLineReference":"1","description":"Tea","itemPrice":100,"numberOfItems":1}],"customerBarcodeToken":"1"}`
)

func TestMistakesInALacentRequest(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t)
	const small = `{"b":["ü/"],"a":{}}`
	reserialised := func(signed string) func(*call) { return func(c *call) { c.Body, c.body = small, signed } }
	posts := map[string]func(*call){
		"nonce and the timestamp were swapped":                 func(c *call) { c.prefix = "merchant-1;n-1;" + c.Timestamp + ";" },
		"timestamp are swapped in the header":                  func(c *call) { c.Nonce, c.Timestamp = c.Timestamp, c.Nonce },
		"was signed in milliseconds":                           func(c *call) { c.prefix = "merchant-1;" + c.Timestamp + "000;n-1;" },
		"signed in milliseconds":                               func(c *call) { c.prefix = "merchant-1;" + c.Timestamp + "987;n-1;" },
		"signed in seconds but sent in milliseconds":           func(c *call) { c.Timestamp += "123" },
		"is in milliseconds":                                   func(c *call) { c.Timestamp += "123"; c.prefix = "merchant-1;" + c.Timestamp + ";n-1;" },
		"the prefix MERCHANT-ID;TIMESTAMP;NONCE; was left out": func(c *call) { c.prefix = "" },
		"the merchant id was left out":                         func(c *call) { c.prefix = c.Timestamp + ";n-1;" },
		"the path was left out":                                func(c *call) { c.path, c.semicolon = "", "" },
		"semicolon between the path and the body":              func(c *call) { c.semicolon = "" },
		"the full URL":                                         func(c *call) { c.path = s.URL + c.path },
		"without /merchant-api":                                func(c *call) { c.path = "/offline/v1/payment-requests" },
		"the body was left out":                                func(c *call) { c.body = "" },
		"without the whitespace around it":                     func(c *call) { c.Body += "\n" },
		"the ends of its lines":                                func(c *call) { c.Body, c.body = "{ \n}", "{\n}" },
		"other line ends":                                      func(c *call) { c.Body, c.body = "{\r\n}", "{\n}" },
		"as echo adds one":                                     func(c *call) { c.body += "\n" },
		"the key was inbank.apiKey":                            func(c *call) { c.key = inbankKey },
		"the algorithm was HMAC-SHA512":                        func(c *call) { c.hash = sha512.New },
		"lacks its padding":                                    func(c *call) { c.encode = base64.RawStdEncoding.EncodeToString },
		"URL-encoded once too often": func(c *call) {
			c.encode = func(d []byte) string { return url.QueryEscape(base64.StdEncoding.EncodeToString(d)) }
		},
		"serialised again (compact)":                 func(c *call) { c.Body = strings.ReplaceAll(c.Body, `,"`, ", \n\"") },
		`serialised again (with spaces, with \u`:     reserialised(`{"b": ["\u00fc/"], "a": {}}`),
		`serialised again (compact, / as \/`:         reserialised(`{"b":["\u00fc\/"],"a":{}}`),
		"serialised again (indented)":                reserialised("{\n  \"b\": [\n    \"ü/\"\n  ],\n  \"a\": {}\n}"),
		"serialised again (with spaces, keys sorted": reserialised(`{"a": {}, "b": ["\u00fc/"]}`),
		"the prefix | the full URL | in hex":         func(c *call) { c.prefix, c.path, c.encode = "", s.URL+c.path, hex.EncodeToString },
		"lacent.password | were swapped":             func(c *call) { c.key, c.prefix = lacentPassword, "merchant-1;n-1;"+c.Timestamp+";" },
		"it has 43 characters, and must be 44":       func(c *call) { c.encode = func(d []byte) string { return base64.StdEncoding.EncodeToString(d)[1:] } },
	}
	for want, spoil := range commonMistakes(newCall("", "").signer, "in hex instead of base64") {
		posts[want] = func(c *call) { spoil(&c.signer) }
	}
	try := func(method, path, body string, mistakes map[string]func(*call)) {
		for want, spoil := range mistakes {
			right := newCall(path, body)
			wrong := right
			spoil(&wrong)
			hint := wrong.send(s, method).Want(http.StatusForbidden).Hint()
			wantNamed(t, hint, want, right.sign(right.signed())[:12], wrong.sign(wrong.signed())[:12])
			if want == unexplained && !strings.HasSuffix(hint, ": "+strings.ReplaceAll(right.signed(), "ü", `\u00fc`)) {
				t.Errorf("the hint %q lacks the string to sign", hint)
			}
		}
	}
	try(http.MethodPost, tillPath, tillBody, posts)
	try(http.MethodGet, "/merchant-api/v1/health", "", map[string]func(*call){
		"the last semicolon was left out": func(c *call) { c.semicolon = "" },
		"the path was left out":           func(c *call) { c.path = "" },
		"the prefix | the last semicolon": func(c *call) { c.prefix, c.semicolon = "", "" },
		"null was signed in place of":     func(c *call) { c.body = "null" },
	})
	// What verifies a response is made like this, and is often used for a request too.
	bare := newCall("/merchant-api/v1/health", "")
	bare.path, bare.semicolon = "", ""
	wantNamed(t, bare.send(s, http.MethodGet).Hint(), "the path was left out | the last semicolon")

	newCall(tillPath, tillBody).send(s, http.MethodPost).Want(http.StatusOK)
}

// link is a LinkPay link: signed is what is signed, and Query what is sent.
type link struct {
	signer
	signed, Query string
}

func newLink() link {
	const query = "transaction_amount=5.00&linkpay_token=w23gd4&customer_name=J%C3%BCri%20Tamm&customer_email=a%40example.com"
	return link{signer{linkSecret, sha256.New, hex.EncodeToString}, query, query}
}

func (l link) path() string { return "/lp?" + l.Query + "&hmac=" + url.QueryEscape(l.sign(l.signed)) }

func TestMistakesInALink(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t)
	const amount, token, name, email = "transaction_amount=5.00", "linkpay_token=w23gd4", "customer_name=J%C3%BCri%20Tamm", "customer_email=a%40example.com"
	signing := func(pairs ...string) func(*link) { return func(l *link) { l.signed = strings.Join(pairs, "&") } }
	mistakes := map[string]func(*link){
		"before it was URL-encoded":                  signing(amount, token, "customer_name=Jüri Tamm", "customer_email=a@example.com"),
		"with + for a space":                         signing(amount, token, "customer_name=J%C3%BCri+Tamm", email),
		"with %20 for a space":                       func(l *link) { l.Query = strings.Replace(l.Query, "%20", "+", 1) },
		"in another order, sorted by name":           signing(email, name, token, amount),
		"in another order":                           signing(token, email, amount, name),
		"sorted by name | before it was URL-encoded": signing("customer_email=a@example.com", "customer_name=Jüri Tamm", token, amount),
		"the parameter linkpay_token was left out":   signing(amount, name, email),
		"utm_source was left out, or added after":    func(l *link) { l.Query += "&utm_source=mail" },
		"the full URL was signed":                    func(l *link) { l.signed = s.URL + "/lp?" + l.signed },
		"the ? before the query":                     func(l *link) { l.signed = "?" + l.signed },
		"hmac itself was signed":                     func(l *link) { l.signed += "&hmac=" },
		"the algorithm was HMAC-SHA1":                func(l *link) { l.hash = sha1.New },
		"the key was decoded from hex":               func(l *link) { l.key = "\xab\xc1\x23\x4a\xbc\x12\x34" },
		"changed places":                             func(l *link) { l.key, l.signed = l.signed, l.key },
		"a plain SHA256 of the string and the key": func(l *link) {
			l.encode = func([]byte) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(l.signed+l.key))) }
		},
		"were signed in another order": func(l *link) { l.signed += "&a=1&b=2&c=3"; l.Query = "c=3&" + l.Query + "&a=1&b=2" },
	}
	for want, spoil := range commonMistakes(newLink().signer, "in base64 instead of hex") {
		mistakes[want] = func(l *link) { spoil(&l.signer) }
	}
	for want, spoil := range mistakes {
		l := newLink()
		spoil(&l)
		page := s.Open(l.path())
		hint, _, _ := strings.Cut(page.Want(http.StatusBadRequest).Hint(), "; warning:")
		wantNamed(t, hint, want, newLink().sign(l.Query)[:12])
		if shown := page.Find("main").Text(); !strings.Contains(shown, hint) || !strings.HasSuffix(hint, ": "+l.Query) {
			t.Errorf("the hint is %q, and the page shows %q", hint, shown)
		}
	}
	s.Open(newLink().path()).Want(http.StatusOK)
}

func TestTheHintReachesTheLogsAndTheTimeline(t *testing.T) {
	t.Parallel()
	var log sandboxtest.Log
	s := sandboxtest.StartWith(t, sandbox.Config{Logger: slog.New(slog.NewTextHandler(&log, nil))})
	id := newCall(tillPath, tillBody).send(s, http.MethodPost).Want(http.StatusOK).Get("paymentRequestId").Str
	for method, c := range map[string]call{
		http.MethodGet: newCall("/merchant-api/v1/status/"+id, ""),
		http.MethodPut: newCall("/merchant-api/v1/refunds/key-1", `{"originalPaymentRequestId":"`+id+`"}`),
	} {
		c.prefix = ""
		hint := c.send(s, method).Want(http.StatusForbidden).Hint()
		wantNamed(t, hint, "the prefix")
		timeline := s.Payment(id).Timeline
		// As a request, it would count as the shop having asked.
		if last := timeline[len(timeline)-1]; !strings.HasSuffix(last.Summary, hint) || last.Kind != "warning" {
			t.Errorf("the timeline ends with %+v", last)
		}
		logged := s.Do(http.MethodGet, "/_sandbox/v1/requests", nil).Get(`requests.#(exchange.request.method=="` + method + `").hint`).Str
		if logged != hint {
			t.Errorf("the request log has %q", logged)
		}
		if logged := log.Take(); !strings.Contains(logged, strconv.Quote(hint)) {
			t.Errorf("the log lacks the hint:\n%s", logged)
		}
	}
}

func TestAHintGivesNothingAway(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t)
	hintFor := func(query string) string { return s.Open("/lp?" + query).Want(http.StatusBadRequest).Hint() }

	// A signature that is nearly right is told no more than one that is far off.
	l := newLink()
	valid := l.sign(l.signed)
	for _, length := range []int{2, 40, 64} {
		near, far := valid[:length-1]+"0", strings.Repeat("7", length)
		if near == valid[:length] {
			near = valid[:length-1] + "1"
		}
		if a, b := hintFor(l.Query+"&hmac="+near), hintFor(l.Query+"&hmac="+far); a != b {
			t.Errorf("a near miss gets %q, and a far one %q", a, b)
		}
	}

	// A shop that sends its secrets does not get them back, even where the hint is cut.
	s.Patch(`{"lacent": {"password": "pass word/1"}}`)
	for _, padding := range []int{0, 1465} {
		hint := hintFor("linkpay_token=w23gd4&x=" + strings.Repeat("x", padding) + "&s=" + linkSecret + "&p=pass%20word%2F1&hmac=" + valid)
		wantNamed(t, hint, unexplained, linkSecret[:4], "word")
	}
	l.Query += "&" + linkSecret + "=1"
	wantNamed(t, s.Open(l.path()).Hint(), "the parameter [secret] was left out")

	if page := s.Open("/lp?linkpay_token=w23gd4&x=<b>bold</b>&hmac=" + valid); page.Find("main b").Length() > 0 {
		t.Error("the page takes a query for HTML")
	}
}
