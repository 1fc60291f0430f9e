package linkpay

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/portal"
	"paysandbox/internal/sim/ui"
)

// newObject stands in a path for the token of an object that is yet to be made.
// No token starts with an underscore.
const newObject = "_new"

// editor is the pages that make, change and delete the objects of a catalogue.
type editor struct {
	merchantPortal
	catalogue catalogue
}

func (m merchantPortal) mountEditors() {
	for _, c := range m.sim.catalogues() {
		e := editor{m, c}
		if c.key != keyLinks {
			m.Get(c.key, func(r *ui.Request) (ui.View, error) {
				s := settingsOf(r.Account)
				return ui.View{Page: c.key, Data: object{"Objects": c.objects(s), "Accounts": s.ProcessingAccounts}}, nil
			})
		}
		m.Get(c.key+"/{token}/edit", e.show)
		m.Post(c.key+"/{token}/edit", e.save)
		m.Post(c.key+"/{token}/delete", e.remove)
	}
}

// editing is an object's form.
type editing struct {
	Token, Template string
	Form            portal.Form
	// inherited is what the object has where it says nothing itself.
	inherited portal.Form
}

func (e editor) open(r *ui.Request) (ed editing, err error) {
	s := settingsOf(r.Account)
	ed.Token = r.Var("token")
	current := e.catalogue.objects(s)[ed.Token]
	if current == nil && ed.Token != newObject {
		return ed, e.catalogue.unknown(r.Account, ed.Token)
	}
	switch e.catalogue.key {
	case "terms":
		ed.Form = termsForm().Filled(current)
	case "plans":
		ed.Form = planForm(s).Filled(cmp.Or(current, any(blankPlan())))
	default:
		l, _ := current.(*link)
		if err := e.openLink(r, &ed, l); err != nil {
			return ed, err
		}
	}
	return ed, nil
}

// openLink makes the form of a link or a template. l is nil for a new one.
func (e editor) openLink(r *ui.Request, ed *editing, l *link) error {
	s, base := settingsOf(r.Account), &link{}
	defaults, err := e.sim.ParseSettings(e.sim.defaults)
	if err = cmp.Or(err, s.readLink(base, json.RawMessage("{}"))); err != nil {
		return err
	}
	if e.catalogue.key != keyLinks {
		base = cmp.Or(defaults.(*settings).templates[ed.Token], base)
	} else if ed.Template = cmp.Or(l, &link{Template: r.Value("template")}).Template; ed.Template != "" {
		if base = s.templates[ed.Template]; base == nil {
			return model.NotFound("the account %s has no template %.100q", r.Account.Name, ed.Template)
		}
	}
	if l == nil && ed.Template == "" {
		start := *base
		start.Fields = map[string]*field{fieldAmount: {Enabled: new(true), Required: true, CustomerChangeable: true, URLChangeable: true}}
		l = &start
	}
	form := linkForm(s, cmp.Or(l, base))
	ed.Form, ed.inherited = form.Filled(cmp.Or(l, base)), form.Filled(base)
	return nil
}

func tokenField() portal.Field {
	return portal.Field{Name: "token", Label: "Token", Placeholder: "made up if left empty", Hint: "Its lasting name in URLs and the API."}
}

func (e editor) show(r *ui.Request) (ui.View, error) {
	ed, err := e.open(r)
	if err != nil {
		return ui.View{}, err
	}
	c, isNew := e.catalogue, ed.Token == newObject
	view := ui.View{Page: "edit-" + c.key, Title: "New " + c.noun, Back: ui.Link{Title: ui.Words(c.key), Path: e.Path(c.key)}, Still: true}
	page := object{"Form": ed.Form, "Template": ed.Template, "Path": e.Path(c.key, ed.Token), "Noun": c.noun, "Kinds": fieldKinds()}
	if isNew {
		page["Token"] = tokenField()
	} else {
		view.Title = "Edit the " + c.noun + " " + ed.Token
		var builtIn bool
		builtIn, err = c.isBuiltIn(r.Account, ed.Token)
		page["Deletable"] = !builtIn
	}
	page["Cancel"], view.Data = e.after(ed.Token), page
	return view, err
}

// after is the page that an object's form leads to.
func (e editor) after(token string) string {
	if e.catalogue.key == keyLinks && token != newObject {
		return e.Path(keyLinks, token)
	}
	return e.Path(e.catalogue.key)
}

func (e editor) save(r *ui.Request) (ui.Result, error) {
	ed, err := e.open(r)
	if err != nil {
		return ui.Result{}, err
	}
	patch, err := ed.Form.Read(r, ed.inherited)
	if err != nil {
		return ui.Result{}, err
	}
	if fields, ok := patch["fields"].(object); ok {
		settleFields(r, fields)
	}
	token, isNew := ed.Token, ed.Token == newObject
	if isNew {
		if ed.Template != "" {
			patch["template"] = ed.Template
		}
		ed.Form = append(ed.Form, tokenField())
		if token = r.Value("token"); token == "" {
			token, err = e.catalogue.freshToken(r.Account.Name)
		}
	}
	var changes map[string]json.RawMessage
	data, _ := json.Marshal(patch) // of text, numbers and flags
	if err = cmp.Or(err, json.Unmarshal(data, &changes)); err == nil {
		err = e.catalogue.write(r.Account.Name, token, changes, isNew)
	}
	if isNew && model.StatusOf(err) == http.StatusConflict {
		err = &ui.FieldError{Field: "token", Err: model.Conflict("the token %q is taken: choose another, or leave it empty", token)}
	}
	// A template can be sound in itself, and still break a link that follows it.
	if _, rest, ok := strings.Cut(fmt.Sprint(err), name+": "+keyLinks+"."); ok && e.catalogue.key != keyLinks {
		broken, cause, _ := strings.Cut(rest, ": ")
		err = model.Invalid("this would break the link %q, as %s", broken, cause)
	}
	return ui.Result{Flash: "Saved the " + e.catalogue.noun + " " + token + ".", Go: e.after(token)}, ed.Form.Blame(err)
}

// settleFields drops the fields that are wholly inherited. The others have to
// say whether they are enabled, since merely being there would enable them.
func settleFields(r *ui.Request, fields object) {
	for name, members := range fields {
		members := members.(object)
		if slices.ContainsFunc(tokens(members), func(key string) bool { return members[key] != nil }) {
			members["enabled"] = r.Value("fields."+name+".enabled") == "true"
		} else {
			fields[name] = nil
		}
	}
}

func (e editor) remove(r *ui.Request) (ui.Result, error) {
	_, err := e.catalogue.remove(r.Request, r.Account)
	return ui.Result{Flash: "Deleted the " + e.catalogue.noun + " " + r.Var("token") + ".", Go: e.Path(e.catalogue.key)}, err
}
