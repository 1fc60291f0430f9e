// Package link reads the URL of a payment link, says whether the link can be
// paid, and begins the attempt.
package link

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
	"paysandbox/simulators/linkpay/internal/signing"
)

const (
	maxWarnings    = 20
	assumeRepeated = "what a repeated parameter means"
)

// The titles of the pages that refuse a link. A Refusal carries one as its Code.
const (
	titleUnknown   = "This page does not exist"
	titleSignature = "This link did not pass the security check"
	titleInvalid   = "This link cannot be paid"
	titleClosed    = "This link is no longer active"
	TitleChanged   = "The offer has changed"
)

// Opening is a link together with the values that one URL gives it.
type Opening struct {
	Token    string
	Account  *engine.Account // nil if the token is unknown
	Link     *settings.Link
	Values   map[string]string // of the enabled fields
	Signed   string            // the part of the query that the signature covers
	Warnings []model.Warning
}

// warn notes what was tolerated. The assumption, if any, names the sandbox choice behind the warning.
func (o *Opening) warn(assumption, format string, args ...any) {
	if len(o.Warnings) < maxWarnings {
		o.Warnings = append(o.Warnings, model.Warning{Message: fmt.Sprintf(format, args...), Assumption: assumption})
	}
}

func invalid(format string, args ...any) error {
	return gateway.Refuse(http.StatusBadRequest, model.CauseInvalid, titleInvalid, format, args...)
}

func unknown(cause, format string, args ...any) error {
	return gateway.Refuse(http.StatusNotFound, cause, titleUnknown, format, args...)
}

// RefusalOf gives any error a status and a page title.
func RefusalOf(err error) *gateway.Refusal {
	if refusal, ok := errors.AsType[*gateway.Refusal](err); ok {
		return refusal
	}
	status := cmp.Or(model.StatusOf(err), http.StatusInternalServerError)
	return gateway.Refuse(status, model.CauseInternal, "That did not work", "%v", err)
}

// ReadURL reads /lp/TOKEN, or the query of a signed link if the token is empty.
// The opening holds what was learned even if there is an error. The origins are
// what the URL may have started with, which helps to explain a wrong signature.
func ReadURL(e *engine.Engine, token, rawQuery string, origins ...string) (*Opening, error) {
	o := &Opening{Token: token}
	if token == "" {
		return o, o.readSigned(e, rawQuery, origins)
	}
	if rawQuery != "" {
		o.warn("", "a plain link ignores its query: values need a signed link, %s?%s=…&hmac=…",
			payment.PagesPath, signing.ParamToken)
	}
	if err := o.Find(e); err != nil {
		return o, err
	}
	return o, o.checkLocked()
}

// Find looks the token up, and fills in the link's preset values.
func (o *Opening) Find(e *engine.Engine) error {
	o.Account = e.AccountOf(settings.Provider, settings.LinkKey(o.Token))
	if o.Account == nil {
		return unknown(model.CauseNotFound,
			"no account has the link %.100q; GET /_sandbox/v1/linkpay/links lists an account's", o.Token)
	}
	o.Link = settings.Of(o.Account).Links[o.Token]
	o.Values = map[string]string{}
	for name, f := range o.Link.Fields {
		if *f.Enabled {
			o.Values[name] = string(f.Value)
		}
	}
	return nil
}

func (o *Opening) readSigned(e *engine.Engine, rawQuery string, origins []string) error {
	var signatures []string
	o.Signed, signatures = signing.SplitLink(rawQuery)
	given, malformed := o.parseQuery()
	o.Token = given[signing.ParamToken]
	if o.Token == "" {
		return unknown(model.CauseInvalid, "the link has no %s parameter", signing.ParamToken)
	}
	delete(given, signing.ParamToken)
	if err := o.Find(e); err != nil {
		return err
	}
	if len(signatures) == 0 {
		return unknown(model.CauseAuth,
			"the link has no hmac parameter: sign its query, or use the plain link %s/%s", payment.PagesPath, o.Token)
	}
	if len(signatures) > 1 {
		o.warn(assumeRepeated, "hmac is given more than once, and the last counts")
	}
	signature := signatures[len(signatures)-1]
	if err := signing.VerifyLink(o.Account, o.Signed, signature, origins); err != nil {
		return gateway.Refuse(http.StatusBadRequest, model.CauseAuth, titleSignature, "%v", err)
	}
	if signature != strings.ToLower(signature) {
		o.warn("whether upper-case hex is accepted", "the hmac is in upper case, and the guide's is in lower case")
	}
	if malformed != nil {
		return malformed
	}
	o.apply(given)
	return o.checkLocked()
}

// parseQuery does not use url.ParseQuery, because that drops a pair which holds a semicolon.
func (o *Opening) parseQuery() (given map[string]string, malformed error) {
	if strings.Contains(o.Signed, "+") {
		o.warn("", "a + in the query was read as a space: write a space as %%20, and a plus as %%2B")
	}
	// The guide's own text and sample use these three names.
	synonyms := map[string]string{"token": signing.ParamToken, "name": settings.FieldName, "email": settings.FieldEmail}
	given = map[string]string{}
	for pair := range strings.SplitSeq(o.Signed, "&") {
		rawName, rawValue, _ := strings.Cut(pair, "=")
		name, nameErr := url.QueryUnescape(rawName)
		value, valueErr := url.QueryUnescape(rawValue)
		if nameErr != nil || valueErr != nil {
			malformed = invalid("%.100q is not URL-encoded: write a percent sign as %%25", pair)
		}
		name = cmp.Or(synonyms[name], name)
		if _, repeated := given[name]; repeated {
			o.warn(assumeRepeated, "%.100q is given more than once, and the last counts", name)
		}
		given[name] = value
		if value == "" { // an empty value counts as left out
			delete(given, name)
		}
	}
	return given, malformed
}

// Order is what the opening asks for, with its present values and the chosen plan, if any.
func (o *Opening) Order(tx *engine.Tx, planToken string) payment.Order {
	s, l := settings.Of(o.Account), o.Link
	order := payment.Order{
		Link: o.Token, Title: l.Name, Language: l.Language, ProcessingAccount: l.ProcessingAccount, Terms: l.Terms,
		CustomerURL: l.CustomerURL, Generation: Generation(tx, o.Token),
	}
	if plan := s.Plans[planToken]; plan != nil {
		order.Plan = planToken
		order.Title = plan.Name
		order.ProcessingAccount = plan.ProcessingAccount
	}
	order.UseAccount(s, order.ProcessingAccount)
	for _, kind := range settings.FieldKinds() {
		if f := l.Field(kind.Name); f != nil {
			order.Attributes = append(order.Attributes, payment.Attribute{
				Name: kind.Name, Label: cmp.Or(f.Label, kind.Label), Value: o.Values[kind.Name],
				CustomerChangeable: f.CustomerChangeable, Required: f.Required,
			})
		}
	}
	return order
}

// SignedPath makes the path and query of a signed link, and refuses values that the link would not take.
func SignedPath(e *engine.Engine, account *engine.Account, token string, values url.Values) (path, signed string, err error) {
	values.Set(signing.ParamToken, token)
	query, signed := signing.SignLink(settings.Of(account).APISecret, values)
	o, err := ReadURL(e, "", query)
	if len(o.Warnings) > 0 {
		return "", "", model.Invalid("%s", o.Warnings[0].Message)
	}
	if err != nil {
		return "", "", model.Invalid("%v", err)
	}
	return payment.PagesPath + "?" + query, signed, nil
}
