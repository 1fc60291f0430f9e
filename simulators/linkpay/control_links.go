package linkpay

import (
	"cmp"
	"net/http"
	"net/url"
	"regexp"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/signature"
)

// ownLink opens the link in a route's path, which must be the account's.
func (p *provider) ownLink(r *http.Request, account *engine.Account) (*opening, error) {
	o := &opening{token: mux.Vars(r)["token"]}
	if p.findLink(o) != nil || o.account.Name != account.Name {
		return nil, model.NotFound("the account %s has no link %.100q", account.Name, o.token)
	}
	return o, nil
}

// asProblem turns what refuses a link into an error of the control API.
func asProblem(err error) error {
	if err == nil || model.StatusOf(err) != 0 {
		return err
	}
	return model.NewProblem(refusalOf(err).Status, "%v", err)
}

// signURL builds a signed link, and refuses values that the link would not take.
func (p *provider) signURL(r *http.Request, account *engine.Account) (any, error) {
	var body struct {
		Values map[string]scalar `json:"values"`
	}
	o, err := p.ownLink(r, account)
	if err = cmp.Or(err, rest.Decode(r, &body)); err != nil {
		return nil, err
	}
	values := url.Values{}
	for name, value := range body.Values {
		values.Set(name, string(value))
	}
	address, signed, err := p.signValues(r, account, o.token, values)
	return object{"url": address, "signed": signed}, err
}

func (p *provider) signValues(r *http.Request, account *engine.Account, token string, values url.Values) (address, signed string, err error) {
	values.Set(paramToken, token)
	query, signed := signLink(settingsOf(account).APISecret, values)
	if o, err := p.readURL("", query); len(o.warnings) > 0 {
		return "", "", model.Invalid("%s", o.warnings[0].Message)
	} else if err != nil {
		return "", "", model.Invalid("%v", err)
	}
	return p.gateway.BaseURL(r) + linkPath + "?" + query, signed, nil
}

// beginPayment stands in for a payer who sends the link's form.
func (p *provider) beginPayment(r *http.Request, account *engine.Account) (any, error) {
	var body struct {
		Values map[string]scalar `json:"values"`
		Plan   string            `json:"plan"`
	}
	o, err := p.ownLink(r, account)
	if err = cmp.Or(err, rest.Decode(r, &body)); err != nil {
		return nil, err
	}
	for _, name := range tokens(body.Values) {
		// A fixed value may be repeated, since resolveURL gives those too.
		changes := string(body.Values[name]) != o.values[name]
		if f := o.link.field(name); f == nil || changes && !f.CustomerChangeable && !f.URLChangeable {
			return nil, model.Invalid("the link %s has no field %.100q that a URL or the customer can change", o.token, name)
		}
		o.values[name] = string(body.Values[name])
	}
	if body.Plan != "" {
		if err := model.CheckChoice("plan", body.Plan, o.link.Plans...); err != nil {
			return nil, err
		}
	}
	if err := o.checkValues(func(string, *field) bool { return true }); err != nil {
		return nil, asProblem(err)
	}
	var begun entry
	err = p.engine.Update(account.Name, func(tx *engine.Tx) error {
		chosen := cmp.Or(body.Plan, cmp.Or(plansOnOffer(tx, o.link)...))
		a, err := begin(tx, o.order(chosen), nil)
		if err == nil {
			begun = newEntry(&a.Payment, describeAttempt(a))
		}
		return err
	})
	return begun, asProblem(err)
}

// resolution is what a URL on the sandbox means.
type resolution struct {
	Account string `json:"account,omitempty"`
	Link    string `json:"link,omitempty"`
	// Problem and Cause say why the link would be refused now.
	Problem          string            `json:"problem,omitempty"`
	Cause            string            `json:"cause,omitempty"`
	Warnings         []model.Warning   `json:"warnings,omitempty"`
	Values           map[string]string `json:"values,omitempty"`
	Amount           int64             `json:"amount"`
	AmountChangeable bool              `json:"amountChangeable"`
	Plans            []string          `json:"plans,omitempty"`
	// Payment and Subscription are set for the page of an attempt.
	Payment      string `json:"payment,omitempty"`
	Subscription string `json:"subscription,omitempty"`
}

// linkURLPath allows for a proxy's path prefix.
var linkURLPath = regexp.MustCompile(linkPath + `(?:/([^/]+)(?:/([^/]+))?)?$`)

// resolveURL reads a URL without opening it. The token tells whose it is.
func (p *provider) resolveURL(r *http.Request, _ *engine.Account) (any, error) {
	var body struct {
		URL string `json:"url"`
	}
	if err := rest.Decode(r, &body); err != nil {
		return nil, err
	}
	address, err := url.Parse(body.URL)
	if err != nil || !linkURLPath.MatchString(address.Path) {
		return nil, model.Invalid("url must be a link, %s?… or %[1]s/TOKEN, or a payment's page, not %.200q", linkPath, body.URL)
	}
	parts := linkURLPath.FindStringSubmatch(address.Path)
	if parts[2] != "" {
		return p.resolvePage(parts[1] + "/" + parts[2])
	}
	o, err := p.readURL(parts[1], address.RawQuery, signature.Origins(address.Host)...)
	found := resolution{Link: o.token, Warnings: o.warnings, Values: o.values}
	if o.link != nil {
		amount, _ := parseAmount(o.values[fieldAmount])
		f := o.link.field(fieldAmount)
		found.Account, found.Plans = o.account.Name, o.link.Plans
		found.Amount, found.AmountChangeable = int64(amount), f != nil && f.CustomerChangeable
	}
	if err == nil {
		err = p.engine.View(found.Account, o.check)
	}
	if err != nil {
		found.Problem, found.Cause = err.Error(), refusalOf(err).Cause
	}
	return found, nil
}

func (p *provider) resolvePage(pair string) (found resolution, err error) {
	id, err := p.engine.PaymentOf(name, pageAlias(pair))
	if err != nil {
		return found, err
	}
	err = p.engine.ViewPayment(id, func(tx *engine.Tx, _ *engine.Payment) error {
		a, err := loadAttempt(tx, id)
		if err != nil {
			return err
		}
		found = resolution{
			Account: a.Account, Link: a.Data.Order.Link, Amount: a.Amount, Values: map[string]string{},
			Payment: id, Subscription: a.Data.Subscription,
		}
		for _, f := range formAttributes(a) {
			found.Values[f.Name] = f.Value
		}
		return nil
	})
	return found, err
}
