package api

import (
	"cmp"
	"net/http"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/openapi"
	"paysandbox/simulators/linkpay/internal/payment"
)

// The refusals that have an error code of their own.
const (
	codeTimestamp = "timestamp"
	codeCapture   = "capture"
)

// errorReply puts every refusal into one envelope. Clients read error.message, also of a 404.
func errorReply(call *gateway.Call, r *gateway.Refusal) gateway.Reply {
	status := statusOf(call, r)
	body := payment.Error{Code: 4999, Message: cmp.Or(http.StatusText(status), "Error")}
	switch r.Code {
	case codeTimestamp:
		body = payment.Error{Code: 4997, Message: "The timestamp is not valid"}
	case codeCapture:
		body = payment.Error{Code: 4032, Message: "The payment cannot be captured"}
	}
	return gateway.Reply{Status: status, JSON: object{"error": body}}
}

// statusOf gives 400 to a request that cannot be read, and 422 to one that cannot be carried out.
func statusOf(call *gateway.Call, r *gateway.Refusal) int {
	isMalformed := func(f openapi.Fault) bool { return f.Rule == openapi.RuleSyntax || f.Rule == openapi.RuleContentType }
	switch {
	case r.Cause == model.CauseState:
		return http.StatusUnprocessableEntity
	case r.Status != 0:
		return r.Status
	case call.Request.Method == http.MethodGet || slices.ContainsFunc(r.Faults, isMalformed):
		return http.StatusBadRequest
	}
	return http.StatusUnprocessableEntity
}
