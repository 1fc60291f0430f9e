package lacent_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/test/sandboxtest"
)

// A form is one of the three requests that have a body.
type form struct {
	send func(changes ...any) sandboxtest.Response
	t    *testing.T
}

func (s *shop) forms() (onlineForm, tillForm, refundForm form) {
	paid := s.create()
	s.Act(paid, "accept")
	return form{func(c ...any) sandboxtest.Response { return s.call(post, online, s.request(c...)) }, s.t},
		form{func(c ...any) sandboxtest.Response { return s.call(post, offline, s.tillRequest(c...)) }, s.t},
		form{func(c ...any) sandboxtest.Response { return s.call(put, refunds+paid, s.refundRequest(paid, 1, c...)) }, s.t}
}

func (f form) takes(field string, values ...any) {
	f.t.Helper()
	for _, value := range values {
		if resp := f.send(field, value); resp.Status != http.StatusOK || resp.Hint() != "" {
			f.t.Errorf("%s = %.40v gives %d %s", field, value, resp.Status, resp.Hint())
		}
	}
}

func (f form) refuses(field string, values ...any) {
	f.t.Helper()
	named := strings.ReplaceAll(field, ".0", "[0]") + " "
	for _, value := range values {
		resp := f.send(field, value)
		message := resp.Get("message").String()
		if resp.Status != http.StatusBadRequest || !strings.HasPrefix(message, named) || strings.Contains(message, "; ") {
			f.t.Errorf("%s = %.40v gives %d %s, want 400 for that field alone", field, value, resp.Status, resp.Body)
		}
	}
}

// limits checks the longest value of each field. Its character takes four bytes,
// and two UTF-16 units, so counting either would fail.
func (f form) limits(lengths map[string]int) {
	f.t.Helper()
	for field, most := range lengths {
		start := ""
		if strings.HasSuffix(field, "Url") {
			start = "http://shop.test/"
		}
		longest := start + strings.Repeat("🚲", most-len(start))
		f.takes(field, longest)
		f.refuses(field, longest+"x", 1)
	}
}

func TestLengths(t *testing.T) {
	s := newShop(t)
	onlineForm, tillForm, refundForm := s.forms()
	lengths := map[string]int{
		"merchantRequestReference": 100, "merchant.merchantName": 100, "routing.callbackUrl": 2000, "routing.cancelUrl": 2000,
		"applicant.emailAddress": 320, "applicant.externalCustomerNumber": 100, "applicant.initials": 20,
		"applicant.firstName": 100,
		"applicant.lastName":  200, "applicant.telephoneNumber": 17, "applicant.prefixLastName": 10,
		"lines.0.merchantLineReference": 100, "lines.0.productClassification": 100, "lines.0.description": 255,
		"payments.0.paymentType": 100, "requestTags.0.tagName": 50, "requestTags.0.tagValue": 100,
	}
	for _, address := range []string{"invoiceAddress.", "delivery.deliveryAddress."} {
		for field, most := range map[string]int{"houseNumber": 10, "houseNumberAddition": 10, "street": 50, "city": 50} {
			lengths[address+field] = most
		}
	}
	onlineForm.limits(lengths)
	lengths["customerBarcodeToken"] = 128
	tillForm.limits(lengths)
	refundForm.limits(map[string]int{"merchantRequestReference": 100, "additionalData": 255, "merchant.merchantName": 100})

	s.MerchantID = strings.Repeat("m", 100)
	s.set(`"merchantId": "` + s.MerchantID + `"`)
	onlineForm.takes("merchant.merchantId", s.MerchantID)
	onlineForm.refuses("merchant.merchantId", s.MerchantID+"m")
}

func TestRequiredAndOptionalFields(t *testing.T) {
	onlineForm, tillForm, refundForm := newShop(t).forms()
	check := func(f form, required, optional string) {
		for field := range strings.FieldsSeq(required) {
			f.refuses(field, leftOut{}, nil)
		}
		for field := range strings.FieldsSeq(optional) {
			f.takes(field, leftOut{}, nil)
		}
	}
	check(onlineForm, `paymentMethod requestedPaymentAmount invoiceAddress delivery routing merchant lines applicant
		invoiceAddress.countryCode invoiceAddress.houseNumber invoiceAddress.postalCode invoiceAddress.street invoiceAddress.city
		applicant.gender applicant.lastName delivery.deliveryMethod delivery.deliveryAddress delivery.deliveryAddress.city
		lines.0.itemPrice lines.0.merchantLineReference lines.0.numberOfItems lines.0.description payments.0.amount payments.0.paymentType
		requestTags.0.tagName requestTags.0.tagValue merchant.merchantId merchant.merchantName routing.callbackUrl routing.cancelUrl`,
		`merchantRequestReference payments requestTags invoiceAddress.houseNumberAddition delivery.deliveryDate lines.0.productClassification
		applicant.dateOfBirth applicant.emailAddress applicant.externalCustomerNumber applicant.initials applicant.firstName
		applicant.telephoneNumber applicant.prefixLastName`)
	check(tillForm, "paymentMethod requestedPaymentAmount merchant lines customerBarcodeToken",
		"merchantRequestReference invoiceAddress delivery routing payments requestTags applicant")
	check(refundForm, "originalPaymentRequestId refundAmount merchant", "merchantRequestReference additionalData")
}

