package portal

import (
	"cmp"
	"errors"
	"html/template"
	"net/url"

	"paysandbox/internal/sim/engine"
	kit "paysandbox/internal/sim/portal"
	"paysandbox/internal/sim/ui"
	"paysandbox/simulators/linkpay/internal/catalogue"
	"paysandbox/simulators/linkpay/internal/link"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

// linkStatus is a link with how it stands now.
type linkStatus struct {
	*settings.Link
	Token  string
	Used   int
	Closed string // why it takes no payments; empty if it does
}

func (p pages) linkStatuses(r *ui.Request, tokens ...string) (all []linkStatus, err error) {
	err = p.api.Engine.View(r.Account.Name, func(tx *engine.Tx) error {
		for _, token := range tokens {
			l := linkStatus{Link: settings.Of(r.Account).Links[token], Token: token}
			if l.Link == nil {
				return catalogue.Unknown(r.Account, "link", token)
			}
			if closed := link.CheckUsable(tx, token); closed != nil {
				l.Closed = ui.Sentence(closed.Error())
			}
			l.Used, _ = link.Uses(tx).Get(token)
			all = append(all, l)
		}
		return nil
	})
	return all, err
}

func (p pages) listLinks(r *ui.Request) (ui.View, error) {
	s := settings.Of(r.Account)
	links, err := p.linkStatuses(r, settings.Names(s.Links)...)
	if err != nil {
		return ui.View{}, err
	}
	page := object{"Links": links, "Templates": s.Templates, "Account": r.Account.Name}
	err = p.api.Engine.View(r.Account.Name, func(tx *engine.Tx) error {
		page["Deleted"] = link.AllDeleted(tx)
		return nil
	})
	return ui.View{Page: "links", Data: page}, err
}

func (p pages) showLink(r *ui.Request) (ui.View, error) {
	links, err := p.linkStatuses(r, r.Var("token"))
	if err != nil {
		return ui.View{}, err
	}
	l := links[0]
	payments, err := p.list(r, "links/"+l.Token, p.api.PaymentsOfLink(l.Token))
	return ui.View{
		Page: "link", Title: cmp.Or(l.Name, l.Token), Back: ui.Link{Title: "Links", Path: p.Path("links")},
		Data: object{"Link": l, "Built": p.build(r, l), "Payments": payments, "Account": r.Account.Name},
	}, err
}

// builtLink is the builder's form, and the URL that it makes.
type builtLink struct {
	Form        kit.Form
	URL, Signed string
	QR          template.URL // empty if the URL is too long for one
	Refused     string       // why a payer who opened the URL now would be turned away
	Problem     string       // one that belongs to no field
}

// build signs the values in the request's query. Without values, the link is a plain one.
func (p pages) build(r *ui.Request, l linkStatus) (b builtLink) {
	values := url.Values{}
	for _, kind := range settings.FieldKinds() {
		f := l.Field(kind.Name)
		if f == nil || !f.URLChangeable {
			continue
		}
		value := r.Value(kind.Name)
		// At first, examples fill the fields that need a value, so that the page shows a link that works.
		if !r.URL.Query().Has("build") && f.Required && f.Value == "" && !f.CustomerChangeable {
			value = cmp.Or(value, kind.Example)
		}
		b.Form = append(b.Form, kit.Field{
			Name: kind.Name, Label: cmp.Or(f.Label, kind.Label), Kind: valueKind(kind),
			Placeholder: string(f.Value), Values: []string{value},
		})
	}
	for _, f := range b.Form {
		value, err := f.Parse()
		if err != nil {
			b.refuse(&ui.FieldError{Field: f.Name, Err: err})
			return b
		}
		if value != "" {
			values.Set(f.Name, value.(string))
		}
	}
	plain := len(values) == 0
	path, signed, err := link.SignedPath(p.api.Engine, r.Account, l.Token, values)
	if err != nil {
		b.refuse(b.Form.Blame(err))
		return b
	}
	if plain {
		path, signed = payment.PagesPath+"/"+l.Token, ""
	}
	b.URL = p.api.Gateway.BaseURL(r.Request) + path
	b.Signed = signed
	b.QR = kit.QRCode(b.URL)
	if l.Closed == "" {
		b.Refused = p.refusalOf(r, l.Token, values)
	}
	return b
}

// refusalOf says why an open link would still refuse a URL with these values. It is empty if it would not.
func (p pages) refusalOf(r *ui.Request, token string, values url.Values) string {
	o := &link.Opening{Token: token}
	if o.Find(p.api.Engine) != nil {
		return ""
	}
	for name := range values {
		o.Values[name] = values.Get(name)
	}
	if p.api.Engine.View(r.Account.Name, o.Check) == nil {
		return ""
	}
	return "This address turns payers away, because its order reference or subscription number has been used. Give it another."
}

func (b *builtLink) refuse(err error) {
	wrong, blamed := errors.AsType[*ui.FieldError](err)
	for i := range b.Form {
		if blamed && b.Form[i].Name == wrong.Field {
			b.Form[i].Problem = ui.Sentence(err.Error())
			return
		}
	}
	b.Problem = ui.Sentence(err.Error())
}
