package inbank_test

import (
	"net/http"
	"testing"

	"paysandbox/internal/api/client"
	"paysandbox/internal/test/sandboxtest"
)

// wantAssumed checks that a call was warned, and that every warning so far rests
// on an assumption. The suite holds any other warning against the shop.
func (s *shop) wantAssumed(resp sandboxtest.Response, hint string) {
	s.t.Helper()
	contains(s.t, resp.Hint(), hint)
	log, err := s.Client.Requests(s.t.Context(), client.RequestQuery{})
	if err != nil {
		s.t.Fatal(err)
	}
	for _, request := range log.Requests {
		for _, warning := range request.Warnings {
			if warning.Assumption == "" {
				s.t.Errorf("the warning %q names no assumption", warning.Message)
			}
		}
	}
}

func withAssets(list string) string { return `{"rental_application_data":{"assets":[` + list + `]}}` }

func TestASessionMayHaveWhatTheGuideLeavesOpen(t *testing.T) {
	s := newShop(t)
	for _, c := range []struct {
		patch, hint string
		amount      int64
	}{
		{`{"purchase":{"merchant":{"name":"x"}}}`, "merchant_domain_name is required", 150000},
		{`{"purchase":{"merchant":"x","items":{"a":1},"description":1}}`, "purchase.items must be", 150000},
		{`{"purchase":{"purchase_reference":42}}`, "should be a string", 150000},
		{`{"salesperson_reference":7}`, "salesperson_reference must be", 150000},
		{`{"customer_contact_data":{"email":"","mobile":5550000}}`, "email must not be empty", 150000},
		{`{"total_amount":{"value":1500}}`, "total_amount is not an amount", 150000},
		{withAssets(`{"name":"Case","gross_price":20},{"name":"Phone","gross_price":329}`), "assets[1] was taken", 34900},
		{withAssets(`{"category_code":"add_on","gross_price":20}`), "has 0 devices", 2000},
		{withAssets(`{"model_id":"our-sku","gross_price":349}`), "is not in the catalogue", 34900},
		{withAssets(`{"name":"Phone","gross_price":349},{"name":"Coupon","gross_price":-49}`), "for a discount", 30000},
		{withAssets(`{"gross_price":{"value":349}}`), "so the amount is 0", 0},
		{`{"rental_application_data":{"gross_campaign_discount":1600}}`, "above the device's gross price", 0},
	} {
		s.run(c.hint, func(s *shop) {
			resp := s.call(post, v2+"/pos_sessions", s.request(c.patch)).Want(http.StatusCreated)
			s.wantAssumed(resp, c.hint)
			id := resp.Get("uuid").String()
			same(s.t, s.Act(id, "accept", "identify", "approve").Amount, c.amount)
			s.wantStates(id, "completed", "activated", "granted", "completed")
		})
	}
}

func TestACalculationMayHaveWhatTheGuideLeavesOpen(t *testing.T) {
	s := newShop(t)
	for _, c := range []struct{ assets, hint, gross string }{
		{`{"modelId":"` + anyPrice + `","grossPrice":1306.8}`, "netPrice is required", "1306.8"},
		{`{"type":"MODEL_BASED","netPrice":700}`, "modelId is required for a MODEL_BASED asset", "847"},
		{`{"type":"phone","categoryCode":"mobile","netPrice":100}`, "must be one of phone", "121"},
		{hero("88845632734657", "700"), "is not in the catalogue", "847"},
		{hero(laptop, "700") + addOn("phone", "800"), "assets[0] was taken", "1815"},
		{`{"modelId":"` + laptop + `","price":700}`, "netPrice is required", "0"},
		{`7`, "must be an object", "0"},
	} {
		s.run(c.assets, func(s *shop) {
			resp := s.call(post, rental+"/calculations", `{"period":24,"assets":[`+c.assets+`]}`)
			s.wantJSON(resp, http.StatusOK, `{"totalGrossPrice":`+c.gross+`}`)
			s.wantAssumed(resp, c.hint)
		})
	}
	s.call(post, v2+"/calculations", `{"product_code":"hire_purchase","amount":70,"period":12,"currency":null}`).
		Want(http.StatusCreated)
}

func (s *shop) identifiersPath(id string) string {
	s.t.Helper()
	list := s.call(get, v3+"/contracts/"+s.contract(id)+"?contractTermsDetails=true", nil)
	return v3 + "/rental/assets/" + list.Get("contractTermsDetails.assets.0.uuid").String() + "/identifiers"
}

func TestIdentifiersMayHaveKeysOfTheShopsOwn(t *testing.T) {
	s := newShop(t)
	for _, body := range []string{
		`[{"type":"SERIAL_NUMBER","value":"S1"},{"type":"IMEI","value":"1"}]`,
		`[{"identifier_type":"imei","identifier":1},{"identifier_type":"serial_number","identifier":"S1"}]`,
		`[{"imei":"1","serialNumber":"S1"}]`,
		`[{"identifier":"1"},{"identifier":"S1"}]`,
	} {
		s.run(body, func(s *shop) {
			id := s.create()
			s.Act(id, "complete")
			resp := s.call(patch, s.identifiersPath(id), body)
			s.wantJSON(resp, http.StatusOK, `{"identifiers":`+bothIdentifiers+`}`)
			s.wantAssumed(resp, "identifierType is required")
		})
	}

	id, offer := s.checkout()
	offer.Next().Next()
	early := s.call(patch, s.identifiersPath(id), bothIdentifiers).Want(http.StatusOK)
	s.wantAssumed(early, "the contract is unsigned")
}

func TestDetailsShowTheVATThatWasAdded(t *testing.T) {
	s := newShop(t)
	// With 24% VAT, the net prices come to 349.00.
	mixed := s.Payment(s.create(withAssets(`{"model_id":"` + anyPrice + `","net_price":271.45},
		{"category_code":"add_on","net_price":10},{"category_code":"shipping_fee","net_price":4,"gross_price":5}`)))
	d := mixed.Details
	same(t, mixed.Amount, 345_55)
	same(t, []any{d["netAmount"], d["netPriceCount"], d["vatAmount"], d["vatRate"]}, []any{28145.0, 2.0, 5910.0, 0.21})
	same(t, s.Payment(s.create()).Details["vatRate"], nil)
}