func TestValues(t *testing.T) {
	onlineForm, tillForm, refundForm := newShop(t).forms()
	huge := json.Number("99999999999999999999")
	for _, f := range []form{onlineForm, tillForm} {
		for field, c := range map[string]struct{ good, bad []any }{
			"requestedPaymentAmount": {[]any{1, 99999999999}, []any{0, -1, 19.99, "1999", 100000000000, huge}},
			"payments.0.amount":      {[]any{1}, []any{0, -1}},
			"lines.0.itemPrice":      {[]any{-500, 0}, []any{1.5, "1", huge}},
			"lines.0.numberOfItems":  {[]any{-1, 1}, []any{0, 1.5, huge}},
			"lines":                  {nil, []any{object{}, "none"}},
			"paymentMethod":          {[]any{"Credit"}, []any{"credit", "Cash"}},
			"applicant.gender":       {[]any{"Male", "Female", "Unknown"}, []any{"male", "X"}},
			"applicant.emailAddress": {[]any{"not an address", ""}, nil},
			"applicant.dateOfBirth": {[]any{"2000-02-29"},
				[]any{"2001-02-29", "29-02-2000", "2000-2-9", "2000-02-29T00:00:00Z"}},
			"delivery.deliveryDate":      {[]any{"2030-12-31"}, []any{"2030-13-01"}},
			"delivery.deliveryMethod":    {[]any{"Store", "DHL", "DHLPickup", "CompanyDelivery"}, []any{"dhl", "Post"}},
			"invoiceAddress.countryCode": {[]any{"NL"}, []any{"nl", "BE"}},
			"invoiceAddress.postalCode": {[]any{"1234AB", "1234 AB"},
				[]any{"1234  AB", "123AB", "12345AB", "1234A", "1234ABC", "1234AB\n", "１２３４AB"}},
			"routing.callbackUrl": {[]any{"https://shop.test/r?a=1#b"},
				[]any{"", "/return", "javascript://x/%0Aalert(1)", "http://a\r\nb"}},
		} {
			f.takes(field, c.good...)
			f.refuses(field, c.bad...)
		}
	}
	refundForm.takes("refundAmount", 0, 1)
	refundForm.refuses("refundAmount", -1, 0.5, "1")
	refundForm.refuses("originalPaymentRequestId", nobodys[1:], nobodys+"1")
}

func TestInvalidRequestNamesEveryFaultAndChangesNothing(t *testing.T) {
	s := newShop(t)
	resp := s.call(post, online, s.request("requestedPaymentAmount", 0, "applicant.dateOfBirth", "2001-02-29",
		"lines.0.description", leftOut{}))
	same(t, resp.Want(http.StatusBadRequest).Get("errorCode").String(), "INVALID_REQUEST")
	contains(t, resp.Get("message").String(), "requestedPaymentAmount must be", "applicant.dateOfBirth must be",
		"lines[0].description is required")
	for body, want := range map[string]string{
		"": "is empty", "{": "not valid JSON", "[]": "an object", "null": "null", "\xff": "UTF-8", `{"lines":[null,1]}`: "lines[1]",
	} {
		contains(t, s.call(post, online, body).Want(http.StatusBadRequest).Get("message").String(), want)
	}
	same(t, s.payments(), 0)
}

func TestWhatIsToleratedWarns(t *testing.T) {
	s := newShop(t)
	for want, changes := range map[string][]any{
		"paymentMethod is Invoiced":            {"paymentMethod", "Invoiced"},
		"Lines was taken for lines":            {"lines", leftOut{}, "Lines", s.request()["lines"]},
		"invoiceAddress.City was taken for":    {"invoiceAddress.city", leftOut{}, "invoiceAddress.City", "Zwolle"},
		"requestedpaymentamount is not in":     {"requestedpaymentamount", -5},
		"is written 57895.0":                   {"requestedPaymentAmount", json.Number("57895.0")},
		"lines is required, but empty":         {"lines", []object{}},
		"routing.cancelUrl leads to an app":    {"routing.cancelUrl", "bikes://checkout"},
		"callbackUrl has the parameter nonce":  {"routing.callbackUrl", "http://shop.test/?nonce=1"},
		"applicant.lastName is required, but ": {"applicant.lastName", ""},
	} {
		resp := s.call(post, online, s.request(changes...)).Want(http.StatusOK)
		contains(t, resp.Hint(), "warning: ", want)
		payment := s.Payment(resp.Get("paymentRequestId").String())
		same(t, payment.Amount, 578_95)
		contains(t, payment.Timeline[len(payment.Timeline)-1].Summary, want)
	}
	// A capitalised key is held to the same limits.
	tooLong := s.request("invoiceAddress.city", leftOut{}, "invoiceAddress.City", strings.Repeat("x", 51))
	s.call(post, online, tooLong).Want(http.StatusBadRequest)
}

