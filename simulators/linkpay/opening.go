package linkpay

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
)

const (
	linkPath    = "/lp"
	paramToken  = "linkpay_token"
	maxWarnings = 20
)

// The titles of the pages that refuse a link. They stand in a Refusal's Code.
const (
	titleUnknown   = "This page does not exist"
	titleSignature = "This link did not pass the security check"
	titleInvalid   = "This link cannot be paid"
	titleClosed    = "This link is no longer active"
	titlePaid      = "This has been paid already"
)

// opening is a link as one URL presents it.
type opening struct {
	token   string
	account *engine.Account // nil if the token is unknown
	link    *link
	values  map[string]string // of the enabled fields
	// signed is what the signature was checked over.
	signed   string
	warnings []model.Warning
}

// warn notes what was tolerated. guess names the sandbox choice it rests on, if any.
func (o *opening) warn(guess, format string, args ...any) {
	if len(o.warnings) < maxWarnings {
		o.warnings = append(o.warnings, model.Warning{Message: fmt.Sprintf(format, args...), Assumption: guess})
	}
}

func invalidLink(format string, args ...any) error {
	return gateway.Refuse(http.StatusBadRequest, model.CauseInvalid, titleInvalid, format, args...)
}

func unknownLink(cause, format string, args ...any) error {
	return gateway.Refuse(http.StatusNotFound, cause, titleUnknown, format, args...)
}

// readURL reads /lp/TOKEN, or without a token the query of a signed link. The
// opening holds what was learned even if there is an error. origins, the URL's
// likely beginnings, help to explain a wrong signature.
func (p *provider) readURL(token, rawQuery string, origins ...string) (*opening, error) {
	o := &opening{token: token}
	if token == "" {
		return o, p.readSigned(o, rawQuery, origins)
	}
	if rawQuery != "" {
		o.warn("", "a plain link ignores its query: values need a signed link, %s?%s=…&hmac=…", linkPath, paramToken)
	}
	if err := p.findLink(o); err != nil {
		return o, err
	}
	return o, o.checkLocked()
}

func (p *provider) findLink(o *opening) error {
	if o.account = p.engine.AccountOf(name, linkIdentity(o.token)); o.account == nil {
		return unknownLink(model.CauseNotFound, "no account has the link %.100q; GET /_sandbox/v1/linkpay/links lists an account's", o.token)
	}
	o.link, o.values = settingsOf(o.account).links[o.token], map[string]string{}
	for name := range o.link.Fields {
		if f := o.link.field(name); f != nil {
			o.values[name] = string(f.Value)
		}
	}
	return nil
}

func (p *provider) readSigned(o *opening, rawQuery string, origins []string) error {
	var signatures []string
	o.signed, signatures = splitLink(rawQuery)
	given, malformed := o.parseQuery()
	if o.token = given[paramToken]; o.token == "" {
		return unknownLink(model.CauseInvalid, "the link has no %s parameter", paramToken)
	}
	delete(given, paramToken)
	if err := p.findLink(o); err != nil {
		return err
	}
	if len(signatures) == 0 {
		return unknownLink(model.CauseAuth, "the link has no hmac parameter: sign its query, or use the plain link %s/%s", linkPath, o.token)
	}
	if err := verifyLink(o.account, o.signed, signatures, origins); err != nil {
		return gateway.Refuse(http.StatusBadRequest, model.CauseAuth, titleSignature, "%v", err)
	}
	if signatures[0] != strings.ToLower(signatures[0]) {
		o.warn("whether upper-case hex is accepted", "the hmac is in upper case, and the guide's is in lower case")
	}
	if malformed != nil {
		return malformed
	}
	o.apply(given)
	return o.checkLocked()
}

// parseQuery is not url.ParseQuery, which drops a pair that holds a semicolon.
func (o *opening) parseQuery() (given map[string]string, malformed error) {
	if strings.Contains(o.signed, "+") {
		o.warn("", "a + in the query was read as a space: write a space as %%20, and a plus as %%2B")
	}
	given = map[string]string{}
	for pair := range strings.SplitSeq(o.signed, "&") {
		rawName, rawValue, _ := strings.Cut(pair, "=")
		name, nameErr := url.QueryUnescape(rawName)
		value, valueErr := url.QueryUnescape(rawValue)
		if nameErr != nil || valueErr != nil {
			malformed = invalidLink("%.100q is not URL-encoded: write a percent sign as %%25", pair)
		}
		// The guide's own text and sample use these three.
		if proper, loose := map[string]string{"token": paramToken, "name": fieldName, "email": fieldEmail}[name]; loose {
			o.warn("", "%s was read as %s, which is the name that LinkPay's clients use", name, proper)
			name = proper
		}
		if _, repeated := given[name]; repeated {
			o.warn("what a repeated parameter means", "%.100q is given more than once, and the last counts", name)
		}
		if given[name] = value; value == "" { // as good as left out
			delete(given, name)
		}
	}
	return given, malformed
}

func (o *opening) apply(given map[string]string) {
	const guess = "what becomes of a parameter that the link does not take"
	for _, name := range tokens(given) {
		switch f := o.link.field(name); {
		case f == nil:
			o.warn(guess, "%.100q was ignored: the link %s has no such field", name, o.token)
		case !settingsOf(o.account).URLChangeableFields:
			o.warn(guess, "%s was ignored: the account's setting linkpay.urlChangeableFields is off", name)
		case !f.URLChangeable:
			o.warn(guess, "%s was ignored: it is not URL-changeable in the link %s", name, o.token)
		default:
			o.values[name] = given[name]
		}
	}
}

// checkLocked refuses what the payer could not mend, and any amount that is not one.
func (o *opening) checkLocked() error {
	return o.checkValues(func(name string, f *field) bool {
		return !f.CustomerChangeable || name == fieldAmount && o.values[name] != ""
	})
}

func (o *opening) checkValues(concerns func(name string, f *field) bool) error {
	for _, name := range tokens(o.values) {
		switch f, value := o.link.field(name), o.values[name]; {
		case !concerns(name, f):
		case value == "" && f.Required:
			return invalidLink("the link %s needs a value for %s", o.token, name)
		case valueProblem(name, value) != "":
			return invalidLink("%s is %.100q. %s", name, value, valueProblem(name, value))
		}
	}
	return nil
}

// order is the opening with its final values, and the plan that was chosen.
func (o *opening) order(planToken string) order {
	s, l := settingsOf(o.account), o.link
	made := order{Link: o.token, Title: l.Name, Language: l.Language, ProcessingAccount: l.ProcessingAccount, Terms: l.Terms}
	if chosen := s.Plans[planToken]; chosen != nil {
		made.Plan, made.Title, made.ProcessingAccount = planToken, chosen.Name, chosen.ProcessingAccount
	}
	account := s.ProcessingAccounts[made.ProcessingAccount]
	made.Currency, made.ThreeDSecure = account.Currency, account.ThreeDSecure
	for _, kind := range fieldKinds() {
		if f := l.field(kind.Name); f != nil {
			made.Attributes = append(made.Attributes, attribute{
				Name: kind.Name, Label: cmp.Or(f.Label, kind.Label), Value: o.values[kind.Name],
				CustomerChangeable: f.CustomerChangeable, Required: f.Required,
			})
		}
	}
	return made
}
