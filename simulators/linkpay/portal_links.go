package linkpay

import (
	"cmp"
	"errors"
	"html/template"
	"net/url"

	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/portal"
	"paysandbox/internal/sim/ui"
)

// standingLink is a link with how it stands now.
type standingLink struct {
	*link
	Token  string
	Used   int
	Closed string // why, if it takes no payments
}

// standingLinks gives the links with these tokens, or else all.
func (m merchantPortal) standingLinks(r *ui.Request, wanted ...string) (all []standingLink, err error) {
	err = m.sim.engine.View(r.Account.Name, func(tx *engine.Tx) error {
		links := settingsOf(tx.Account).links
		if wanted == nil {
			wanted = tokens(links)
		}
		for _, token := range wanted {
			l := standingLink{link: links[token], Token: token}
			if l.link == nil {
				return catalogue{noun: "link"}.unknown(tx.Account, token)
			}
			if closed := checkOpen(tx, token); closed != nil {
				l.Closed = ui.Sentence(closed.Error())
			}
			l.Used, _ = uses(tx).Get(token)
			all = append(all, l)
		}
		return nil
	})
	return all, err
}

func (m merchantPortal) listLinks(r *ui.Request) (ui.View, error) {
	links, err := m.standingLinks(r)
	return ui.View{Page: keyLinks, Data: object{"Links": links, "Templates": settingsOf(r.Account).templates}}, err
}

func (m merchantPortal) showLink(r *ui.Request) (ui.View, error) {
	links, err := m.standingLinks(r, r.Var("token"))
	if err != nil {
		return ui.View{}, err
	}
	l := links[0]
	payments, err := m.list(r, "links/"+l.Token, m.sim.listPayments, "payments", "link", l.Token)
	return ui.View{
		Page: "link", Title: cmp.Or(l.Name, l.Token), Back: ui.Link{Title: "Links", Path: m.Path(keyLinks)},
		Data: object{"Link": l, "Built": m.build(r, l), "Payments": payments, "Account": r.Account.Name},
	}, err
}

// builtLink is the builder's form, and the URL that it makes.
type builtLink struct {
	Form        portal.Form
	URL, Signed string
	QR          template.URL // empty if the URL is too long for one
	Problem     string       // that belongs to no field
}

// build signs the values in the request's query. With none, the link is a plain one.
func (m merchantPortal) build(r *ui.Request, l standingLink) (b builtLink) {
	values := url.Values{}
	for _, kind := range fieldKinds() {
		f := l.field(kind.Name)
		if f == nil || !f.URLChangeable {
			continue
		}
		value := r.Value(kind.Name)
		// The page opens on a link that works.
		if !r.URL.Query().Has("build") && f.Required && f.Value == "" && !f.CustomerChangeable {
			value = cmp.Or(value, kind.Example)
		}
		if value != "" {
			values.Set(kind.Name, value)
		}
		b.Form = append(b.Form, portal.Field{Name: kind.Name, Label: cmp.Or(f.Label, kind.Label), Placeholder: string(f.Value), Values: []string{value}})
	}
	var err error
	plain := len(values) == 0
	if b.URL, b.Signed, err = m.sim.signValues(r.Request, r.Account, l.Token, values); err != nil {
		b.refuse(b.Form.Blame(err))
		return b
	}
	if plain {
		b.URL, b.Signed = m.sim.gateway.BaseURL(r.Request)+linkPath+"/"+l.Token, ""
	}
	b.QR = portal.QRCode(b.URL)
	return b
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
