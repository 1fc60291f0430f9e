package shop_test

import (
	"cmp"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/demo/shop"
)

// testShop is a shop behind a real server, under a path prefix.
type testShop struct {
	*shop.Shop
	t   *testing.T
	url string
}

type orderState struct {
	Status      string
	Fulfilments int
	Refunded    int64
	Access      bool
}

// startShop gives the shop providers that are down, unless config names others.
func startShop(t *testing.T, config shop.Config) testShop {
	t.Helper()
	down := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, "<b>down</b>", http.StatusInternalServerError)
	}))
	t.Cleanup(down.Close)
	server := httptest.NewUnstartedServer(nil)
	config.URL = "http://" + server.Listener.Addr().String() + "/shop"
	config.SandboxURL = cmp.Or(config.SandboxURL, down.URL)
	shop, err := shop.New(config)
	if err != nil {
		t.Fatal(err)
	}
	server.Config.Handler = shop
	server.Start()
	t.Cleanup(shop.Close)
	t.Cleanup(server.Close)
	return testShop{shop, t, config.URL}
}

func (s testShop) do(method, path, body string) (status int, answer string) {
	s.t.Helper()
	req, err := http.NewRequestWithContext(s.t.Context(), method, s.url+path, strings.NewReader(body))
	if err != nil {
		s.t.Fatal(err)
	}
	if !strings.HasPrefix(body, "{") {
		req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		s.t.Fatal(err)
	}
	defer resp.Body.Close()
	text, err := io.ReadAll(resp.Body)
	if err != nil {
		s.t.Fatal(err)
	}
	return resp.StatusCode, string(text)
}

// want is do for a request that must get this status.
func (s testShop) want(status int, method, path, body string) (answer string) {
	s.t.Helper()
	got, answer := s.do(method, path, body)
	if got != status {
		s.t.Errorf("%s %s answered %d, want %d: %s", method, path, got, status, answer)
	}
	return answer
}

func (s testShop) setBugs(names ...string) {
	s.t.Helper()
	if err := s.SetBugs(names...); err != nil {
		s.t.Fatal(err)
	}
}

func (s testShop) decode(method, path, body string, v any) {
	s.t.Helper()
	if status, answer := s.do(method, path, body); json.Unmarshal([]byte(answer), v) != nil {
		s.t.Fatalf("%s %s answered %d: %s", method, path, status, answer)
	}
}

func (s testShop) create(body string) (id, redirectURL string) {
	s.t.Helper()
	var created struct{ ID, RedirectURL, Error string }
	s.decode(http.MethodPost, "/orders", body, &created)
	if created.ID == "" {
		s.t.Fatalf("no order was made: %s", created.Error)
	}
	return created.ID, created.RedirectURL
}

func (s testShop) state(id string) (state orderState) {
	s.t.Helper()
	s.decode(http.MethodGet, "/orders/"+id, "", &state)
	return state
}

func (s testShop) await(id string, want orderState) {
	s.t.Helper()
	for deadline := time.Now().Add(10 * time.Second); s.state(id) != want; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.t.Fatalf("the order is %+v, want %+v", s.state(id), want)
		}
	}
}

