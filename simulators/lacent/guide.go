package lacent

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim"
	"paysandbox/internal/sim/curl"
	"paysandbox/internal/sim/engine"
)

const firstRequest = `{
  "paymentMethod": "Credit", "requestedPaymentAmount": 14900,
  "merchantRequestReference": "first-order",
  "merchant": {"merchantId": %s, "merchantName": "My shop"},
  "applicant": {"gender": "Unknown", "lastName": "Shopper"},
  "lines": [{"merchantLineReference": "1", "description": "Headphones",
    "itemPrice": 14900, "numberOfItems": 1}],
  "invoiceAddress": %s,
  "delivery": {"deliveryMethod": "DHL",
    "deliveryAddress": %[2]s},
  "routing": {"callbackUrl": "https://shop.example/return",
    "cancelUrl": "https://shop.example/cancel"}
}`

const firstAddress = `{"countryCode": "NL", "postalCode": "1234 AB",
    "street": "Voorbeeldstraat", "houseNumber": "1", "city": "Zwolle"}`

func (p *provider) Welcome(account *engine.Account, baseURL string) sim.Welcome {
	s := settingsOf(account)
	merchantID, _ := json.Marshal(s.MerchantID) // a string always encodes
	request := model.Message{
		Method: http.MethodPost, URL: "/merchant-api/online/v1/payment-requests",
		Header: http.Header{"Content-Type": {"application/json"}},
		Body:   fmt.Appendf(nil, firstRequest, merchantID, firstAddress),
	}
	credentials := p.Authenticate(account, request)
	request.URL = baseURL + request.URL
	return sim.Welcome{
		Settings: []sim.Setting{
			{Name: "Base URL", Value: baseURL + "/merchant-api"}, {Name: "Merchant id", Value: s.MerchantID},
			{Name: "Basic user", Value: s.Username}, {Name: "Basic password", Value: s.Password},
			{Name: "Signing secret", Value: s.Secret},
		},
		URLPage: "portals/lacent/service#notificationUrl",
		Command: curl.Command(request, credentials),
		About: "Signs and sends a payment request. Open the redirectUrl in the answer to play the customer. " +
			"To get notifications, set the account's notification URL.",
	}
}

// Authenticate has the shell compute the signature when the command runs, since
// a nonce works only once and a timestamp only for five minutes.
func (*provider) Authenticate(account *engine.Account, request model.Message) curl.Credentials {
	s := settingsOf(account)
	path, _, _ := strings.Cut(request.URL, "?")
	setup, body := curl.BodyVariable(request)
	return curl.Credentials{
		Setup: append(setup,
			"id="+curl.Quote(s.MerchantID)+" ts=$(date +%s) nonce=$(openssl rand -hex 16)",
			`hash=$({ printf '%s;' "$id" "$ts" "$nonce" `+curl.Quote(path)+"; "+body+"; } |\n"+
				"  openssl dgst -sha256 -binary -hmac "+curl.Quote(s.Secret)+" | openssl base64)"),
		Headers: map[string]string{
			"Authorization": curl.Basic(s.Username, s.Password),
			signatureHeader: `"hmac $id:$hash:$nonce:$ts"`,
		},
		BodyIsSet: setup != nil,
	}
}

// DetailLabels rewords decidedAt for the dashboard, since a request has one before it is decided.
func (*provider) DetailLabels() map[string]string {
	return map[string]string{"decidedAt": "In this state since"}
}
