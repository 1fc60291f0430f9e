package conformance_test

import (
	"bytes"
	"cmp"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	gocmp "github.com/google/go-cmp/cmp"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/test/need"
)

// queryShop is a Lacent shop unlike the demo shop: it names the order in the
// query of its callbackUrl, and sends its password only when challenged.
type queryShop struct {
	api            string
	can            shop.Capabilities
	signsOwn       bool // its reading of "all query parameters"
	trustsURLOrder bool
	nonce          string // if it has only one
	dawdles        bool   // over the challenge to one more call
	// later is work that it leaves until an order is next read.
	later func()

	mu       sync.Mutex
	payments []string
	status   map[string]string
}

func lacentHash(text string) string {
	mac := hmac.New(sha256.New, []byte("sandbox-secret"))
	mac.Write([]byte(text))
	return base64.StdEncoding.EncodeToString(mac.Sum(nil))
}

func (s *queryShop) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var answer any
	genuine := true
	switch r.URL.Path {
	case "/capabilities":
		answer = s.can
	case "/orders":
		answer = s.start(r)
	case "/return":
		genuine = s.takeReturn(r)
	case "/notification":
		genuine = s.takeNotification(r)
	default:
		if work := s.later; work != nil {
			s.later = nil
			work()
		}
		id, _ := strconv.Atoi(strings.TrimPrefix(r.URL.Path, "/orders/"))
		answer = object{"status": cmp.Or(s.status[s.payments[id]], "pending")}
	}
	if !genuine {
		w.WriteHeader(http.StatusBadRequest)
	}
	_ = json.NewEncoder(w).Encode(answer)
}

func (s *queryShop) start(r *http.Request) object {
	var asked struct{ Barcode string }
	_ = json.NewDecoder(r.Body).Decode(&asked)
	id := len(s.payments)
	address := object{"countryCode": "NL", "houseNumber": "1", "postalCode": "1234AB", "Street": "Straat", "City": "Stad"}
	request := object{
		"paymentMethod": "Credit", "requestedPaymentAmount": 500, "invoiceAddress": address,
		"Delivery":  object{"deliveryMethod": "Store", "deliveryAddress": address},
		"Routing":   object{"callbackUrl": fmt.Sprintf("http://%s/return?order=%d", r.Host, id), "cancelUrl": "http://" + r.Host},
		"Merchant":  object{"merchantId": "merchant-1", "merchantName": "Shop"},
		"Lines":     []object{{"itemPrice": 500, "merchantLineReference": "1", "numberOfItems": 1, "description": "Thing"}},
		"applicant": object{"gender": "Unknown", "lastName": "Voorbeeld"},
	}
	if asked.Barcode != "" {
		request["customerBarcodeToken"] = asked.Barcode
		return s.sellAtTill(request)
	}
	send := s.sign("online", request)
	send(false)
	created := send(true)
	if created.RedirectURL == "" {
		return object{"error": "Lacent refused"}
	}
	s.payments = append(s.payments, created.PaymentRequestID)
	if s.dawdles {
		extra := s.sign("online", request)
		extra(false)
		time.AfterFunc(500*time.Millisecond, func() { extra(true) })
	}
	return object{"id": id, "redirectUrl": created.RedirectURL}
}

// sellAtTill goes by a second request, which it makes later.
func (s *queryShop) sellAtTill(request object) object {
	s.sign("offline", request)(true)
	sale := rand.Text()
	s.payments = append(s.payments, sale)
	s.later = func() {
		if s.sign("offline", request)(true).Decision == "Accepted" {
			s.status[sale] = "paid"
		}
	}
	return object{"id": len(s.payments) - 1}
}

type lacentAnswer struct{ PaymentRequestID, RedirectURL, Decision string }

// sign gives a payment request that can be sent with the password, or without.
func (s *queryShop) sign(channel string, request object) func(challenged bool) lacentAnswer {
	path := "/merchant-api/" + channel + "/v1/payment-requests"
	body, _ := json.Marshal(request)
	nonce, now := cmp.Or(s.nonce, rand.Text()), time.Now().Unix()
	hash := lacentHash(fmt.Sprintf("merchant-1;%d;%s;%s;%s", now, nonce, path, body))
	return func(challenged bool) (answer lacentAnswer) {
		req, _ := http.NewRequest(http.MethodPost, s.api+path, bytes.NewReader(body))
		req.Header.Set("Content-Type", "application/json")
		req.Header.Set("X-Authorization", fmt.Sprintf("hmac merchant-1:%s:%s:%d", hash, nonce, now))
		if challenged {
			req.SetBasicAuth("merchant-1", "sandbox-password")
		}
		if resp, err := http.DefaultClient.Do(req); err == nil {
			_ = json.NewDecoder(resp.Body).Decode(&answer)
			resp.Body.Close()
		}
		return answer
	}
}

