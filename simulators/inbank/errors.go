package inbank

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/openapi"
)

// errorReply picks among Inbank's four error shapes.
func errorReply(call *gateway.Call, r *gateway.Refusal) gateway.Reply {
	role := ""
	if call.Operation != nil {
		role = call.Operation.Role
	}
	status := r.Status
	invalid := status == 0 // the gateway leaves an invalid request's status to the provider
	var body object
	switch {
	case status == http.StatusUnauthorized && role != "identifiers" && role != "approve":
		body = object{"error": []string{"unauthorized"}}
	case status == http.StatusForbidden:
		body = object{"message": "User is not authorized to access this resource with an explicit deny"}
	case strings.Contains(call.Request.URL.Path, "/rental/") && (invalid || r.Cause == model.CauseState):
		return rentalError(r)
	case invalid:
		return gateway.Reply{Status: http.StatusUnprocessableEntity, JSON: object{"message": faultCodes(r.Faults)}}
	case r.Code != "" && (status != http.StatusNotFound || versionOf(call) == v2):
		body = object{"message": []string{r.Code}}
	default:
		text := cmp.Or(http.StatusText(status), "error")
		body = object{"message": strings.ReplaceAll(strings.ToLower(text), " ", "_")}
	}
	return gateway.Reply{Status: r.Status, JSON: body}
}

// rentalError is 400 for a malformed request, and 422 for one that only the
// catalogue or the contract's state forbids.
func rentalError(r *gateway.Refusal) gateway.Reply {
	reply := func(status int, code, message string) gateway.Reply {
		return gateway.Reply{Status: status, JSON: object{"message": message, "errorCode": code}}
	}
	if len(r.Faults) == 0 {
		return reply(r.Status, strings.ToUpper(r.Code), r.Code)
	}
	var messages []string
	malformed := false
	for _, f := range r.Faults {
		message := cmp.Or(f.Field(), "body") + ": " + f.Message
		if f.Rule == ruleUnknownModel {
			message = "Asset model not found"
		}
		messages = append(messages, message)
		malformed = malformed || f.Rule != ruleUnknownModel && f.Rule != ruleConditions
	}
	if malformed {
		return reply(http.StatusBadRequest, "CONSTRAINTS_VIOLATED_GENERAL", strings.Join(messages, ", "))
	}
	return reply(http.StatusUnprocessableEntity, r.Faults[0].Rule, strings.Join(messages, ", "))
}

// faultCodes follows the pattern of the codes that clients have seen, such as
// product_code_is_missing and return_url_is_not_valid.
func faultCodes(faults []openapi.Fault) (codes []string) {
	for _, f := range faults {
		var words []string
		for i, part := range f.Path {
			word := snakeCase(part)
			isIndex := strings.Trim(word, "0123456789") == ""
			wrapsURL := word == "partner_urls" && i < len(f.Path)-1
			if !isIndex && !wrapsURL {
				words = append(words, word)
			}
		}
		code := cmp.Or(strings.Join(words, "_"), "body")
		switch f.Rule {
		case openapi.RuleRequired:
			code += "_is_missing"
		case openapi.RuleMinLength, openapi.RuleMinItems:
			code += "_is_empty"
		case openapi.RuleEnum, ruleConditions, ruleUnknownModel:
			code += "_does_not_have_a_valid_value"
		default:
			code += "_is_not_valid"
		}
		if !slices.Contains(codes, code) {
			codes = append(codes, code)
		}
	}
	return codes
}
