package inbank

import (
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
)

func bearerOf(r *http.Request) (key string, ok bool) {
	scheme, key, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	return strings.TrimSpace(key), strings.EqualFold(scheme, "Bearer")
}

// accountOf finds a call's account by its API key, or else by the shop in its path.
func accountOf(e *engine.Engine, r *http.Request) *engine.Account {
	key, _ := bearerOf(r)
	if a := e.AccountOf(name, lookupByKey(key)); a != nil {
		return a
	}
	_, rest, _ := strings.Cut(r.URL.Path, "/shops/")
	shop, _, _ := strings.Cut(rest, "/")
	return e.AccountOf(name, lookupByShop(shop))
}

func authenticate(call *gateway.Call) error {
	key, isBearer := bearerOf(call.Request)
	call.Account = call.Engine().AccountOf(name, lookupByKey(key))
	if !isBearer || call.Account == nil {
		call.Account = accountOf(call.Engine(), call.Request) // so that the refusal shows in that account's log
		hint := "no account has this API key; GET /_sandbox/v1/accounts lists them"
		if !isBearer {
			hint = "send the API key in the header Authorization: Bearer KEY"
		}
		return gateway.Refuse(http.StatusUnauthorized, model.CauseAuth, "", "%s", hint)
	}
	if shop, inPath := call.Vars["shop"]; inPath && shop != settingsOf(call.Account).ShopUUID {
		return gateway.Refuse(http.StatusForbidden, model.CauseAuth, "",
			"this API key belongs to the shop %s, not to the one in the path", settingsOf(call.Account).ShopUUID)
	}
	return nil
}
