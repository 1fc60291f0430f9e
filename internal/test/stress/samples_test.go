package stress

import (
	"fmt"
	"strings"

	"paysandbox/internal/test/sandboxtest"
)

// A sample names what it needs as ~name~. The bench makes each when it is first named.
func (b *bench) make(name string) string {
	made := func(r request, path string) string { return b.prepare(r).get(path).String() }
	after := func(base string, steps ...request) string {
		for _, step := range steps {
			b.prepare(step)
		}
		return b.fill("~" + base + "~")
	}
	onPage := func(provider, base, form string) string {
		return after(base, call(post, "/checkout/"+provider+"/~"+base+"~", form))
	}
	switch name {
	case "shop":
		return b.shop
	case "session":
		return made(createSession("~shop~", rentalProduct, "order-1", 1500_00), "uuid")
	case "applying":
		return onPage("inbank", "session", "step=offer")
	case "granted":
		return after("session", act("~session~", "accept", ""))
	case "contract":
		return made(call(get, control+"/payments/~granted~", ""), "details.contract")
	case "asset":
		return made(call(get, inbankV3+"/contracts/~contract~?contractTermsDetails=true", ""), "contractTermsDetails.assets.0.uuid")
	case "identified":
		return after("contract", act("~granted~", "identify", ""))
	case "request":
		return made(requestPayment("~shop~", "order-1", "", 300_00), "paymentRequestId")
	case "loggedin":
		return onPage("lacent", "request", lacentLoginForm)
	case "registering":
		return onPage("lacent", "request", "step=to-register")
	case "accepted":
		return after("request", act("~request~", "accept", ""), call(get, control+"/payments/~request~/wait?settled=true&timeout=1m", ""))
	case "attempt":
		return made(call(post, portal+"/links/open01/payments", `{"values": {"transaction_amount": 5, "customer_email": "m@example.com"}}`), "id")
	case "card":
		return made(call(get, control+"/payments/~attempt~", ""), "details.linkReference")
	case "secure":
		return after("card", call(post, "/lp/open01/~card~", cardForm))
	case "failed":
		return after("card", act("~attempt~", "decline", ""))
	case "subscription":
		id := made(call(post, portal+"/links/sub123/payments", `{"values": {"customer_name": "M", "customer_email": "m@example.com"}}`), "details.subscription")
		return made(act(id, "accept", ""), "id")
	case "oneoff":
		return made(everyPayOrder("v4/payments/oneoff", "EUR3D1", "api-1", "5", ""), "payment_reference")
	case "paypage":
		return made(call(get, control+"/payments/~oneoff~", ""), "checkout")
	case "atbank":
		return after("paypage", call(post, "~paypage~", "step=bank&method_source=seb_ob_ee"))
	case "settled":
		return after("oneoff", act("~oneoff~", "accept", ""))
	case "token":
		return made(call(get, control+"/payments/~settled~", ""), "details.cardToken")
	case "reserved":
		id := made(everyPayOrder("v4/payments/oneoff", "EUR3D2", "api-2", "5", ""), "payment_reference")
		return made(act(id, "accept", ""), "id")
	case "mit":
		return made(everyPayOrder("v4/payments/mit", "EUR3D1", "api-3", "5", ""), "payment_reference")
	case "hold":
		return made(call(post, control+"/holds", `{"provider": "inbank"}`), "id")
	case "preset":
		return made(call(post, control+"/presets", `{"provider": "inbank", "outcome": "accept"}`), "id")
	case "fault":
		return made(call(post, control+"/faults", `{"provider": "lacent", "target": "health", "status": 429}`), "id")
	case "account":
		return made(call(post, control+"/accounts", `{"name": "other"}`), "name")
	}
	if body, ok := portalObjects()[name]; ok {
		return made(call(post, portal+"/"+name, body), "token")
	}
	return "~" + name + "~"
}

