package inbank

import (
	"fmt"
	"net/http"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim"
	"paysandbox/internal/sim/curl"
	"paysandbox/internal/sim/engine"
)

const firstSession = `{
  "product_code": %q,
  "total_amount": 1500,
  "currency": "EUR",
  "locale": "en-GB",
  "purchase": {"purchase_reference": "first-order"}
}`

func (p *provider) Welcome(account *engine.Account, baseURL string) sim.Welcome {
	s := settingsOf(account)
	welcome := sim.Welcome{Settings: []sim.Setting{
		{Name: "Base URL", Value: baseURL + "/partner/v2"},
		{Name: "Shop UUID", Value: s.ShopUUID},
		{Name: "API key", Value: s.APIKey},
	}}
	if len(s.Products) == 0 {
		return welcome
	}
	// A credit product makes the shorter example, since a rental needs a basket too.
	code := s.Products[max(0, slices.IndexFunc(s.Products, isCredit))].Code
	request := model.Message{
		Method: http.MethodPost, URL: baseURL + "/partner/v2/shops/" + s.ShopUUID + "/pos_sessions",
		Header: http.Header{"Content-Type": {"application/json"}}, Body: fmt.Appendf(nil, firstSession, code),
	}
	welcome.Settings = append(welcome.Settings, sim.Setting{Name: "Product code", Value: code})
	welcome.Command = curl.Command(request, p.Authenticate(account, request))
	welcome.About = "Starts a session. Open the redirect_url in the answer to play the customer. " +
		"To get callbacks, add partner_urls."
	return welcome
}

func (*provider) Authenticate(account *engine.Account, _ model.Message) curl.Credentials {
	return curl.Credentials{Headers: map[string]string{"Authorization": curl.Quote("Bearer " + settingsOf(account).APIKey)}}
}
