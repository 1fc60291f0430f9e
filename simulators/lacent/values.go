package lacent

import (
	"net/url"
	"slices"
	"time"

	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/message"
	"paysandbox/internal/sim/openapi"
)

// checkValues finds the faults that a schema cannot. It reads an invalid body
// too, so that one answer lists them all.
func checkValues(call *gateway.Call) {
	call.Operation.EachObject(call.JSON, func(o openapi.Object) {
		for _, key := range o.Keys() {
			if text, isText := o.Members[key].(string); isText {
				if problem := checkText(call, o, key, text); problem != "" {
					call.Fail(openapi.Fault{Path: o.Path(key), Rule: openapi.RuleValue, Message: problem})
				}
			}
		}
	})
}

func isDate(key string) bool { return key == "dateOfBirth" || key == "deliveryDate" }

func checkText(call *gateway.Call, o openapi.Object, key, text string) (problem string) {
	switch {
	case isDate(key):
		if _, err := time.Parse(time.DateOnly, text); err != nil {
			return "must be a day that the calendar has"
		}
	case key == "merchantId":
		if own := settingsOf(call.Account).MerchantID; text != own {
			call.WarnAssumption("that the body names the merchant by the id in the signature",
				"%s should be %s, the merchant that signed the request", o.Field(key), own)
		}
	case key == "callbackUrl" || key == "cancelUrl":
		if isAppLink(text) {
			call.WarnAssumption("that a link into an app will do",
				"%s leads to an app, where only that app's device can follow", o.Field(key))
		} else if err := message.CheckURL(text); err != nil {
			return err.Error()
		}
	}
	return ""
}

// isAppLink recognises a link into an app, which the guide allows. It excludes
// the schemes that a browser handles itself.
func isAppLink(text string) bool {
	u, err := url.Parse(text)
	return err == nil && u.Host != "" &&
		!slices.Contains([]string{"", "http", "https", "javascript", "vbscript", "data", "blob", "file"}, u.Scheme)
}