func TestNewNamesWhatIsWrong(t *testing.T) {
	t.Parallel()
	for want, change := range map[string]func(*shop.Config){
		`unknown bug "no-dedup"; choose from ignores-callbacks, `: func(c *shop.Config) { c.Bugs = []string{"no-dedup"} },
		`unknown style "lazy"; choose from handler, queue`:        func(c *shop.Config) { c.Style = "lazy" },
		`unknown provider "seb"; choose from inbank`:              func(c *shop.Config) { c.Providers = []string{"seb"} },
		`callback style "md5"; choose from form-sha1`:             func(c *shop.Config) { c.LinkPay.CallbackStyle = "md5" },
		`the shop's URL must look like`:                           func(c *shop.Config) { c.URL = "localhost:80" },
	} {
		config := shop.Config{URL: "http://shop.test", SandboxURL: "http://sandbox.test"}
		change(&config)
		if _, err := shop.New(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestEveryBugBreaksSomeProvider(t *testing.T) {
	t.Parallel()
	for _, bug := range shop.Bugs() {
		if len(bug.Providers) == 0 {
			t.Errorf("%s is listed, but no provider has it", bug.Name)
		}
	}
}

func TestCapabilitiesFollowTheProviders(t *testing.T) {
	t.Parallel()
	merchant := startShop(t, shop.Config{Providers: []string{"lacent"}})
	var got struct {
		Providers, Actions []string
		NotificationURLs   shop.NotificationURLs
	}
	merchant.decode(http.MethodGet, "/capabilities", "", &got)
	if !slices.Equal(got.Providers, []string{"lacent"}) || !slices.Equal(got.Actions, []string{"reconcile", "refund", "barcode"}) ||
		got.NotificationURLs != (shop.NotificationURLs{Lacent: merchant.url + "/lacent/callback"}) {
		t.Errorf("got %+v", got)
	}
}

func TestBadInputIsNamed(t *testing.T) {
	t.Parallel()
	shop := startShop(t, shop.Config{})
	invoice, _ := shop.create(`{"provider":"linkpay","amount":500,"reference":"taken"}`)
	unstarted, _ := shop.create(`{"provider":"lacent","amount":500}`)
	for _, c := range []struct {
		path, body string
		status     int
		want       string
	}{
		{"/orders", `{"provider":`, 400, "must be a JSON object"},
		{"/orders", `{"provider":"linkpay","amount":8.2}`, 400, "whole cents"},
		{"/orders", `{"provider":"paypal","amount":1}`, 400, "choose from inbank, lacent, linkpay"},
		{"/orders", `{"provider":"inbank","kind":"barcode","amount":1}`, 400, "choose from online"},
		{"/orders", `{"provider":"lacent","kind":"barcode","amount":1}`, 400, "barcode"},
		{"/orders", `{"provider":"linkpay","amount":-1}`, 400, "got -1"},
		{"/orders", `{"provider":"linkpay","amount":1,"currency":"USD"}`, 400, "must be EUR"},
		{"/orders", `{"provider":"linkpay","amount":1,"reference":"taken"}`, 409, "an earlier order"},
		{"/orders", `{"provider":"inbank","amount":1}`, 502, "answered 500"},
		{"/orders/nothing/reconcile", ``, 404, "no order"},
		{"/orders/" + invoice + "/refund", `{"amount":1}`, 400, "only lacent and everypay"},
		{"/orders/" + invoice + "/capture", ``, 400, "only everypay"},
		{"/everypay/callback", ``, 400, "lacks payment_reference"},
		{"/orders/" + unstarted + "/refund", `{"amount":0}`, 400, "got 0"},
		{"/orders/" + unstarted + "/refund", `{"amount":1}`, 409, "only a paid order"},
		{"/order/" + unstarted + "/refund", `amount=lots`, 400, "such as 12.30"},
		{"/checkout/yacht", `provider=linkpay`, 404, "no product"},
		{"/inbank/callback/x", `message=%zz`, 400, "not genuine"},
		{"/inbank/return/x", `message={}`, 400, "signature is missing or wrong"},
		{"/lacent/callback", `{}`, 400, "signature is missing or wrong"},
		{"/linkpay/callback", ``, 400, "api_username"},
	} {
		if status, answer := shop.do(http.MethodPost, c.path, c.body); status != c.status || !strings.Contains(answer, c.want) {
			t.Errorf("POST %s %s: got %d %s, want %d with %q", c.path, c.body, status, answer, c.status, c.want)
		}
	}
	shop.await(invoice, orderState{Status: "pending"})
	shop.await(unstarted, orderState{Status: "failed"})
}
