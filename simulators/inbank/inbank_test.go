package inbank_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	jsonpatch "github.com/evanphx/json-patch/v5"
	"github.com/google/go-cmp/cmp"
	"github.com/tidwall/gjson"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/sandboxtest"
)

const (
	apiKey   = "e93174d3b9158a01c861c65fab0e7f96"
	v2       = "/partner/v2/shops/a93f1f44-d5dd-4469-bfcc-c1de9e969213"
	v3       = "/partner/v3/shops/a93f1f44-d5dd-4469-bfcc-c1de9e969213"
	rental   = v3 + "/rental/products/smart_rent_product_code"
	anyPrice = "b748b6b0-58d0-421d-9d52-c7edd22511f1"
	laptop   = "5d1c7e42-9b0a-4f63-8a27-3c6e0f4b9d15"

	get, post, patch = http.MethodGet, http.MethodPost, http.MethodPatch
	bothIdentifiers  = `[{"identifierType":"IMEI","identifier":"1"},{"identifierType":"SERIAL_NUMBER","identifier":"S1"}]`
)

// shop is a merchant with the default account's credentials.
type shop struct {
	*sandboxtest.Sandbox
	merchant *sandboxtest.Merchant
	t        *testing.T
}

func newShop(t *testing.T) *shop {
	t.Parallel()
	return &shop{sandboxtest.Start(t), sandboxtest.NewMerchant(t, nil), t}
}

func (s *shop) run(name string, test func(*shop)) {
	s.t.Run(name, func(t *testing.T) { test(&shop{s.For(t), s.merchant, t}) })
}

func (s *shop) call(method, path string, body any) sandboxtest.Response {
	s.t.Helper()
	return s.Do(method, path, body, "Authorization", "Bearer "+apiKey)
}

// request is a valid Smart Rent request, changed by merge patches.
func (s *shop) request(patches ...string) []byte {
	s.t.Helper()
	body := fmt.Appendf(nil, `{"product_code":"smart_rent_product_code","currency":"EUR","locale":"en-GB",
		"purchase":{"purchase_reference":"order 1"},
		"partner_urls":{"return_url":"%s/return?o=1","cancel_url":"%[1]s/cancel","callback_url":"%[1]s/callback"},
		"rental_application_data":%s}`, s.merchant.URL, assets("1500"))
	for _, p := range patches {
		var err error
		body, err = jsonpatch.MergePatch(body, []byte(p))
		if err != nil {
			s.t.Fatal(err)
		}
	}
	return body
}

func assets(gross string) string {
	return `{"period":24,"assets":[{"type":"MODEL_BASED","model_id":"` + anyPrice + `","gross_price":` + gross + `}]}`
}

func priced(gross string) string { return `{"rental_application_data":` + assets(gross) + `}` }

func credit(product string) string {
	return `{"product_code":"` + product + `","total_amount":300,"rental_application_data":null}`
}

func (s *shop) create(patches ...string) (id string) {
	s.t.Helper()
	return s.call(post, v2+"/pos_sessions", s.request(patches...)).Want(http.StatusCreated).Get("uuid").String()
}

func (s *shop) session(id string) sandboxtest.Response {
	s.t.Helper()
	return s.call(get, v2+"/pos_sessions/"+id, nil).Want(http.StatusOK)
}

func (s *shop) contract(id string) string { return s.session(id).Get("credit_contract_uuid").String() }

// wantStates checks a session and its contract, and the callbacks delivered so far.
func (s *shop) wantStates(id, session, contract string, callbacks ...string) {
	s.t.Helper()
	detail := s.Settle(id)
	var announced []string
	for _, event := range detail.Timeline {
		if event.Kind == model.EventCallback {
			announced = append(announced, messageOf(event.Exchange.Request).Get("status").String())
		}
	}
	state := s.session(id).Get("status").String()
	same(s.t, []any{state, detail.Details["contractState"], announced}, []any{session, contract, callbacks})
}

func messageOf(m model.Message) gjson.Result {
	form, _ := url.ParseQuery(string(m.Body))
	return gjson.Parse(form.Get("message"))
}

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

func (s *shop) wantJSON(resp sandboxtest.Response, status int, members string) {
	s.t.Helper()
	hasMembers(s.t, resp.Want(status).Body, members)
}

func contains(t *testing.T, text, part string) {
	t.Helper()
	if !strings.Contains(text, part) {
		t.Errorf("%q is not in %q", part, text)
	}
}

// hasMembers checks that a JSON body has the members of want.
func hasMembers(t *testing.T, body []byte, want string) {
	t.Helper()
	var got, wanted map[string]any
	if err := json.Unmarshal([]byte(want), &wanted); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(body, &got); err != nil {
		t.Fatalf("%v in %s", err, body)
	}
	for key := range got {
		if _, checked := wanted[key]; !checked {
			delete(got, key)
		}
	}
	same(t, got, wanted)
}
