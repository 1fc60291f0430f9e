package api

import (
	"cmp"
	"encoding/json"
	"net/http"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/nonces"
	"paysandbox/internal/sim/signature"
	"paysandbox/simulators/linkpay/internal/settings"
)

const (
	timestampWindow = 5 * time.Minute
	// Nobody says how long EveryPay remembers a nonce.
	nonceMemory = 24 * time.Hour
	maxNonces   = 100_000
)

func accountOf(e *engine.Engine, r *http.Request) *engine.Account {
	username, _, _ := r.BasicAuth()
	return cmp.Or(
		e.AccountOf(settings.Provider, settings.UserKey(username)),
		e.AccountOf(settings.Provider, settings.UserKey(r.URL.Query().Get("api_username"))))
}

func unauthorised(format string, args ...any) *gateway.Refusal {
	return gateway.Refuse(http.StatusUnauthorized, model.CauseAuth, "", format, args...)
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

// admit checks what every POST has in its body: the username, a timestamp and a nonce. It
// runs in the call's transaction, so that of two calls with one nonce only one gets through.
func admit(call *gateway.Call, tx *engine.Tx) error {
	body, isObject := call.JSON.(object)
	if !isObject {
		return nil // it is a GET, or validation refuses it
	}
	if textOf(body["api_username"]) != settings.Of(tx.Account).APIUsername {
		return unauthorised("api_username in the body must be the username of the Basic authentication")
	}
	if err := checkTimestamp(call, textOf(body["timestamp"]), tx.RealNow); err != nil {
		return err
	}
	nonce, now := textOf(body["nonce"]), tx.RealNow.Unix()
	if nonce == "" {
		return unauthorised("the body needs a nonce, which is a random text")
	}
	if !nonces.Of(tx, settings.Provider, int64(nonceMemory.Seconds()), maxNonces).Spend(nonce, now, now) {
		return unauthorised("the nonce %.100q has been used; make a new one for each request, and for each retry", nonce)
	}
	return nil
}

// textOf reads a JSON string or number. It is empty for any other value.
func textOf(value any) string {
	switch value := value.(type) {
	case string:
		return value
	case json.Number:
		return value.String()
	}
	return ""
}

func checkTimestamp(call *gateway.Call, text string, now time.Time) error {
	// These are forms of ISO 8601. Each also takes a fraction of a second.
	for _, layout := range []string{
		time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07", "2006-01-02T15:04:05", "20060102T150405Z0700",
	} {
		at, err := time.Parse(layout, text)
		if err != nil {
			continue
		}
		if now.Sub(at).Abs() > timestampWindow {
			call.WarnAssumption("that a timestamp may be 5 minutes off",
				"the timestamp %.100s is over 5 minutes from now, %s, so EveryPay would probably refuse it",
				text, now.Format(time.RFC3339))
		}
		return nil
	}
	refusal := unauthorised("timestamp must be in ISO 8601, such as %s, not %.100q", now.Format(time.RFC3339), text)
	refusal.Code = codeTimestamp
	return refusal
}
