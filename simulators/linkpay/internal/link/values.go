package link

import (
	"net/http"
	"strings"
	"unicode/utf8"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/gateway"
	"paysandbox/simulators/linkpay/internal/settings"
)

// maxLockedValue bounds what a payment stores. The guide sets no limit.
const maxLockedValue = 2000 // characters

// apply gives the link's fields the values that a signed URL has for them.
func (o *Opening) apply(given map[string]string) {
	const assumption = "what becomes of a parameter that the link does not take"
	for _, name := range settings.Names(given) {
		f := o.Link.Field(name)
		switch {
		case f == nil:
			o.warn(assumption, "%.100q was ignored: the link %s has no such field", name, o.Token)
		case !settings.Of(o.Account).URLChangeableFields:
			o.warn(assumption, "%s was ignored: the account's setting linkpay.urlChangeableFields is off", name)
		case !f.URLChangeable:
			o.warn(assumption, "%s was ignored: it is not URL-changeable in the link %s", name, o.Token)
		default:
			o.Values[name] = o.tolerate(name, given[name])
		}
	}
}

// tolerate warns about a value that the form would not take from a payer, but
// that the guide does not forbid in a URL. It returns the value to use.
func (o *Opening) tolerate(name, value string) string {
	const assumption = "which values a link's fields take"
	if !utf8.ValidString(value) {
		o.warn(assumption, "%s is not UTF-8 text, so some of its characters were replaced", name)
		value = strings.ToValidUTF8(value, "\uFFFD")
	}
	problem := settings.ValueProblem(name, value)
	if problem == "" {
		return value
	}
	if name != settings.FieldAmount {
		o.warn(assumption, "%s is %.100q, which LinkPay may refuse. %s", name, value, problem)
		return value
	}
	amount, err := money.Parse(value)
	if err != nil || amount <= 0 {
		return value // CheckValue refuses it
	}
	o.warn(assumption, "%s is %.100q, and was read as %s: write it that way", name, value, amount)
	return amount.String()
}

// checkLocked refuses a wrong value that the payer cannot change, and any wrong amount.
func (o *Opening) checkLocked() error {
	for _, name := range settings.Names(o.Values) {
		isAmount := name == settings.FieldAmount && o.Values[name] != ""
		if o.Link.Field(name).CustomerChangeable && !isAmount {
			continue
		}
		if err := o.CheckValue(name); err != nil {
			return err
		}
	}
	return nil
}

// CheckValue refuses the value of an enabled field, if it is missing or cannot be used.
func (o *Opening) CheckValue(name string) error {
	f, value := o.Link.Field(name), o.Values[name]
	problem := settings.ValueProblem(name, value)
	switch {
	case value == "" && f.Required:
		return invalid("the link %s needs a value for %s", o.Token, name)
	case problem != "" && (name == settings.FieldAmount || f.CustomerChangeable):
		return invalid("%s is %.100q. %s", name, value, problem)
	case utf8.RuneCountInString(value) > maxLockedValue:
		refusal := gateway.Refuse(http.StatusBadRequest, model.CauseInvalid, titleInvalid,
			"%s is too long: the sandbox's limit is %d characters", name, maxLockedValue)
		refusal.Assumption = "how long a link's values can be"
		return refusal
	}
	return nil
}
