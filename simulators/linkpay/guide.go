package linkpay

import (
	"regexp"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim"
	"paysandbox/internal/sim/curl"
	"paysandbox/internal/sim/engine"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

func (*provider) Welcome(account *engine.Account, baseURL string) sim.Welcome {
	s := settings.Of(account)
	welcome := sim.Welcome{Settings: []sim.Setting{
		{Name: "Base URL of links", Value: baseURL + payment.PagesPath},
		{Name: "Base URL of the API", Value: baseURL + "/api/v4"},
		{Name: "API username", Value: s.APIUsername}, {Name: "API secret", Value: s.APISecret},
		{Name: "Processing account", Value: settings.DefaultProcessingAccount},
	}}
	welcome.URLPage = "portals/linkpay/settings#notificationUrl"
	token := s.StandardLinks["invoice"]
	if token == "" {
		return welcome
	}
	welcome.Settings = append(welcome.Settings, sim.Setting{Name: "Link token", Value: token})
	// The order reference is random, because each can be paid only once.
	welcome.Command = "query=" + curl.Quote("linkpay_token="+token+"&transaction_amount=25.00") +
		`"&order_reference=first-$(openssl rand -hex 4)"` + "\n" +
		`hmac=$(printf %s "$query" | openssl dgst -sha256 -hmac ` + curl.Quote(s.APISecret) + " | sed 's/.* //')\n" +
		"link=" + curl.Quote(baseURL+payment.PagesPath) + `"?$query&hmac=$hmac"` + "\n" +
		`curl -sSI "$link" && echo "$link"`
	welcome.About = "Signs a payment link, checks it, and prints it. Open it to play the payer. " +
		"To get callbacks, set the account's notification URL."
	return welcome
}

// longestBody is well within what a shell can pass to curl as one argument.
const longestBody = 32 << 10

// nonceStart ends where the text of a request's nonce begins.
var nonceStart = regexp.MustCompile(`"nonce"\s*:\s*"`)

func (*provider) Authenticate(account *engine.Account, request model.Message) curl.Credentials {
	s := settings.Of(account)
	credentials := curl.Credentials{Headers: map[string]string{"Authorization": curl.Basic(s.APIUsername, s.APISecret)}}
	// The recorded nonce has been used, so the command puts random digits in front of it.
	body := string(request.Body)
	if at := nonceStart.FindStringIndex(body); at != nil && len(body) <= longestBody {
		before, after := curl.Quote(body[:at[1]]), curl.Quote(body[at[1]:])
		credentials.Setup = []string{"body=" + before + `"$(openssl rand -hex 8)"` + after}
		credentials.BodyIsSet = true
	}
	return credentials
}
