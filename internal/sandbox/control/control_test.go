package control_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/sandboxtest"
)

// These tests check the engine and the gateway from outside, through the control
// API. Inbank's hire purchase stands in for any provider's payment.

const get, post, patch, remove = http.MethodGet, http.MethodPost, http.MethodPatch, http.MethodDelete

type account struct {
	*sandboxtest.Sandbox
	name, sessions, bearer string
}

func start(t *testing.T) account {
	t.Parallel()
	s := sandboxtest.Start(t)
	return accountFrom(s, s.Do(get, "/_sandbox/v1/accounts/demo", nil))
}

func accountFrom(s *sandboxtest.Sandbox, r sandboxtest.Response) account {
	return account{s, r.Get("name").String(), "/partner/v2/shops/" + r.Get("inbank.shopUuid").String() + "/pos_sessions", "Bearer " + r.Get("inbank.apiKey").String()}
}

func (a account) another() account {
	return accountFrom(a.Sandbox, a.Do(post, "/_sandbox/v1/accounts", nil).Want(http.StatusCreated))
}

func (a account) tryCreate(reference, callbackURL string) (sandboxtest.Response, error) {
	body := fmt.Sprintf(`{"product_code":"hire_purchase_approval","currency":"EUR","locale":"en","total_amount":19.99,
		"purchase":{"purchase_reference":%q},"partner_urls":{"callback_url":%q}}`, reference, callbackURL)
	return a.Try(post, a.sessions, body, "Authorization", a.bearer)
}

func (a account) create(t *testing.T, reference, callbackURL string) string {
	t.Helper()
	resp, err := a.tryCreate(reference, callbackURL)
	if err != nil {
		t.Fatal(err)
	}
	return resp.Want(http.StatusCreated).Get("uuid").String()
}

// nowhere is for payments that never send a callback.
const nowhere = "http://shop.invalid/"

func (a account) references(query string) string {
	return a.Do(get, "/_sandbox/v1/payments?"+query, nil).Want(http.StatusOK).Get("payments.#.reference").Raw
}

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

func TestAccounts(t *testing.T) {
	demo := start(t)
	other := demo.another()
	if other.bearer == demo.bearer || other.sessions == demo.sessions {
		t.Fatalf("a new account has the default credentials: %+v", other)
	}
	demo.create(t, "mine", nowhere)
	theirs := other.create(t, "theirs", nowhere)
	path := "/_sandbox/v1/accounts/" + other.name

	changed := demo.Do(patch, path, `{"inbank":{"shopName":"Other"},"callbacks":{"timeout":"2s"}}`).Want(http.StatusOK)
	same(t, changed.Get("[inbank.shopName,callbacks.timeout,callbacks.retries.5]").Raw, `["Other","2s","72h"]`)
	same(t, demo.Do(patch, path, `{"callbacks":{"timeout":null}}`).Get("[inbank.shopName,callbacks.timeout]").Raw, `["Other","10s"]`)
	demo.Do(patch, path, `{"inbank":{"apiKey":"`+strings.TrimPrefix(demo.bearer, "Bearer ")+`"}}`).Want(http.StatusConflict)

	demo.Do(post, "/_sandbox/v1/clock/advance?account="+other.name, `{"by":"30d"}`).Want(http.StatusOK)
	same(t, demo.Do(get, "/_sandbox/v1/clock", nil).Get("offset").String(), "0s")
	same(t, demo.Do(get, "/_sandbox/v1/payments", nil).Get("payments.#.state").Raw, `["expired","pending"]`)

	demo.Do(remove, path, nil).Want(http.StatusNoContent)
	demo.Do(get, "/_sandbox/v1/payments/"+theirs, nil).Want(http.StatusNotFound)
	demo.Do(get, other.sessions+"/"+theirs, nil, "Authorization", other.bearer).Want(http.StatusUnauthorized)
	same(t, demo.references(""), `["mine"]`)
}

func TestReset(t *testing.T) {
	demo := start(t)
	other, merchant := demo.another(), sandboxtest.NewMerchant(t, nil)
	other.create(t, "kept", nowhere)
	demo.Rule(model.Rule{Kind: model.RuleHold, Provider: "inbank"})
	demo.Act(demo.create(t, "dropped", merchant.URL), "complete")
	demo.Advance("1h")

	if err := demo.Client.Reset(t.Context(), "demo"); err != nil {
		t.Fatal(err)
	}
	same(t, demo.references(""), `["kept"]`)
	same(t, demo.Do(get, "/_sandbox/v1/holds", nil).Get("holds.#").Int(), 0)
	same(t, demo.Do(get, "/_sandbox/v1/requests", nil).Get("requests.#.account").Raw, `["`+other.name+`"]`)
	same(t, demo.Do(get, "/_sandbox/v1/clock", nil).Get("offset").String(), "0s")
	demo.Advance("30d")
	same(t, len(merchant.Received()), 0)
	demo.create(t, "the account is still there", nowhere)
}

