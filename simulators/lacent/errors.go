package lacent

import (
	"cmp"
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/gateway"
)

// Error codes. They are the sandbox's own, since the guide lists none. Any
// other error has its HTTP status for a code, such as NOT_FOUND.
const (
	codeAddress   = "IP_NOT_ALLOWED"
	codeSignature = "INVALID_SIGNATURE"
	codeTimestamp = "INVALID_TIMESTAMP"
	codeNonce     = "NONCE_REUSED"
	codeInvalid   = "INVALID_REQUEST"
)

func forbidden(code, format string, args ...any) *gateway.Refusal {
	return gateway.Refuse(http.StatusForbidden, model.CauseAuth, code, format, args...)
}

func errorReply(_ *gateway.Call, r *gateway.Refusal) gateway.Reply {
	if r.Status == 0 { // the gateway leaves an invalid request's status to the provider
		return gateway.Reply{Status: http.StatusBadRequest, JSON: object{"errorCode": codeInvalid, "message": r.Hint}}
	}
	message := cmp.Or(http.StatusText(r.Status), "Error")
	code := cmp.Or(r.Code, strings.ToUpper(strings.ReplaceAll(message, " ", "_")))
	reply := gateway.Reply{Status: r.Status, JSON: object{"errorCode": code, "message": message}}
	if r.Status == http.StatusUnauthorized && r.Cause == model.CauseAuth {
		// Some HTTP clients send their credentials only when challenged. After an
		// injected 401 they would repeat a nonce, through no fault of the shop's.
		reply.Header = http.Header{"Www-Authenticate": {`Basic realm="merchant-api"`}}
	}
	return reply
}
