package linkpay

import (
	"cmp"
	"net/http"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/signature"
)

func (p *provider) accountOf(r *http.Request) *engine.Account {
	username, _, _ := r.BasicAuth()
	return cmp.Or(p.engine.AccountOf(name, userIdentity(username)), p.engine.AccountOf(name, userIdentity(r.URL.Query().Get("api_username"))))
}

func (p *provider) authenticate(call *gateway.Call) error {
	refuse := func(hint string) error {
		return gateway.Refuse(http.StatusUnauthorized, model.CauseAuth, "", "%s", hint)
	}
	username, password, isBasic := call.Request.BasicAuth()
	call.Account = p.accountOf(call.Request)
	switch named := call.Request.URL.Query().Get("api_username"); {
	case !isBasic:
		return refuse("send the API username and the API secret by Basic authentication")
	case call.Account == nil || settingsOf(call.Account).APIUsername != username:
		return refuse("no account has this API username; GET /_sandbox/v1/accounts lists them")
	case !signature.SameSecret(password, settingsOf(call.Account).APISecret):
		return refuse("the password is not this account's API secret")
	case named != "" && named != username:
		return refuse("api_username in the query must be the username of the Basic authentication")
	}
	return nil
}
