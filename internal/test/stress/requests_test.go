package stress

import (
	"encoding/json"
	"fmt"
	"net/url"
	"strings"
)

// Valid requests, which the random sequences send as they are and the fuzzer mutates.

const (
	control = "/_sandbox/v1"
	portal  = control + "/linkpay"

	inbankV2     = "/partner/v2/shops/a93f1f44-d5dd-4469-bfcc-c1de9e969213"
	inbankV3     = "/partner/v3/shops/a93f1f44-d5dd-4469-bfcc-c1de9e969213"
	inbankRental = inbankV3 + "/rental/products/" + rentalProduct

	rentalProduct = "smart_rent_product_code"
	anyPriceModel = "b748b6b0-58d0-421d-9d52-c7edd22511f1"
	identifiers   = `[{"identifierType": "IMEI", "identifier": "1"}, {"identifierType": "SERIAL_NUMBER", "identifier": "S1"}]`

	cardForm      = "step=card&number=4012001037141112&expiry=12%2F27&cvc=212&holder=M"
	applicantForm = "step=applicant&first_name=M&last_name=N&identity_code=40000000000&email=m%40example.com&mobile=1"

	lacentLoginForm  = "step=login&email=m%40example.com&password=x"
	lacentIncomeForm = "step=income&monthly_income=2800&monthly_housing=950&monthly_loans=1"
)

func quoted(text string) string {
	data, _ := json.Marshal(text) // a string always encodes
	return string(data)
}

func euros(cents int64) string { return fmt.Sprintf("%d.%02d", cents/100, cents%100) }

func connectShop(shop string) request {
	return call(patch, control+"/accounts/demo", fmt.Sprintf(`{"lacent": {"notificationUrl": "%s/lacent"},
		"linkpay": {"notificationUrl": "%[1]s/linkpay", "subscriptionUrl": "%[1]s/linkpay"}}`, shop))
}

func act(id, action, params string) request {
	return call(post, control+"/payments/"+id+"/actions/"+action, params)
}

func advance(by string) request { return call(post, control+"/clock/advance", `{"by": "`+by+`"}`) }

func createSession(shop, product, reference string, cents int64) request {
	price := `"total_amount": ` + euros(cents)
	if product == rentalProduct {
		price = fmt.Sprintf(`"rental_application_data": {"period": 24, "insurance_used": true,
			"assets": [{"type": "MODEL_BASED", "model_id": %q, "model_name": "Phone", "gross_price": %s}]}`, anyPriceModel, euros(cents))
	}
	return call(post, inbankV2+"/pos_sessions", fmt.Sprintf(`{"product_code": %q, %s, "currency": "EUR", "locale": "et-EE",
		"user_ip": "192.0.2.10", "purchase": {"purchase_reference": %s, "description": "A phone"},
		"customer_data": {"identity_code": "40000000000", "first_name": "M", "last_name": "N"},
		"customer_contact_data": {"email": "m@example.com", "mobile": "+37200000000"},
		"partner_urls": {"return_url": "%s/return", "cancel_url": "%[4]s/cancel", "callback_url": "%[4]s/inbank"}}`,
		product, price, quoted(reference), shop))
}

const lacentMerchantJSON = `"merchant": {"merchantId": "merchant-1", "merchantName": "Bikes"}`

// requestPayment makes an online request, or with a barcode one at the till.
func requestPayment(shop, reference, barcode string, cents int64) request {
	const address = `{"countryCode": "NL", "postalCode": "1234 AB", "street": "Voorbeeldstraat", "houseNumber": "1", "city": "Zwolle"}`
	channel, rest := "offline", `"customerBarcodeToken": `+quoted(barcode)
	if barcode == "" {
		channel, rest = "online", fmt.Sprintf(`"applicant": {"gender": "Unknown", "lastName": "N", "dateOfBirth": "1980-02-29"},
			"invoiceAddress": %s, "delivery": {"deliveryMethod": "DHL", "deliveryDate": "2030-01-01", "deliveryAddress": %[1]s},
			"payments": [{"amount": 1, "paymentType": "gift card"}], "requestTags": [{"tagName": "a", "tagValue": "b"}],
			"routing": {"callbackUrl": "%s/return?order=a+b", "cancelUrl": "%[2]s/cancel"}`, address, shop)
	}
	return call(post, "/merchant-api/"+channel+"/v1/payment-requests", fmt.Sprintf(`{"merchantRequestReference": %s,
		"paymentMethod": "Credit", "requestedPaymentAmount": %d, %s, %s,
		"lines": [{"merchantLineReference": "1", "description": "A bike", "itemPrice": %[2]d, "numberOfItems": 1}]}`,
		quoted(reference), cents, lacentMerchantJSON, rest))
}

func requestRefund(id, key string, cents int64) request {
	return call(put, "/merchant-api/v1/refunds/"+key, fmt.Sprintf(
		`{"originalPaymentRequestId": %q, "refundAmount": %d, "merchantRequestReference": "r", %s}`, id, cents, lacentMerchantJSON))
}

func signedLink(token string, pairs ...string) string {
	link := "/lp?linkpay_token=" + token
	for i := 0; i < len(pairs); i += 2 {
		link += "&" + pairs[i] + "=" + strings.ReplaceAll(url.QueryEscape(pairs[i+1]), "+", "%20")
	}
	return link + signHere
}

func linkpayStatus(version, id string) request {
	return call(get, "/api/"+version+"/payments/"+id+"?api_username="+linkpayUser, "")
}

// everyPay posts to a route such as v4/payments/void. The members follow those that every POST has.
func everyPay(route, members string, args ...any) request {
	return call(post, "/api/"+route,
		fmt.Sprintf(`{"api_username": %q, "nonce": %q, "timestamp": "2030-01-01T00:00:00Z", %s}`,
			linkpayUser, freshNonce, fmt.Sprintf(members, args...)))
}

// everyPayOrder makes a payment by oneoff, cit or mit.
func everyPayOrder(route, account, reference, amount, token string) request {
	return everyPay(route, `"account_name": %q, "amount": %s, "order_reference": %q, "token": %q, "locale": "et",
		"customer_url": "http://shop.invalid/back?a=1", "email": "m@example.com", "payment_description": "Goods",
		"request_token": true, "token_agreement": "unscheduled", "merchant_ip": "192.0.2.1"`, account, amount, reference, token)
}
