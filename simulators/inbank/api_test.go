package inbank_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
)

func TestAuthentication(t *testing.T) {
	s := newShop(t)
	s.wantJSON(s.call(get, "/partner/v2/ping", nil), http.StatusOK, `{"response":"pong"}`)
	for _, header := range []string{"", apiKey, "Basic " + apiKey, "Bearer wrong"} {
		s.wantJSON(s.Do(post, v2+"/pos_sessions", s.request(), "Authorization", header), http.StatusUnauthorized,
			`{"error":["unauthorized"]}`)
	}
	s.wantJSON(s.Do(post, v2+"/contracts/x/merchant_approval", nil), http.StatusUnauthorized, `{"message":"unauthorized"}`)
	s.wantJSON(s.Do(patch, v3+"/rental/assets/x/identifiers", nil), http.StatusUnauthorized, `{"message":"unauthorized"}`)

	id := s.create()
	s.Act(id, "complete")
	other := s.Do(post, "/_sandbox/v1/accounts", nil).Want(http.StatusCreated)
	asOther := func(method, path string, status int) {
		s.Do(method, path, nil, "Authorization", "Bearer "+other.Get("inbank.apiKey").String()).Want(status)
	}
	own := "/partner/v2/shops/" + other.Get("inbank.shopUuid").String()
	asOther(get, v2+"/pos_sessions/"+id, http.StatusForbidden)
	asOther(get, own+"/pos_sessions/"+id, http.StatusNotFound)
	asOther(post, own+"/contracts/"+s.contract(id)+"/cancel", http.StatusNotFound)
	s.wantStates(id, "granted", "signed", "granted")
}

func TestInvalidSessionListsEveryFault(t *testing.T) {
	s := newShop(t)
	onLaptop := func(rest string) string {
		return `{"rental_application_data":{"assets":[{"model_id":"` + laptop + `",` + rest + `]}}`
	}
	for _, c := range []struct {
		body  []byte
		codes string
	}{
		{[]byte(`{}`), "currency_is_missing locale_is_missing product_code_is_missing purchase_is_missing"},
		{[]byte(`{"a":`), "body_is_not_valid"},
		{[]byte(`[]`), "body_is_not_valid"},
		{[]byte(`null`), "body_is_not_valid"},
		{[]byte("{\"locale\":\"\xf5\"}"), "body_is_not_valid"},
		{[]byte(strings.Repeat("[", 100) + strings.Repeat("]", 100)), "body_is_not_valid"},
		{
			s.request(`{"product_code":"x","currency":"eur","locale":"","valid_until":"tomorrow","partner_urls":{"return_url":"javascript:alert(1)"}}`),
			"currency_does_not_have_a_valid_value locale_is_empty return_url_is_not_valid valid_until_is_not_valid product_code_does_not_have_a_valid_value",
		},
		{
			s.request(`{"customer_data":{"first_name":"A","gender":"x"},"customer_contact_data":{"email":"a@example.com"}}`),
			"customer_contact_data_mobile_is_missing customer_data_gender_does_not_have_a_valid_value customer_data_identity_code_is_missing customer_data_last_name_is_missing",
		},
		{s.request(`{"currency":"PLN"}`), "currency_does_not_have_a_valid_value"},
		{s.request(`{"rental_application_data":null}`), "rental_application_data_is_missing"},
		{s.request(priced("-1")), "rental_application_data_assets_is_not_valid"},
		{s.request(priced(`"1e999999999"`)), "rental_application_data_assets_gross_price_is_not_valid"},
		{s.request(onLaptop(`"net_price":599.99}`)), "rental_application_data_assets_does_not_have_a_valid_value"},
		{
			s.request(onLaptop(`"net_price":700}`), `{"rental_application_data":{"period":12}}`),
			"rental_application_data_period_does_not_have_a_valid_value",
		},
		{s.request(`{"product_code":"hire_purchase"}`), "total_amount_is_missing"},
		{s.request(credit("hire_purchase"), `{"total_amount":"12,50"}`), "total_amount_is_not_valid"},
		{s.request(credit("hire_purchase"), `{"total_amount":0}`), "total_amount_does_not_have_a_valid_value"},
	} {
		s.run(c.codes, func(s *shop) {
			resp := s.call(post, v2+"/pos_sessions", c.body).Want(http.StatusUnprocessableEntity)
			want, _ := json.Marshal(map[string]any{"message": strings.Fields(c.codes)})
			same(s.t, string(resp.Body), string(want))
			if resp.Hint() == "" {
				s.t.Error("no hint")
			}
		})
	}
	form := s.Do(post, v2+"/pos_sessions", s.request(), "Authorization", "Bearer "+apiKey, "Content-Type", "text/plain")
	same(t, form.Want(http.StatusUnprocessableEntity).Hint(), `Content-Type must be application/json, not "text/plain"`)
	s.call(post, v2+"/pos_sessions", strings.Repeat(" ", 1<<20+1)).Want(http.StatusRequestEntityTooLarge)
	same(t, s.Do(get, "/_sandbox/v1/payments", nil).Get("payments.#").Int(), 0)
}