func portalObjects() map[string]string {
	const link = `"name": "N", "language": "et", "active": true, "paymentLimit": 5, "expiresAt": "2999-01-01", "processingAccount": "EUR1",
		"buttonLabel": "Go", "customerUrl": "http://shop.invalid/back",
		"fields": {"transaction_amount": {"value": 5, "label": "Fee"},
		"customer_email": {"enabled": true, "required": false, "customerChangeable": true, "urlChangeable": true, "value": "m@example.com"}}}`
	return map[string]string{
		"links":     `{"token": "", "template": "open", "plans": [], "terms": "", ` + link,
		"templates": `{"token": "", ` + link,
		"terms":     `{"token": "", "title": "Terms", "text": "Be kind."}`,
		"plans": `{"token": "", "name": "P", "price": 5, "processingAccount": "EUR1", "cycleUnit": "month", "cycleLength": 1, "calendarSync": true,
			"billingDay": 5, "breakoffDay": 20, "trialLength": 1, "trialUnit": "day", "endDate": "2999-01-01"}`,
	}
}

// inbankSamples need nothing made first.
func inbankSamples() []request {
	const asset = `{"type": "MODEL_BASED", "modelId": "` + anyPriceModel + `", "netPrice": 1080, "grossPrice": 1306.8}`
	return []request{
		call(get, "/partner/v2/ping", ""),
		call(get, inbankV2+"/products?product_code=hire_purchase", ""),
		call(get, inbankV3+"/products?productCode=hire_purchase", ""),
		call(get, inbankRental+"/detailed-asset-model?identifierType=EAN&identifier=88845632734657", ""),
		call(post, inbankRental+"/calculations", `{"period": 24, "insuranceUsed": true, "grossTradeInAmount": 10, "grossCampaignDiscount": 0, "assets": [`+asset+`]}`),
		call(post, inbankV2+"/calculations", `{"product_code": "hire_purchase", "amount": 700, "period": 12, "down_payment_amount": 40, "currency": "EUR"}`),
		call(post, inbankV3+"/calculations", `{"productCode": "pay_next_month", "amount": 100, "period": 1, "downPaymentAmount": 40}`),
		createSession("~shop~", "hire_purchase", "order-1", 300_00),
		createSession("~shop~", rentalProduct, "order-1", 1500_00),
		call(post, inbankV3+"/pos-sessions", `{"productCode": "hire_purchase", "totalAmount": 300, "currency": "EUR", "locale": "nl-NL",
			"validUntil": "2099-01-01T00:00:00Z", "purchase": {"purchaseReference": "order-1"},
			"partnerUrls": {"returnUrl": "~shop~/return", "cancelUrl": "~shop~/cancel", "callbackUrl": "~shop~/inbank"}}`),
	}
}

func providerSamples() []request {
	return append(inbankSamples(),
		call(get, inbankV2+"/pos_sessions/~granted~", ""),
		call(get, inbankV3+"/pos-sessions/~session~", ""),
		call(get, inbankV2+"/contracts/~contract~", ""),
		call(get, inbankV3+"/contracts/~contract~?contractTermsDetails=true", ""),
		call(patch, inbankV3+"/rental/assets/~asset~/identifiers", identifiers),
		call(patch, inbankRental+"/contracts/~contract~/asset-identifiers", `{"assetIdentifiers": `+identifiers+`}`),
		call(post, inbankV2+"/contracts/~identified~/merchant_approval", ""),
		call(post, inbankV3+"/contracts/~identified~/merchant-approval", ""),
		call(post, inbankRental+"/contracts/~identified~/activation", ""),
		call(post, inbankV2+"/contracts/~contract~/cancel", ""),
		call(post, inbankV3+"/contracts/~contract~/cancel", ""),

		requestPayment("~shop~", "order-1", "", 300_00),
		requestPayment("~shop~", "order-1", "CARD-1", 300_00),
		call(get, "/merchant-api/v1/status/~accepted~", ""),
		requestRefund("~accepted~", "key-1", 100),
		call(get, "/merchant-api/v1/health", ""),
	)
}

