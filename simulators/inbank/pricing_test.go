package inbank_test

import (
	"net/http"
	"testing"
)

func hero(model, net string) string {
	return `{"type":"MODEL_BASED","modelId":"` + model + `","netPrice":` + net + `}`
}

func addOn(category, net string) string {
	return `,{"type":"CATEGORY_BASED","categoryCode":"` + category + `","modelName":"x","netPrice":` + net + `}`
}

func TestConditions(t *testing.T) {
	s := newShop(t)
	const route = v3 + "/rental/products/example_code/detailed-asset-model?"
	s.wantJSON(s.call(get, route+"identifierType=EAN&identifier=88845632734657", nil), http.StatusOK,
		`{"id":"`+anyPrice+`","periods":[12,24,36],"insuranceRequirement":"INSURANCE_OPTIONAL","tradeInAvailable":true}`)
	for _, query := range []string{
		"identifierType=EAN&identifier=2000000000015", "identifierType=MANUFACTURER_PRODUCT_CODE&identifier=SANDBOX-BOOK-14",
	} {
		s.wantJSON(s.call(get, route+query, nil), http.StatusOK, `{"id":"`+laptop+`","periods":[24,36],
			"subscriptionTotalLimits":{"minNetPrice":600,"maxNetPrice":2000,"minGrossPrice":726,"maxGrossPrice":2420}}`)
	}
	s.wantJSON(s.call(get, route+"identifierType=EAN&identifier=SANDBOX-BOOK-14", nil), http.StatusUnprocessableEntity,
		`{"message":"Asset model not found","errorCode":"ASSET_MODEL_NOT_FOUND"}`)
	same(t, s.call(get, route+"identifierType=ISBN", nil).Want(http.StatusBadRequest).Hint(),
		"identifierType must be one of EAN, MANUFACTURER_PRODUCT_CODE; identifier is required in the query")
	s.call(get, v3+"/rental/products/hire_purchase/detailed-asset-model?identifierType=EAN&identifier=1",
		nil).Want(http.StatusNotFound)
}

func TestRentalCalculation(t *testing.T) {
	s := newShop(t)
	calculate := func(body string) []byte { return s.call(post, rental+"/calculations", body).Want(http.StatusOK).Body }
	// The guide's sample.
	hasMembers(t, calculate(`{"period":24,"insuranceUsed":true,"assets":[`+hero(anyPrice, "1080")+`]}`), `{
		"grossMonthlyPayment":51.22,"vat":8.89,"netMonthlyPayment":42.33,"period":24,"totalNetPrice":1080,"totalGrossPrice":1306.8,
		"netTradeInAmount":null,"netMonthlyPaymentTradeInDeduction":null,"totalNetPriceWithTradeInDeduction":null,"insuranceUsed":true}`)
	hasMembers(t, calculate(`{"period":24,"assets":[`+hero(anyPrice, "1080")+`]}`),
		`{"netMonthlyPayment":42.33,"insuranceUsed":true}`)
	// 1000 × 0.0575, plus 100 × 0.0917, less 120 / 12.
	hasMembers(t, calculate(`{"period":12,"insuranceUsed":false,"grossTradeInAmount":145.2,"assets":[`+hero(anyPrice,
		"1000")+addOn("add_on", "100")+`]}`), `{
		"netMonthlyPayment":56.67,"vat":11.9,"netTradeInAmount":120,"netMonthlyPaymentTradeInDeduction":10,"totalNetPriceWithTradeInDeduction":980}`)
	hasMembers(t, calculate(`{"period":12,"insuranceUsed":false,"grossCampaignDiscount":121,"assets":[`+hero(anyPrice,
		"1100")+`]}`),
		`{"netMonthlyPayment":57.5,"totalNetPrice":1000,"totalGrossPrice":1210}`)
}

func TestRentalLimits(t *testing.T) {
	s := newShop(t)
	const ok, malformed, forbidden = http.StatusOK, http.StatusBadRequest, http.StatusUnprocessableEntity
	for assets, status := range map[string]int{
		hero(laptop, "599.99"): forbidden, hero(laptop, "600"): ok, hero(laptop, "2000"): ok,
		hero(laptop, "2000.01"):                         forbidden,
		hero(laptop, "700") + addOn("add_on", "9.99"):   forbidden,
		hero(laptop, "700") + addOn("add_on", "10"):     ok,
		hero(laptop, "700") + addOn("add_on", "300"):    ok,
		hero(laptop, "700") + addOn("add_on", "300.01"): forbidden,
		hero(laptop, "1900") + addOn("add_on", "101"):   forbidden,
		hero(laptop, "700") + addOn("copying_fee", "5"): forbidden,
		addOn("watch", "50")[1:]:                        ok,
		``:                                              malformed,
	} {
		s.run(assets, func(s *shop) {
			s.call(post, rental+"/calculations", `{"period":24,"assets":[`+assets+`]}`).Want(status)
		})
	}
	refused := s.call(post, rental+"/calculations",
		`{"period":12,"grossTradeInAmount":10,"assets":[`+hero(laptop, "700")+`]}`).Want(forbidden)
	same(t, refused.Hint(), "period must be one of 24, 36; grossTradeInAmount must be left out: this model has no trade-in")
}

func TestCreditCalculation(t *testing.T) {
	s := newShop(t)
	// The one sample that is known.
	s.wantJSON(s.call(post, v2+"/calculations",
		`{"product_code":"hire_purchase","amount":"7000","period":12,"currency":"PLN"}`), http.StatusCreated, `{
		"payment_amount_monthly":"624.12","interest_rate_annual":"0.0899","credit_cost_rate_annual":"0.1343","total_cost":"7489.44","total_cost_of_credit":"489.44"}`)
	s.wantJSON(s.call(post, v3+"/calculations",
		`{"productCode":"pay_next_month","amount":100,"period":1,"downPaymentAmount":40}`), http.StatusCreated,
		`{"paymentAmountMonthly":60,"totalCost":100,"totalCostOfCredit":0,"creditCostRateAnnual":0}`)
	s.wantJSON(s.call(post, v2+"/calculations",
		`{"product_code":"hire_purchase","amount":10,"period":7,"down_payment_amount":10}`), http.StatusUnprocessableEntity,
		`{"message":["period_does_not_have_a_valid_value","down_payment_amount_does_not_have_a_valid_value"]}`)
	s.wantJSON(s.call(post, v2+"/calculations", `{"product_code":"x","amount":10,"period":6}`), http.StatusNotFound,
		`{"message":["product_not_found"]}`)
}

func TestProducts(t *testing.T) {
	s := newShop(t)
	product := s.call(get, v2+"/products?product_code=hire_purchase_approval", nil).Want(http.StatusOK)
	same(t, product.Get("product.parameters.contract_activation_requires_partner_approval").Bool(), true)
	same(t, s.call(get, v3+"/products", nil).Want(http.StatusOK).Get("products.#.code").Raw,
		`["smart_rent_product_code","hire_purchase","hire_purchase_approval","pay_next_month"]`)
	s.call(get, v3+"/products?productCode=x", nil).Want(http.StatusNotFound)
	s.call(get, v2+"/products", nil).Want(http.StatusUnprocessableEntity)
}
