package portal

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	kit "paysandbox/internal/sim/portal"
	"paysandbox/internal/sim/ui"
	"paysandbox/simulators/linkpay/internal/catalogue"
	"paysandbox/simulators/linkpay/internal/link"
	"paysandbox/simulators/linkpay/internal/settings"
)

// newObject takes the place of the token in the path of a new object's form. No token starts with an underscore.
const newObject = "_new"

// editor is the pages that make, change and delete the objects of a catalogue.
type editor struct {
	pages
	catalogue.Catalogue
}

func (p pages) mountEditors() {
	for _, c := range p.api.Catalogues {
		e := editor{p, c}
		if c.Key != catalogue.KeyLinks {
			p.Get(c.Key, func(r *ui.Request) (ui.View, error) {
				s := settings.Of(r.Account)
				return ui.View{Page: c.Key, Data: object{"Objects": c.Objects(s), "Accounts": s.ProcessingAccounts}}, nil
			})
		}
		p.Get(c.Key+"/{token}/edit", e.show)
		p.Post(c.Key+"/{token}/edit", e.save)
		p.Post(c.Key+"/{token}/delete", e.remove)
	}
}

// objectForm is the form of one object.
type objectForm struct {
	kit.Form
	template string
	// inherited has the values that the object gets if it sets none itself.
	inherited kit.Form
	// base is the link or template that those values come from.
	base *settings.Link
}

func (e editor) formOf(r *ui.Request) (objectForm, error) {
	s, token := settings.Of(r.Account), r.Var("token")
	current := e.Objects(s)[token]
	if current == nil && token != newObject {
		return objectForm{}, catalogue.Unknown(r.Account, e.Noun, token)
	}
	switch e.Key {
	case "terms":
		return objectForm{Form: termsForm().Filled(current)}, nil
	case "plans":
		return objectForm{Form: planForm(s).Filled(cmp.Or(current, any(blankPlan())))}, nil
	}
	l, _ := current.(*settings.Link)
	return e.formOfLink(r, l)
}

// formOfLink makes the form of a link or a template. l is nil for a new one.
func (e editor) formOfLink(r *ui.Request, l *settings.Link) (objectForm, error) {
	s, base := settings.Of(r.Account), settings.BlankLink()
	var template string
	switch {
	case e.Key != catalogue.KeyLinks:
		base = cmp.Or(e.Defaults.Templates[r.Var("token")], base)
	case l != nil:
		template = l.Template
	default:
		template = r.Value("template")
	}
	if template != "" {
		base = s.Templates[template]
		if base == nil {
			return objectForm{}, catalogue.Unknown(r.Account, "template", template)
		}
		l = cmp.Or(l, base)
	}
	if l == nil {
		l = settings.BlankLink()
		l.Fields[settings.FieldAmount] = &settings.Field{
			Enabled: new(true), Required: true, CustomerChangeable: true, URLChangeable: true,
		}
	}
	form := linkForm(s, l)
	return objectForm{Form: form.Filled(l), template: template, inherited: form.Filled(base), base: base}, nil
}

func tokenField() kit.Field {
	return kit.Field{
		Name: "token", Label: "Token", Placeholder: "made up if left empty",
		Hint: "Its lasting name in URLs and the API.",
	}
}

func (e editor) show(r *ui.Request) (ui.View, error) {
	form, err := e.formOf(r)
	if err != nil {
		return ui.View{}, err
	}
	token := r.Var("token")
	page := object{
		"Form": e.MarkConfigured(r, form.Form, e.Key, token), "Template": form.template,
		"Path": e.Path(e.Key, token), "Cancel": e.after(token),
		"Noun": e.Noun, "Kinds": settings.FieldKinds(),
	}
	title := "New " + e.Noun
	if token == newObject {
		page["Token"] = tokenField()
	} else {
		title = "Edit the " + e.Noun + " " + token
		page["Deletable"] = !e.IsBuiltIn(r.Account, token)
	}
	if l := settings.Of(r.Account).Links[token]; l != nil && e.Key == catalogue.KeyLinks {
		page["Subscribes"] = l.Subscribes()
		err = e.api.Engine.View(r.Account.Name, func(tx *engine.Tx) error {
			page["Payments"] = link.Payments(tx, token).Count(tx)
			return nil
		})
	}
	if e.Key == "plans" {
		page["Preview"], err = e.previewOf(r, *cmp.Or(settings.Of(r.Account).Plans[token], blankPlan()))
	}
	back := ui.Link{Title: ui.Words(e.Key), Path: e.Path(e.Key)}
	return ui.View{Page: "edit-" + e.Key, Title: title, Back: back, Still: true, Data: page}, err
}

// after is the page that an object's form leads to.
func (e editor) after(token string) string {
	if e.Key == catalogue.KeyLinks && token != newObject {
		return e.Path(e.Key, token)
	}
	return e.Path(e.Key)
}

