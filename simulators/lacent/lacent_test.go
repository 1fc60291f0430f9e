package lacent_test

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/tidwall/gjson"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/sandboxtest"
)

const (
	online  = "/merchant-api/online/v1/payment-requests"
	offline = "/merchant-api/offline/v1/payment-requests"
	status  = "/merchant-api/v1/status/"
	refunds = "/merchant-api/v1/refunds/"
	health  = "/merchant-api/v1/health"

	get, post, put = http.MethodGet, http.MethodPost, http.MethodPut
	nobodys        = "00000000-0000-4000-8000-000000000001"
)

type object = map[string]any

// leftOut, as a value for change, removes the member.
type leftOut struct{}

// caller is how a request authenticates.
type caller struct {
	MerchantID, Username, Password, Secret string
	nonce                                  string
	skew                                   time.Duration
}

// shop is a merchant, with the default account's credentials unless changed.
type shop struct {
	*sandboxtest.Sandbox
	caller
	merchant *sandboxtest.Merchant
	t        *testing.T
}

func newShop(t *testing.T) *shop {
	t.Parallel()
	s := &shop{
		Sandbox: sandboxtest.Start(t), merchant: sandboxtest.NewMerchant(t, nil), t: t,
		caller: caller{MerchantID: "merchant-1", Username: "merchant-1", Password: "sandbox-password",
			Secret: "sandbox-secret"},
	}
	s.set(`"notificationUrl": "` + s.merchant.URL + `/notification"`)
	return s
}

func (s *shop) set(settings string) { s.Patch(`{"lacent": {` + settings + `}}`) }

func (s *shop) run(name string, test func(*shop)) {
	s.t.Run(name, func(t *testing.T) { test(&shop{s.For(t), s.caller, s.merchant, t}) })
}

func (s *shop) with(adjust func(*caller)) *shop {
	other := *s
	adjust(&other.caller)
	return &other
}

func (c caller) hash(text string) string {
	mac := hmac.New(sha256.New, []byte(c.Secret))
	mac.Write([]byte(text))
	return base64.StdEncoding.EncodeToString(mac.Sum(nil))
}

func (c caller) basic() string {
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(c.Username+":"+c.Password))
}

func (c caller) headers(path, body string) []string {
	nonce, now := c.nonce, time.Now().Add(c.skew).Unix()
	if nonce == "" {
		nonce = rand.Text()
	}
	hash := c.hash(fmt.Sprintf("%s;%d;%s;%s;%s", c.MerchantID, now, nonce, path, body))
	return []string{"Authorization", c.basic(), "X-Authorization",
		fmt.Sprintf("hmac %s:%s:%s:%d", c.MerchantID, hash, nonce, now)}
}

// signs reports whether a response or a notification bears this merchant's
// signature, made just now.
func (c caller) signs(header http.Header, body []byte) bool {
	parts := strings.Split(header.Get("X-Authorization"), ":")
	if len(parts) != 3 {
		return false
	}
	seconds, _ := strconv.ParseInt(parts[2], 10, 64)
	return parts[0] == "hmac "+c.hash(fmt.Sprintf("%s;%s;%s;%s", c.MerchantID, parts[2], parts[1], body)) &&
		time.Since(time.Unix(seconds, 0)).Abs() < sandboxtest.Patience
}

func text(body any) string {
	if written, isText := body.(string); isText || body == nil {
		return written
	}
	data, _ := json.Marshal(body)
	return string(data)
}

// send signs and sends a request.
func (s *shop) send(method, path string, body any) sandboxtest.Response {
	s.t.Helper()
	return s.Do(method, path, text(body), s.headers(path, text(body))...)
}

// call is send, and also checks the signature of the answer.
func (s *shop) call(method, path string, body any) sandboxtest.Response {
	s.t.Helper()
	resp := s.send(method, path, body)
	if !s.signs(resp.Header, resp.Body) {
		s.t.Errorf("the answer %d %s has the signature %q", resp.Status, resp.Body, resp.Header.Get("X-Authorization"))
	}
	return resp
}

