package api

import (
	"cmp"
	"net/http"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/signature"
	"paysandbox/simulators/linkpay/internal/settings"
)

func accountOf(e *engine.Engine, r *http.Request) *engine.Account {
	username, _, _ := r.BasicAuth()
	return cmp.Or(
		e.AccountOf(settings.Provider, settings.UserKey(username)),
		e.AccountOf(settings.Provider, settings.UserKey(r.URL.Query().Get("api_username"))))
}

func unauthorised(hint string) error {
	return gateway.Refuse(http.StatusUnauthorized, model.CauseAuth, "", "%s", hint)
}

func authenticate(call *gateway.Call) error {
	username, password, isBasic := call.Request.BasicAuth()
	inQuery := call.Request.URL.Query().Get("api_username")
	call.Account = accountOf(call.Engine(), call.Request)
	switch {
	case !isBasic:
		return unauthorised("send the API username and the API secret by Basic authentication")
	case call.Account == nil || settings.Of(call.Account).APIUsername != username:
		return unauthorised("no account has this API username; GET /_sandbox/v1/accounts lists them")
	case !signature.SameSecret(password, settings.Of(call.Account).APISecret):
		return unauthorised("the password is not this account's API secret")
	case inQuery != "" && inQuery != username:
		return unauthorised("api_username in the query must be the username of the Basic authentication")
	}
	return nil
}
