package control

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
	"paysandbox/simulators/linkpay/internal/catalogue"
	"paysandbox/simulators/linkpay/internal/link"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

// ownLink opens the link in a route's path, which must be the account's.
func (api *API) ownLink(r *http.Request, account *engine.Account) (*link.Opening, error) {
	o := &link.Opening{Token: mux.Vars(r)["token"]}
	if o.Find(api.Engine) != nil || o.Account.Name != account.Name {
		return nil, catalogue.Unknown(account, "link", o.Token)
	}
	return o, nil
}

// asProblem turns the refusal of a link into an error of the control API.
func asProblem(err error) error {
	if err == nil || model.StatusOf(err) != 0 {
		return err
	}
	return model.NewProblem(link.RefusalOf(err).Status, "%v", err)
}

func (api *API) signURL(r *http.Request, account *engine.Account) (any, error) {
	var body struct {
		Values map[string]settings.Scalar `json:"values"`
	}
	o, err := api.ownLink(r, account)
	if err := cmp.Or(err, rest.Decode(r, &body)); err != nil {
		return nil, err
	}
	values := url.Values{}
	for name, value := range body.Values {
		values.Set(name, string(value))
	}
	path, signed, err := link.SignedPath(api.Engine, account, o.Token, values)
	return object{"url": api.Gateway.BaseURL(r) + path, "signed": signed}, err
}

// beginPayment stands in for a payer who sends the link's form.
func (api *API) beginPayment(r *http.Request, account *engine.Account) (any, error) {
	var body struct {
		Values map[string]settings.Scalar `json:"values"`
		Plan   string                     `json:"plan"`
	}
	o, err := api.ownLink(r, account)
	if err := cmp.Or(err, rest.Decode(r, &body)); err != nil {
		return nil, err
	}
	for _, name := range settings.Names(body.Values) {
		f, value := o.Link.Field(name), string(body.Values[name])
		// A fixed value may be repeated, because resolveURL returns those too.
		if f == nil || value != o.Values[name] && !f.CustomerChangeable && !f.URLChangeable {
			return nil, model.Invalid("the link %s has no field %.100q that a URL or the customer can change",
				o.Token, name)
		}
		o.Values[name] = value
	}
	if body.Plan != "" {
		if err := model.CheckChoice("plan", body.Plan, o.Link.Plans...); err != nil {
			return nil, err
		}
	}
	for _, name := range settings.Names(o.Values) {
		if err := o.CheckValue(name); err != nil {
			return nil, asProblem(err)
		}
	}
	var a *payment.Attempt
	err = api.Engine.Update(account.Name, func(tx *engine.Tx) error {
		a, err = link.Begin(tx, o.Order(tx, cmp.Or(body.Plan, o.FirstPlan(tx))), nil)
		return err
	})
	if err != nil {
		return nil, asProblem(err)
	}
	return newEntry(&a.Payment, api.Processor.Describe(a)), nil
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
	// These are set for the page of an attempt. One that the API made has a Route, and no Link.
	Route        string `json:"route,omitempty"`
	Payment      string `json:"payment,omitempty"`
	Subscription string `json:"subscription,omitempty"`
}

// pagePath captures a token and a reference. It matches only the end, since a proxy may add a path prefix.
var pagePath = regexp.MustCompile(payment.PagesPath + `(?:/([^/]+)(?:/([^/]+))?)?$`)

// resolveURL reads a URL without opening it. The token tells which account it belongs to.
func (api *API) resolveURL(r *http.Request, _ *engine.Account) (any, error) {
	var body struct {
		URL string `json:"url"`
	}
	if err := rest.Decode(r, &body); err != nil {
		return nil, err
	}
	address, err := url.Parse(body.URL)
	if err != nil || !pagePath.MatchString(address.Path) {
		return nil, model.Invalid("url must be a link, /lp?… or /lp/TOKEN, or a payment's page, not %.200q", body.URL)
	}
	parts := pagePath.FindStringSubmatch(address.Path)
	token, reference := parts[1], parts[2]
	if reference != "" {
		return api.resolvePage(token, reference)
	}
	o, err := link.ReadURL(api.Engine, token, address.RawQuery, signature.Origins(address.Host)...)
	found := resolution{Link: o.Token, Warnings: o.Warnings, Values: o.Values}
	if o.Link != nil {
		amount, _ := settings.ParseAmount(o.Values[settings.FieldAmount])
		amountField := o.Link.Field(settings.FieldAmount)
		found.Account = o.Account.Name
		found.Plans = o.Link.Plans
		found.Amount = int64(amount)
		found.AmountChangeable = amountField != nil && amountField.CustomerChangeable
	}
	if err == nil {
		err = api.Engine.View(found.Account, o.Check)
	}
	if err != nil {
		found.Problem, found.Cause = err.Error(), link.RefusalOf(err).Cause
	}
	return found, nil
}

func (api *API) resolvePage(token, reference string) (found resolution, err error) {
	id, err := payment.AtPage(api.Engine, token, reference)
	if err != nil {
		return found, err
	}
	err = api.Engine.ViewPayment(id, func(tx *engine.Tx, _ *engine.Payment) error {
		a, err := payment.Load(tx, id)
		if err != nil {
			return err
		}
		found = resolution{
			Account: a.Account, Link: a.Data.Order.Link, Amount: a.Amount, Values: payment.Values(a),
			Route: a.Data.Order.Route, Payment: id, Subscription: a.Data.Subscription,
		}
		return nil
	})
	return found, err
}