// wantAssumed checks that the latest call was accepted with one warning, which
// rests on an assumption. The suite holds any other warning against the shop.
func (s *shop) wantAssumed(resp sandboxtest.Response, hint string) {
	s.t.Helper()
	contains(s.t, resp.Want(http.StatusOK).Hint(), hint)
	log, err := s.Client.Requests(s.t.Context(), client.RequestQuery{})
	if err != nil {
		s.t.Fatal(err)
	}
	if warnings := log.Requests[len(log.Requests)-1].Warnings; len(warnings) != 1 || warnings[0].Assumption == "" {
		s.t.Errorf("the warnings are %+v", warnings)
	}
}

func TestWhatTheGuideDoesNotDemandIsAccepted(t *testing.T) {
	s := newShop(t)
	s.wantAssumed(s.call(post, online, s.request("merchant.merchantId", "store-7")), "should be merchant-1")
	s.wantAssumed(s.call(post, online, s.request("applicant.dateOfBirth", "")), "dateOfBirth is empty")
	body := text(s.request())
	headers := append(s.headers(online, body), "Content-Type", "")
	s.wantAssumed(s.Do(post, online, body, headers...), "Content-Type must be application/json")
}

func TestHealth(t *testing.T) {
	s := newShop(t)
	same(t, string(s.call(get, health, nil).Want(http.StatusOK).Body), "OK")
	unsigned := s.Do(get, health, nil).Want(http.StatusOK)
	contains(t, unsigned.Hint(), "not signed")
	same(t, unsigned.Header.Get("X-Authorization"), "")
	s.with(func(c *caller) { c.Secret = "other" }).send(get, health, nil).Want(http.StatusForbidden)
	s.set(`"health": "NOK"`)
	same(t, string(s.call(get, health, nil).Want(http.StatusServiceUnavailable).Body), "NOK")
	s.Do(get, health, nil).Want(http.StatusServiceUnavailable)
}

func TestUnknownPaymentsAndRoutes(t *testing.T) {
	s := newShop(t)
	same(t, s.call(get, status+"12345678", nil).Want(http.StatusNotFound).Get("errorCode").String(), "NOT_FOUND")
	s.call(put, refunds+nobodys, s.refundRequest(nobodys, 1)).Want(http.StatusNotFound)
	s.call(post, refunds+nobodys, s.refundRequest(nobodys, 1)).Want(http.StatusMethodNotAllowed)
	for _, path := range []string{"/merchant-api/v1/offline/payment-requests", "/merchant-api/v1/online/payment-requests"} {
		s.call(post, path, s.request()).Want(http.StatusNotFound)
	}
	log := s.Do(get, "/_sandbox/v1/requests", nil)
	contains(t, log.Get("requests.3.guess").String(), "the path of an offline payment request")
	contains(t, log.Get("requests.4.hint").String(), "the nearest is POST "+online)
}

func TestBadSignatureOnRequest(t *testing.T) {
	s := newShop(t)
	s.Rule(model.Rule{Kind: model.RuleFault, Provider: "lacent", Target: "create", Fault: model.Fault{BadSignature: true},
		Times: 1})
	if resp := s.send(post, online, s.request()).Want(http.StatusOK); s.signs(resp.Header, resp.Body) {
		t.Error("the signature is good")
	}

	s.Rule(model.Rule{Kind: model.RulePreset, Provider: "lacent", Outcome: "decline-forged"})
	forged := s.send(post, offline, s.tillRequest()).Want(http.StatusOK)
	genuine := s.status(forged.Get("paymentRequestId").String())
	same(t, []any{forged.Get("decision").Str, s.signs(forged.Header, forged.Body)}, []any{"Accepted", false})
	same(t, []any{genuine.Get("decision").Str, s.signs(forged.Header, genuine.Body)}, []any{"Rejected", true})
}

func TestBadSettingsAreRefusedByName(t *testing.T) {
	s := newShop(t)
	for key, value := range map[string]string{
		"merchantId": `"a:b"`, "username": `""`, "password": `""`, "secret": `""`, "notificationUrl": `"/hook"`,
		"allowedIps":      `["10.0.0.0/33"]`,
		"timestampWindow": `"0s"`, "maxNonces": "0", "pendingTime": `"-1s"`, "health": `"ok"`, "language": `"fi"`,
		"bands": `[{"from": 1, "outcome": "decline-forged"}]`, "notificationUri": `""`,
	} {
		resp := s.Do(http.MethodPatch, "/_sandbox/v1/accounts/demo", `{"lacent": {"`+key+`": `+value+`}}`)
		contains(t, resp.Want(http.StatusBadRequest).Get("detail").String(), key)
	}
	s.create()
}