func everyPaySamples() []request {
	samples := []request{everyPay("v4/payments/charge", `"payment_reference": "~mit~", "token_details": {"token": "~token~"}`)}
	for _, version := range []string{"v3", "v4"} {
		for _, route := range []string{"oneoff", "cit", "mit"} {
			samples = append(samples, everyPayOrder(version+"/payments/"+route, "EUR3D1", "order-1", "5", "~token~"))
		}
		for path := range strings.FieldsSeq("payments/~attempt~ payments/~settled~/ processing_accounts/EUR1 shops shops/1") {
			samples = append(samples, call(get, "/api/"+version+"/"+path+"?api_username="+linkpayUser, ""))
		}
		samples = append(samples,
			everyPay(version+"/payments/refund", `"payment_reference": "~settled~", "amount": 1`),
			everyPay(version+"/payments/capture", `"payment_reference": "~reserved~", "amount": "1.50"`),
			everyPay(version+"/payments/void", `"payment_reference": "~reserved~", "reason": "R"`))
	}
	return samples
}

func pageSamples() []request {
	invoice := signedLink("w23gd4", "transaction_amount", "5.00", "order_reference", "order-1", "customer_email", "m@example.com", "custom_field_1", "x")
	return []request{
		call(get, "/checkout/inbank/~session~", ""),
		call(post, "/checkout/inbank/~applying~", applicantForm),
		call(post, "/checkout/inbank/~granted~", "step=return"),
		call(get, "/checkout/lacent/~request~", ""),
		call(post, "/checkout/lacent/~request~", lacentLoginForm),
		call(post, "/checkout/lacent/~registering~", "step=register&first_name=M&last_name=N&email=m%40example.com&password=x"),
		call(post, "/checkout/lacent/~loggedin~", lacentIncomeForm),
		call(post, "/checkout/lacent/~accepted~", "step=return"),
		call(get, invoice, ""),
		call(post, invoice, "customer_name=M&customer_email=m%40example.com"),
		call(get, "/lp/open01", ""),
		call(post, "/lp/open01", "transaction_amount=5&order_reference=order-1"),
		call(post, "/lp/sub123", "plan=monthly&customer_name=M&customer_email=m%40example.com"),
		call(get, "/lp/open01/~card~?card=1", ""),
		call(post, "/lp/open01/~card~", cardForm),
		call(post, "/lp/open01/~secure~", "step=3ds&password=secret"),
		call(post, "/lp/open01/~failed~", "step=retry"),
		call(get, "~paypage~?method_source=seb_ob_ee", ""),
		call(post, "~paypage~", "step=bank&method_source=seb_ob_ee"),
		call(post, "~atbank~", "step=bank-confirm"),
		call(get, "/checkout/linkpay/~subscription~", ""),
		call(post, "/checkout/linkpay/~subscription~", "step=cancel"),
	}
}