func (s *queryShop) takeReturn(r *http.Request) (genuine bool) {
	query := r.URL.Query()
	var pairs []string
	for _, key := range slices.Sorted(maps.Keys(query)) {
		if key != "shaSign" && (key != "order" || s.signsOwn) {
			pairs = append(pairs, key+"="+query.Get(key))
		}
	}
	payment := query.Get("paymentRequestId")
	if id, _ := strconv.Atoi(query.Get("order")); s.trustsURLOrder {
		payment = s.payments[id]
	}
	genuine = query.Get("shaSign") == lacentHash(strings.Join(pairs, ";"))
	if genuine && query.Get("decision") == "Accepted" {
		s.status[payment] = "paid"
	}
	return genuine
}

func (s *queryShop) takeNotification(r *http.Request) (genuine bool) {
	body, _ := io.ReadAll(r.Body)
	var news struct{ PaymentRequestID, Decision string }
	parts := strings.Split(r.Header.Get("X-Authorization"), ":")
	genuine = len(parts) == 3 && parts[0] == "hmac "+lacentHash(fmt.Sprintf("merchant-1;%s;%s;%s", parts[2], parts[1], body))
	if genuine && json.Unmarshal(body, &news) == nil && news.Decision == "Accepted" {
		s.status[news.PaymentRequestID] = "paid"
	}
	return genuine
}

func serveQueryShop(t *testing.T, merchant *queryShop) conformance.Options {
	t.Helper()
	sandbox, server := startSandbox(t), httptest.NewServer(merchant)
	t.Cleanup(server.Close)
	merchant.mu.Lock()
	defer merchant.mu.Unlock()
	merchant.api, merchant.status = sandbox.BaseURL, map[string]string{}
	merchant.can = shop.Capabilities{Providers: []string{"lacent"}, NotificationURLs: map[string]string{"lacent": server.URL + "/notification"}}
	return conformance.Options{Sandbox: sandbox, Merchant: shop.Standard(server.URL)}
}

func TestEitherReadingOfLacentsReturnPasses(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	for name, c := range map[string]struct {
		shop  *queryShop
		fails bool
	}{
		"signs its own parameters":     {&queryShop{signsOwn: true}, false},
		"signs only Lacent's":          {&queryShop{}, false},
		"trusts an unsigned parameter": {&queryShop{trustsURLOrder: true}, true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			opts := serveQueryShop(t, c.shop)
			run := judge(t, opts, "lacent/awkward-but-valid/return-symbols", "lacent/other-order", "lacent/valid-requests", "lacent/fresh-nonce",
				"lacent/barcode-accepted", "lacent/refund-full")
			want := map[string]result.Outcome{"lacent/barcode-accepted": result.Skipped, "lacent/refund-full": result.Skipped}
			if c.fails {
				want["lacent/other-order"] = result.Failed
			}
			if diff := gocmp.Diff(want, notPassed(run)); diff != "" || !strings.Contains(account(run), `does not declare the action "barcode"`) {
				t.Errorf("(-want +got):\n%s%s", diff, account(run))
			}
			wantNoRules(t, opts)
		})
	}
}

func TestUnknownLacentNotificationURLIsExplained(t *testing.T) {
	t.Parallel()
	shop := &queryShop{}
	opts := serveQueryShop(t, shop)
	declared := shop.can.NotificationURLs["lacent"]
	shop.can.NotificationURLs = nil
	if run := judge(t, opts, "lacent/never-returns"); run.ExitCode() != result.ExitNoVerdict || !strings.Contains(account(run), `"notificationUrls": {"lacent": URL}`) {
		t.Error(account(run))
	}
	if _, err := opts.Sandbox.PatchAccount(t.Context(), "demo", object{"lacent": object{"notificationUrl": declared}}); err != nil {
		t.Fatal(err)
	}
	if run := judge(t, opts, "lacent/never-returns"); run.ExitCode() != result.ExitPassed {
		t.Error(account(run))
	}
}

func TestOneNonceForEverythingIsOneFinding(t *testing.T) {
	t.Parallel()
	run := judge(t, serveQueryShop(t, &queryShop{nonce: "always-the-same"}), "lacent/paid", "lacent/never-returns", "lacent/declined",
		"lacent/provider-down/500", "lacent/valid-requests", "lacent/fresh-nonce")
	for _, s := range run.Scenarios {
		if s.Finding() != (s.ID == "lacent/fresh-nonce") || s.Outcome == result.Inconclusive && s.BlockedBy != "lacent/fresh-nonce" {
			t.Fatal(account(run))
		}
	}
}

func TestACallThatIsBeingChallengedIsWaitedFor(t *testing.T) {
	t.Parallel()
	if run := judge(t, serveQueryShop(t, &queryShop{dawdles: true}), "lacent/valid-requests"); len(notPassed(run)) > 0 {
		t.Error(account(run))
	}
}

func TestATillMayAskAgainAndBeAccepted(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	for _, id := range []string{"lacent/barcode-error/500", "lacent/forged-response"} {
		shop := &queryShop{}
		opts := serveQueryShop(t, shop)
		shop.can.Actions = []string{"barcode"}
		run := judge(t, opts, id)
		shop.mu.Lock()
		if status := shop.status[shop.payments[0]]; status != "paid" || len(notPassed(run)) > 0 {
			t.Errorf("the sale is %q, want it paid and %s passed: %s", status, id, account(run))
		}
		shop.mu.Unlock()
	}
}
