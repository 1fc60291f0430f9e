package conformance_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/test/need"
)

type object = map[string]any

// plainShop is a correct shop that has little in common with the demo shop: it
// speaks Inbank's v3, numbers its own orders, and takes each message as a cue.
type plainShop struct {
	http.ServeMux
	api, product string
	can          shop.Capabilities
	price        int64 // if fixed
	uncounted    bool
	cancelURL    string // if not its own

	mu     sync.Mutex
	orders []*plainOrder
}

type plainOrder struct {
	session, contract, state string
	fulfilments              int
}

func newPlainShop(sandbox, product string) *plainShop {
	s := &plainShop{
		api: sandbox + "/partner/v3/shops/a93f1f44-d5dd-4469-bfcc-c1de9e969213", product: product,
		can: shop.Capabilities{Providers: []string{"inbank"}},
	}
	route := func(pattern string, handle func(*http.Request, *plainOrder) (int, any)) {
		s.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			s.mu.Lock()
			defer s.mu.Unlock()
			var o *plainOrder
			if id, err := strconv.Atoi(r.PathValue("id")); err == nil {
				o = s.orders[id]
			}
			status, body := handle(r, o)
			w.WriteHeader(status)
			_ = json.NewEncoder(w).Encode(body)
		})
	}
	route("GET /capabilities", func(*http.Request, *plainOrder) (int, any) { return http.StatusOK, s.can })
	route("POST /orders", s.start)
	route("GET /orders/{id}", s.read)
	route("POST /orders/{id}/approve", s.approve)
	route("/news/{id}", s.refresh)
	return s
}

func (s *plainShop) call(method, path string, body, out any) bool {
	var payload []byte
	if body != nil {
		payload, _ = json.Marshal(body)
	}
	req, _ := http.NewRequest(method, s.api+path, bytes.NewReader(payload))
	req.Header.Set("Authorization", "Bearer e93174d3b9158a01c861c65fab0e7f96")
	req.Header.Set("Content-Type", "application/json")
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		return false
	}
	defer resp.Body.Close()
	return resp.StatusCode/100 == 2 && (out == nil || json.NewDecoder(resp.Body).Decode(out) == nil)
}

func (s *plainShop) start(r *http.Request, _ *plainOrder) (int, any) {
	var asked struct{ Amount int64 }
	_ = json.NewDecoder(r.Body).Decode(&asked)
	id, cents := len(s.orders), cmp.Or(s.price, asked.Amount)
	news := fmt.Sprintf("http://%s/news/%d", r.Host, id)
	var session struct{ UUID, RedirectURL string }
	if !s.call(http.MethodPost, "/pos-sessions", object{
		"productCode": s.product, "currency": "EUR", "locale": "et-ET", "totalAmount": fmt.Sprintf("%d.%02d", cents/100, cents%100),
		"purchase":    object{"purchaseReference": strconv.Itoa(id)},
		"partnerUrls": object{"returnUrl": news, "cancelUrl": cmp.Or(s.cancelURL, news), "callbackUrl": news},
	}, &session) {
		return http.StatusBadGateway, object{"error": "Inbank refused"}
	}
	s.orders = append(s.orders, &plainOrder{session: session.UUID})
	return http.StatusCreated, object{"id": id, "redirectUrl": session.RedirectURL}
}

func (s *plainShop) refresh(_ *http.Request, o *plainOrder) (int, any) {
	var session struct{ Status, CreditContractUUID string }
	if !s.call(http.MethodGet, "/pos-sessions/"+o.session, nil, &session) {
		return http.StatusServiceUnavailable, nil
	}
	if session.Status == "completed" && o.state != "completed" {
		o.fulfilments++
	}
	o.state, o.contract = session.Status, session.CreditContractUUID
	return http.StatusOK, nil
}

func (s *plainShop) approve(_ *http.Request, o *plainOrder) (int, any) {
	if o.state != "granted" || !s.call(http.MethodPost, "/contracts/"+o.contract+"/merchant-approval", nil, nil) {
		return http.StatusConflict, nil
	}
	return http.StatusOK, nil
}