func TestToleratedSessions(t *testing.T) {
	s := newShop(t)
	for _, c := range []struct {
		patch, hint string
		amount      int64
	}{
		{
			`{"general":{"locale":"lv-LV","currency":"EUR"},"locale":null,"currency":null}`,
			"under general belong at the top level", 150000,
		},
		{`{"partner_urls":null}`, "partner_urls.callback_url is missing", 150000},
		{
			`{"partner_urls":{"return_url":null,"redirect_url":"http://shop.test/"}}`,
			"partner_urls.redirect_url was taken for partner_urls.return_url", 150000,
		},
		{
			`{"partner_urls":{"cancel_url":null},"purchase":{"urls":{"cancelUrl":"http://shop.test/"}}}`,
			"purchase.urls.cancelUrl was taken", 150000,
		},
		{`{"partner_urls":[]}`, "partner_urls is not an object", 150000},
		{`{"total_amount":"19.99","rental_application_data":{"assets":null,"devices":[]}}`, "so total_amount was used", 1999},
		{`{"rental_application_data":{"assets":"phone"}}`, "so the amount is 0", 0},
		{priced("8.199999999999999"), "was rounded to 8.20", 820},
	} {
		s.run(c.hint, func(s *shop) {
			resp := s.call(post, v2+"/pos_sessions", s.request(c.patch)).Want(http.StatusCreated)
			contains(s.t, resp.Hint(), c.hint)
			same(s.t, s.Payment(resp.Get("pos_session_uuid").String()).Amount, c.amount)
		})
	}
}

func TestRefusalsNameTheirGuess(t *testing.T) {
	s := newShop(t)
	s.call(post, v2+"/pos_sessions", s.request(`{"product_code":"ours"}`))
	s.call(post, v2+"/pos_sessions", s.request(`{"product_code":"ours","locale":null}`))
	log, err := s.Client.Requests(t.Context(), client.RequestQuery{Rejected: true})
	if err != nil || len(log.Requests) != 2 {
		t.Fatal(log, err)
	}
	contains(t, log.Requests[0].Assumption, "inbank.products")
	same(t, []string{log.Requests[1].Assumption, log.Requests[1].Cause}, []string{"", model.CauseInvalid})
}

func TestUnknownRoutes(t *testing.T) {
	s := newShop(t)
	const create = "the nearest is POST /partner/v2/shops/{shop}/pos_sessions"
	for path, hint := range map[string]string{
		v2 + "/pos-sessions":                  create,
		v2 + "/pos_sessions/":                 create,
		"/" + v2 + "/pos_sessions":            create,
		"/shops/x/pos_sessions":               "pos_sessions",
		v3 + "/contracts/c/merchant_approval": "merchant-approval",
	} {
		resp := s.call(post, path, "{}").Want(http.StatusNotFound)
		hasMembers(t, resp.Body, `{"message":"not_found"}`)
		if !strings.HasSuffix(resp.Hint(), hint) {
			t.Errorf("%s: hint %q", path, resp.Hint())
		}
	}
	wrong := s.call(get, v2+"/pos_sessions", nil).Want(http.StatusMethodNotAllowed)
	same(t, wrong.Header.Get("Allow")+"; "+wrong.Hint(), "POST; /partner/v2/shops/{shop}/pos_sessions takes POST, not GET")
	s.wantJSON(s.call(get, v2+"/contracts/x", nil), http.StatusNotFound, `{"message":["contract_not_found"]}`)
	s.wantJSON(s.call(get, v3+"/contracts/x", nil), http.StatusNotFound, `{"message":"not_found"}`)
}

func TestBadSettings(t *testing.T) {
	s := newShop(t)
	for settings, detail := range map[string]string{
		`{"apikey ":"x"}`:                           "unknown key",
		`{"apiKey":"a b"}`:                          "apiKey",
		`{"vatRate":21}`:                            "0.21 for 21%",
		`{"bands":[{"from":1.001,"outcome":"x"}]}`:  "more than two decimals",
		`{"bands":[{"from":1,"outcome":"maybe"}]}`:  "accept, decline, review",
		`{"products":[{"code":"a","type":"loan"}]}`: "products[0].type",
		`{"rentalRates":[{"period":6}]}`:            "models[0] needs periods",
	} {
		resp := s.Do(patch, "/_sandbox/v1/accounts/demo", `{"inbank":`+settings+`}`).Want(http.StatusBadRequest)
		contains(t, resp.Get("detail").String(), detail)
	}
	s.create()
}