func (e editor) save(r *ui.Request) (ui.Result, error) {
	form, err := e.formOf(r)
	if err != nil {
		return ui.Result{}, err
	}
	token := r.Var("token")
	isNew := token == newObject
	read := form.Changes
	if isNew && form.template == "" {
		read = form.Read
	}
	patch, unread := read(r, form.inherited)
	if isNew {
		form.Form = append(form.Form, tokenField())
		patch["token"] = r.Value("token")
		if form.template != "" {
			patch["template"] = form.template
		}
	}
	if err := form.Faults(patch, unread, func() error { return e.check(r, form, patch) }); err != nil {
		return ui.Result{}, err
	}

	changes := e.changesOf(r, form, patch)
	if isNew {
		token, err = e.Create(r.Account.Name, r.Value("token"), changes)
	} else {
		err = e.Change(r.Account.Name, token, changes)
	}
	return ui.Result{Flash: "Saved the " + e.Noun + " " + token + ".", Go: e.after(token)}, form.Blame(err)
}

// changesOf turns what a form has read into the patch of its object.
func (e editor) changesOf(r *ui.Request, form objectForm, read object) object {
	changes := maps.Clone(read)
	delete(changes, "token")
	if fields, ok := read["fields"].(object); ok {
		changes["fields"] = e.completeFields(r, form.base, fields)
	}
	return changes
}

// check says why the object could not be saved, and saves nothing.
func (e editor) check(r *ui.Request, form objectForm, read object) error {
	s, token := settings.Of(r.Account), r.Var("token")
	if token == newObject {
		wanted, _ := read["token"].(string)
		token = cmp.Or(wanted, strings.ToLower(rand.Text()))
		isLinkElsewhere := e.Key == catalogue.KeyLinks && e.api.Engine.AccountOf(settings.Provider, settings.LinkKey(token)) != nil
		if e.Objects(s)[token] != nil || isLinkElsewhere {
			return &ui.FieldError{
				Field: "token", Err: model.Conflict("the token %q is taken: choose another, or leave it empty", token),
			}
		}
	}
	err := e.CheckSettings(r, object{e.Key: object{token: e.changesOf(r, form, read)}})
	// A template can be sound in itself, and still break a link that follows it.
	if rest, ok := strings.CutPrefix(fmt.Sprint(err), "linkpay: links."); ok && e.Key != catalogue.KeyLinks {
		broken, cause, _ := strings.Cut(rest, ": ")
		return model.Invalid("this would break the link %q, as %s", cmp.Or(s.Links[broken].Name, broken), cause)
	}
	return err
}

// completeFields removes the fields that a patch leaves with nothing of their own. One
// that the base lacks must say whether it is enabled, because a field that does not say is.
func (e editor) completeFields(r *ui.Request, base *settings.Link, fields object) object {
	s := settings.Of(r.Account)
	written := s.RawTemplates[r.Var("token")]
	if e.Key == catalogue.KeyLinks {
		written = s.RawLinks[r.Var("token")]
	}
	complete := object{}
	for name, read := range fields {
		changes := maps.Clone(read.(object))
		complete[name] = changes
		own, _ := gjson.GetBytes(written, "fields."+name).Value().(object)
		after := object{}
		maps.Copy(after, own)
		maps.Copy(after, changes)
		maps.DeleteFunc(after, func(_ string, value any) bool { return value == nil })
		switch {
		case len(after) == 0:
			complete[name] = nil
		case after["enabled"] == nil && base.Fields[name] == nil:
			changes["enabled"] = r.Value("fields."+name+".enabled") == "true"
		}
	}
	return complete
}

func (e editor) remove(r *ui.Request) (ui.Result, error) {
	token := r.Var("token")
	if users := e.usersOf(settings.Of(r.Account), token); users != nil {
		return ui.Result{}, model.Conflict("this cannot be deleted while it is used by %s", strings.Join(users, " and "))
	}
	return ui.Result{Flash: "Deleted the " + e.Noun + " " + token + ".", Go: e.Path(e.Key)}, e.Delete(r.Account, token)
}

// usersOf names the templates and links that refer to an object.
func (e editor) usersOf(s *settings.Settings, token string) (users []string) {
	for noun, links := range map[string]map[string]*settings.Link{"template": s.Templates, "link": s.Links} {
		for own, l := range links {
			refersTo := map[string][]string{"plans": l.Plans, "terms": {l.Terms}, "templates": {l.Template}}
			if slices.Contains(refersTo[e.Key], token) {
				users = append(users, "the "+noun+" "+cmp.Or(l.Name, own))
			}
		}
	}
	slices.Sort(users)
	const most = 5
	if len(users) > most {
		return append(users[:most], fmt.Sprint(len(users)-most, " more"))
	}
	return users
}