func (s *plainShop) read(_ *http.Request, o *plainOrder) (int, any) {
	order := object{"status": cmp.Or(map[string]string{"completed": "paid", "declined": "failed", "cancelled": "failed"}[o.state], "pending")}
	if !s.uncounted {
		order["fulfilments"] = o.fulfilments
	}
	return http.StatusOK, order
}

func TestReturnIsMarkedAsCrossSite(t *testing.T) {
	t.Parallel()
	sandbox := startSandbox(t)
	merchant := httptest.NewServer(http.NewCrossOriginProtection().Handler(newPlainShop(sandbox.BaseURL, "hire_purchase")))
	defer merchant.Close()
	run := judge(t, conformance.Options{Sandbox: sandbox, Merchant: shop.Standard(merchant.URL)}, "inbank/never-returns", "inbank/return-without-cookies")
	if diff := gocmp.Diff(map[string]result.Outcome{"inbank/return-without-cookies": result.Failed}, notPassed(run)); diff != "" {
		t.Errorf("(-want +got):\n%s%s", diff, account(run))
	}
}

func TestForgedReturnCarriesTheShoppersSession(t *testing.T) {
	t.Parallel()
	sandbox := startSandbox(t)
	plain := newPlainShop(sandbox.BaseURL, "hire_purchase")
	// This shop ships on any message that comes with the order's session.
	merchant := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Set-Cookie", "session=1; Path=/; SameSite=Strict")
		if id, err := strconv.Atoi(strings.TrimPrefix(r.URL.Path, "/news/")); err == nil && len(r.Cookies()) > 0 {
			plain.mu.Lock()
			defer plain.mu.Unlock()
			plain.orders[id].fulfilments++
			return
		}
		plain.ServeHTTP(w, r)
	}))
	defer merchant.Close()
	run := judge(t, conformance.Options{Sandbox: sandbox, Merchant: shop.Standard(merchant.URL)},
		"inbank/forged-return/missing", "inbank/other-order", "inbank/stale-callback")
	want := map[string]result.Outcome{"inbank/forged-return/missing": result.Failed, "inbank/other-order": result.Failed}
	if diff := gocmp.Diff(want, notPassed(run)); diff != "" {
		t.Errorf("(-want +got):\n%s%s", diff, account(run))
	}
}

func TestOtherCorrectShopsPassOrSkip(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	ids := []string{"paid", "cancelled", "exact-amount/8.20", "return-first", "duplicate-callback", "late-callback", "provider-down/dropped",
		"granted-is-not-paid", "granted-then-completed", "identifiers-then-approval", "approves-once", "contract-cancelled", "expired"}
	for i := range ids {
		ids[i] = "inbank/" + ids[i]
	}
	const approvals = "granted-is-not-paid granted-then-completed identifiers-then-approval approves-once contract-cancelled "
	cases := map[string]struct {
		product string
		adjust  func(*plainShop)
		skipped string
	}{
		"approves by hook": {"hire_purchase_approval", func(s *plainShop) { s.can.Actions = []string{"approve"} }, "identifiers-then-approval"},
		"rents, and approves in the portal": {"smart_rent_product_code", func(s *plainShop) { s.can.Approval = "portal" },
			"identifiers-then-approval approves-once"},
		"has a fixed price":     {"hire_purchase", func(s *plainShop) { s.price = 1050_00 }, approvals + "exact-amount/8.20"},
		"counts no fulfilments": {"pay_next_month", func(s *plainShop) { s.uncounted = true }, approvals + "duplicate-callback"},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			sandbox := startSandbox(t)
			plain := newPlainShop(sandbox.BaseURL, c.product)
			c.adjust(plain)
			merchant := httptest.NewServer(plain)
			defer merchant.Close()
			run := judge(t, conformance.Options{Sandbox: sandbox, Merchant: shop.Standard(merchant.URL)}, ids...)
			want := map[string]result.Outcome{"inbank/expired": result.Skipped}
			for id := range strings.FieldsSeq(c.skipped) {
				want["inbank/"+id] = result.Skipped
			}
			if diff := gocmp.Diff(want, notPassed(run)); diff != "" || run.ExitCode() != result.ExitPassed {
				t.Errorf("(-want +got):\n%s%s", diff, account(run))
			}
		})
	}
}