func TestListing(t *testing.T) {
	demo := start(t)
	other := demo.another()
	for i, a := range []account{demo, other, demo, other, demo} {
		a.create(t, fmt.Sprint("a/", i%3), nowhere)
	}
	same(t, demo.references("account=demo&provider=inbank"), `["a/1","a/2","a/0"]`)
	same(t, demo.references("reference=a/0"), `["a/0","a/0"]`)
	same(t, demo.references("reference=a"), `[]`)

	var pages [][]string
	for q := (client.PaymentQuery{Provider: "inbank", Limit: 2}); ; {
		list, err := demo.Client.Payments(t.Context(), q)
		if err != nil {
			t.Fatal(err)
		}
		var page []string
		for _, p := range list.Payments {
			page = append(page, fmt.Sprint(p.Reference, " ", p.Amount))
		}
		pages, q.Cursor = append(pages, page), list.Next
		if q.Cursor == "" {
			break
		}
	}
	same(t, pages, [][]string{{"a/1 1999", "a/0 1999"}, {"a/2 1999", "a/1 1999"}, {"a/0 1999"}})
}

func TestBadInputNamesItsCause(t *testing.T) {
	demo := start(t)
	id := demo.create(t, "x", nowhere)
	payment := "/payments/" + id
	for _, c := range []struct {
		method, path, body string
		status             int
		detail             string
	}{
		{post, "/accounts", `{"name":"a/b"}`, 400, "name must be"},
		{post, "/accounts", `{"name":"demo"}`, 409, "already"},
		{post, "/accounts", `{"imbank":{}}`, 400, `no section "imbank"`},
		{patch, "/accounts/demo", `{"callbacks":{"timeout":10}}`, 400, "timeout must be a string"},
		{patch, "/accounts/demo", `{"inbank":[]}`, 400, "must be an object"},
		{remove, "/accounts/demo", ``, 409, "reset it instead"},
		{post, "/reset?acount=x", ``, 400, "acount"},
		{post, "/reset", `{"account":"x"}`, 400, "?account="},
		{post, "/clock/advance", `{}`, 400, "say how far"},
		{post, "/clock/advance", `{"by":"1 week"}`, 400, "not a duration"},
		{post, "/clock/advance", `{"by":"-1h"}`, 400, "only goes forward"},
		{post, "/clock/advance", `{"by":"70000d"}`, 400, "100 years"},
		{post, "/clock/advance?account=x", `{"by":"1h"}`, 404, `no account "x"`},
		{get, "/payments?provider=paypal", ``, 400, "inbank"},
		{get, "/payments?limit=0", ``, 400, "from 1 to 1000"},
		{get, "/payments/x", ``, 404, "no payment"},
		{get, payment + "/wait?state=completed&timeout=1ms", ``, 408, "is pending"},
		{post, payment + "/actions/approve", ``, 409, "complete, accept"},
		{post, payment + "/actions/explode", ``, 404, "no action"},
		{post, payment + "/callbacks/1/resend", ``, 404, "no callback 1"},
		{post, payment + "/messages", `{"channel":"return"}`, 409, "no URL"},
		{post, "/holds", `{}`, 400, "needs a payment"},
		{post, "/holds", `{"payment":"` + id + `","target":"time"}`, 400, "callbacks, activation"},
		{post, "/presets", `{"payment":"` + id + `","outcome":"win"}`, 400, "accept, decline"},
		{post, "/faults", `{"provider":"inbank"}`, 400, "needs status"},
		{post, "/faults", `{"provider":"inbank","badSignature":true}`, 400, "does not sign"},
		{post, "/faults", `{"provider":"inbank","status":500`, 400, "ends too soon"},
		{remove, "/holds/x", ``, 404, "no hold"},
		{get, "/reset", ``, 405, "takes POST"},
		{get, "/nothing", ``, 404, "openapi.yaml"},
	} {
		resp := demo.Do(c.method, "/_sandbox/v1"+c.path, c.body)
		if resp.Status != c.status || !strings.Contains(resp.Get("detail").String(), c.detail) {
			t.Errorf("%s %s %s: %d %s", c.method, c.path, c.body, resp.Status, resp.Body)
		}
	}
	same(t, len(demo.Payment(id).Timeline), 3) // the create, and its two warnings
}

func TestSeedFixesIDs(t *testing.T) {
	t.Parallel()
	first := func(seed uint64) string {
		s := sandboxtest.StartWith(t, sandbox.Config{Seed: seed})
		return accountFrom(s, s.Do(get, "/_sandbox/v1/accounts/demo", nil)).create(t, "x", nowhere)
	}
	if a, b, c, d, e := first(7), first(7), first(8), first(0), first(0); a != b || a == c || d == e {
		t.Errorf("ids with the seeds 7, 7, 8, 0 and 0: %s %s %s %s %s", a, b, c, d, e)
	}
}