// atOnce sends n requests together, and counts the answers by what classify makes of them.
func (s *shop) atOnce(n int, method string, path func(int) string, body any, classify func(sandboxtest.Response) string) map[string]int {
	var mu sync.Mutex
	var sending sync.WaitGroup
	counts, start := map[string]int{}, make(chan struct{})
	for i := range n {
		sending.Go(func() {
			<-start
			resp, err := s.Try(method, path(i), text(body), s.headers(path(i), text(body))...)
			if err != nil {
				s.t.Error(err)
			}
			mu.Lock()
			defer mu.Unlock()
			counts[classify(resp)]++
		})
	}
	close(start)
	sending.Wait()
	return counts
}

// change sets members by paths such as lines.0.description, given in pairs.
func change(body object, changes ...any) object {
	for i := 0; i < len(changes); i += 2 {
		var at any = body
		path := strings.Split(changes[i].(string), ".")
		for _, part := range path[:len(path)-1] {
			if part == "0" {
				at = at.([]object)[0]
			} else {
				at = at.(object)[part]
			}
		}
		key := path[len(path)-1]
		at.(object)[key] = changes[i+1]
		if changes[i+1] == (leftOut{}) {
			delete(at.(object), key)
		}
	}
	return body
}

// request has every field of the guide.
func (s *shop) request(changes ...any) object {
	address := func() object {
		return object{"countryCode": "NL", "houseNumber": "1", "houseNumberAddition": "a", "postalCode": "8011NW",
			"street": "Straat", "city": "Zwolle"}
	}
	return change(object{
		"merchantRequestReference": "order 1", "paymentMethod": "Credit", "requestedPaymentAmount": 578_95,
		"invoiceAddress": address(),
		"delivery":       object{"deliveryDate": "2019-05-21", "deliveryMethod": "DHL", "deliveryAddress": address()},
		"routing":        object{"callbackUrl": s.merchant.URL + "/return", "cancelUrl": s.merchant.URL + "/cancel?o=1"},
		"payments":       []object{{"amount": 10_00, "paymentType": "gift card"}},
		"requestTags":    []object{{"tagName": "campaign", "tagValue": "spring"}},
		"merchant":       object{"merchantId": s.MerchantID, "merchantName": "Bikes & Co"},
		"lines": []object{{
			"itemPrice": 588_95, "merchantLineReference": "1", "productClassification": "bikes", "numberOfItems": 1,
			"description": "City bike",
		}},
		"applicant": object{
			"dateOfBirth": "1980-02-29", "emailAddress": "sanne@example.com", "externalCustomerNumber": "7",
			"gender": "Female", "initials": "S",
			"firstName": "Sanne", "lastName": "Voorbeeld", "telephoneNumber": "0000000000", "prefixLastName": "van",
		},
	}, changes...)
}

func (s *shop) tillRequest(changes ...any) object {
	return change(s.request("customerBarcodeToken", "CARD-1"), changes...)
}

func (s *shop) refundRequest(id string, cents int, changes ...any) object {
	return change(object{
		"originalPaymentRequestId": id, "refundAmount": cents, "merchantRequestReference": "return 1",
		"additionalData": "too small",
		"merchant":       object{"merchantId": s.MerchantID, "merchantName": "Bikes & Co"},
	}, changes...)
}

func (s *shop) create(changes ...any) (id string) {
	s.t.Helper()
	return s.call(post, online, s.request(changes...)).Want(http.StatusOK).Get("paymentRequestId").String()
}

func (s *shop) status(id string) sandboxtest.Response {
	s.t.Helper()
	return s.call(get, status+id, nil).Want(http.StatusOK)
}

// wantDecision checks the status, and the notifications delivered so far.
func (s *shop) wantDecision(id, decision string, notified ...string) {
	s.t.Helper()
	var announced []string
	for _, event := range s.Settle(id).Timeline {
		if event.Kind == model.EventCallback {
			announced = append(announced, gjson.GetBytes(event.Exchange.Request.Body, "decision").String())
		}
	}
	same(s.t, []any{s.status(id).Get("decision").String(), announced}, []any{decision, notified})
}

func (s *shop) payments() int64 {
	return s.Do(get, "/_sandbox/v1/payments", nil).Want(http.StatusOK).Get("payments.#").Int()
}

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in %q", part, text)
		}
	}
}