func controlSamples() []request {
	samples := []request{
		call(post, control+"/accounts", `{"name": "job-1", "callbacks": {"timeout": "1s", "retries": ["1s"]}, "lacent": {"secret": "s"}}`),
		call(patch, control+"/accounts/~account~", `{"callbacks": {"timeout": null}}`),
		call(remove, control+"/accounts/~account~", ""),
		call(post, control+"/reset?account=demo", ""),
		call(post, control+"/accounts/~account~/claims/inbank", ""),
		advance("8d"),
		call(post, control+"/clock/advance?account=demo", `{"by": "1s"}`),
		act("~granted~", "identify", `{"imei": "1", "serialNumber": "S1"}`),
		act("~request~", "complete", ""),
		act("~attempt~", "complete", `{"outcome": "fraud"}`),
		act("~oneoff~", "complete", `{"outcome": "pending", "bank": "seb_ob_ee"}`),
		call(post, control+"/payments/~oneoff~/messages", `{"channel": "return", "state": "refunded", "fields": {"a": 1}}`),
		act("~settled~", "refund", `{"amount": 100}`),
		act("~subscription~", "charge", `{"outcome": "decline"}`),
		call(remove, control+"/payments/~accepted~/callbacks", ""),
		call(post, control+"/payments/~accepted~/paused-calls", ""),
		call(post, control+"/payments/~accepted~/callbacks/1/resend", `{"exact": true}`),
		call(post, control+"/holds", `{"account": "demo", "provider": "inbank", "reference": "order-1", "target": "activation"}`),
		call(post, control+"/presets", `{"payment": "~attempt~", "target": "decision", "outcome": "decline", "times": 1}`),
		call(post, control+"/faults", `{"payment": "~request~", "target": "status", "status": 503, "commit": true, "delay": "1ms", "badSignature": true, "drop": false, "times": 1}`),
		call(post, portal+"/links/w23gd4/sign", `{"values": {"transaction_amount": 5, "customer_name": "M"}}`),
		call(post, portal+"/links/open01/payments", `{"values": {"transaction_amount": 5, "order_reference": "order-1", "customer_email": "m@example.com"}}`),
		call(post, portal+"/links/sub123/payments", `{"plan": "monthly", "values": {"merchants_subscription_id": "m", "customer_name": "M", "customer_email": "m@example.com"}}`),
		call(post, portal+"/resolve", `{"url": "/lp/open01/~card~"}`),
	}
	for path := range strings.FieldsSeq(`health openapi.yaml openapi/lacent.yaml v1/accounts v1/accounts/demo v1/clock?account=demo
		v1/payments?account=demo&provider=inbank&reference=order-1&limit=1&cursor= v1/payments/~granted~
		v1/payments/~accepted~/wait?state=Accepted&settled=true&after=0&timeout=1s
		v1/requests?account=demo&provider=lacent&rejected=false&after=0&limit=1 v1/events?account=demo
		v1/linkpay/openapi.yaml v1/linkpay/links/open01/payments.csv?separator=comma&account=demo
		v1/linkpay/payments?link=&subscription=~subscription~&limit=1&cursor= v1/linkpay/subscriptions?customer=&limit=1&cursor=
		v1/linkpay/customers?limit=1&cursor= v1/linkpay/outbox?limit=1&cursor=`) {
		samples = append(samples, call(get, "/_sandbox/"+path, ""))
	}
	for kind := range strings.FieldsSeq("hold preset fault") {
		samples = append(samples, call(get, control+"/"+kind+"s?account=demo", ""), call(remove, control+"/"+kind+"s/~"+kind+"~", ""))
	}
	for kind := range strings.FieldsSeq("links templates terms plans") {
		all, one := portal+"/"+kind, portal+"/"+kind+"/~"+kind+"~"
		samples = append(samples, call(post, all, portalObjects()[kind]), call(get, all, ""), call(get, one, ""), call(patch, one, "{}"), call(remove, one, ""))
	}
	for _, m := range [][3]string{
		{"granted", "return", "completed"}, {"request", "return", "Accepted"}, {"accepted", "callback", "Rejected"},
		{"attempt", "callback", "settled"}, {"subscription", "callback", "unsettled"},
	} {
		samples = append(samples, call(post, control+"/payments/~"+m[0]+"~/messages", fmt.Sprintf(`{"channel": %q, "state": %q, "fields": {"amount": 1, "hmac_fields": "amount"},
			"unsigned": {"utf8": "1"}, "age": "1m", "timestamp": 0, "nonce": "", "encodings": ["escaped", "symbols"], "signature": "truncated", "send": false}`, m[1], m[2])))
	}
	return samples
}

// settingsSamples write each section of the default account back, so that every setting is a place to mutate.
func (b *bench) settingsSamples() (samples []request) {
	account := b.prepare(call(get, control+"/accounts/demo", ""))
	for _, section := range append([]string{"callbacks"}, sandboxtest.Simulators(b.t)...) {
		body := fmt.Sprintf(`{%q: %s}`, section, strings.ReplaceAll(account.get(section).Raw, b.shop, "~shop~"))
		samples = append(samples, call(patch, control+"/accounts/demo", body))
	}
	return append(samples, call(patch, portal+"/plans/monthly", strings.Replace(portalObjects()["plans"], `"token": "", `, "", 1)))
}
