package lacent

import (
	"fmt"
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

func checkText(call *gateway.Call, o openapi.Object, key, text string) (problem string) {
	switch key {
	case "dateOfBirth", "deliveryDate":
		if _, err := time.Parse(time.DateOnly, text); err != nil {
			return "must be a day that the calendar has"
		}
	case "merchantId":
		if own := settingsOf(call.Account).MerchantID; text != own {
			return fmt.Sprintf("must be %s, the merchant that signed the request", own)
		}
	case "callbackUrl", "cancelUrl":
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
