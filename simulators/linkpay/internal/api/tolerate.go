package api

import (
	"encoding/json"
	"fmt"
	"net"
	"net/url"
	"regexp"
	"strings"
	"unicode/utf8"

	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/openapi"
	"paysandbox/simulators/linkpay/internal/settings"
)

// tolerate rewrites what real clients send into what the schema describes. The rules
// for optional keys are not certain, so a value that breaks one is dropped with a warning.
func tolerate(call *gateway.Call) {
	body, isObject := call.JSON.(object)
	if !isObject {
		return
	}
	for _, key := range []string{"order_reference", "nonce"} {
		if number, ok := body[key].(json.Number); ok {
			body[key] = number.String()
		}
	}
	if locale, ok := body["locale"].(string); ok {
		body["locale"] = strings.ToLower(locale)
	}
	if text, ok := body["request_token"].(string); ok && (text == "true" || text == "false") {
		body["request_token"] = text == "true"
	}
	var top openapi.Object
	call.Operation.EachObject(body, func(o openapi.Object) {
		if top.Members == nil {
			top = o
		}
	})
	for key, value := range body {
		if !top.Requires(key) && (value == nil || value == "") {
			delete(body, key)
		}
	}
	for _, fault := range call.Operation.CheckBody(body) {
		if len(fault.Path) > 0 && !top.Requires(fault.Path[0]) {
			call.WarnAssumption("the rules for optional keys", "%s, so it was ignored; EveryPay may refuse it", fault)
			delete(body, fault.Path[0])
		}
	}
}

// refuseKey returns the refusal that a wrong value earns a call.
func refuseKey(call *gateway.Call, key, format string, args ...any) error {
	call.Fail(openapi.Fault{Path: []string{key}, Rule: openapi.RuleValue, Message: fmt.Sprintf(format, args...)})
	return call.Valid()
}

// readAmount reads an amount that is at least a minimum.
func readAmount(call *gateway.Call, text settings.Scalar, minimum money.Cents) (money.Cents, error) {
	amount, err := money.Parse(string(text))
	if err != nil {
		return 0, refuseKey(call, "amount", "is not valid: %v", err)
	}
	if amount < minimum {
		return 0, refuseKey(call, "amount", "must be at least %s, not %s", minimum, amount)
	}
	return amount, nil
}

var safeReference = regexp.MustCompile(`^[A-Za-z0-9/?:().,'+ -]*$`)

func warnAboutReference(call *gateway.Call, reference string) {
	const assumption = "which order references EveryPay takes"
	if !safeReference.MatchString(reference) {
		call.WarnAssumption(assumption,
			"order_reference has characters other than letters, digits and / - ? : ( ) . , ' +, which EveryPay may refuse")
	}
	if utf8.RuneCountInString(reference) > 120 {
		call.WarnAssumption(assumption, "order_reference may have 120 characters in a bank payment, and 255 in a card's")
	}
}

// warnAboutHost leaves this machine's own names alone, since those are what a sandbox is usually tested with.
func warnAboutHost(call *gateway.Call, customerURL string) {
	address, _ := url.Parse(customerURL) // it has been checked
	host := address.Hostname()
	ip := net.ParseIP(host)
	if host != "localhost" && !ip.IsLoopback() && (ip != nil || !strings.Contains(host, ".")) {
		call.WarnAssumption("which hosts a customer_url may have",
			"EveryPay would probably refuse the host %.100q of customer_url: it wants a name with a dot", host)
	}
}
