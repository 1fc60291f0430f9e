package portal

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/ui"
)

// Form is the fields of one form. It parses their values but does not validate
// them. The code that serves the control API does that, and Blame shows its error.
type Form []Field

// Get finds a field by its name.
func (form Form) Get(name string) Field {
	return form[slices.IndexFunc(form, func(f Field) bool { return f.Name == name })]
}

// Some picks fields by their names.
func (form Form) Some(names ...string) (some Form) {
	for _, name := range names {
		some = append(some, form.Get(name))
	}
	return some
}

// Filled returns the form with the values that an object has in JSON.
func (form Form) Filled(object any) Form {
	data, _ := json.Marshal(object) // cannot fail: the control API encodes the same objects
	filled := slices.Clone(form)
	for i := range filled {
		filled[i].fill(gjson.GetBytes(data, filled[i].Name))
	}
	return filled
}

// Read turns what was sent into a JSON merge patch. A value that is the same in
// inherited, which may be nil, becomes null, so that it stays inherited.
func (form Form) Read(r *ui.Request, inherited Form) (map[string]any, error) {
	patch := map[string]any{}
	var faults ui.FieldErrors
	for _, f := range form {
		f.Values = r.Form[f.Name]
		value, err := f.Parse()
		if err != nil {
			faults = append(faults, &ui.FieldError{Field: f.Name, Err: err})
			continue
		}
		if inherited != nil {
			if base, _ := inherited.Get(f.Name).Parse(); reflect.DeepEqual(value, base) {
				value = nil
			}
		}
		put(patch, f.Name, value)
	}
	return patch, faults.OrNil()
}

func put(object map[string]any, path string, value any) {
	key, rest, nested := strings.Cut(path, ".")
	if !nested {
		object[key] = value
		return
	}
	if object[key] == nil {
		object[key] = map[string]any{}
	}
	put(object[key].(map[string]any), rest, value)
}

// Configure saves a form whose fields are keys of the provider's settings.
func (p *Portal) Configure(r *ui.Request, form Form) error {
	patch, unread := form.Filled(r.Account.Settings(p.provider)).Changes(r, nil)
	if err := form.Faults(patch, unread, func() error { return p.CheckSettings(r, patch) }); err != nil {
		return err
	}
	_, err := p.kit.Engine.PatchAccount(r.Account.Name, p.accountPatch(patch))
	return form.Blame(err)
}

// CheckSettings says why a patch of the provider's settings would be refused.
func (p *Portal) CheckSettings(r *ui.Request, patch map[string]any) error {
	return p.kit.Engine.CheckPatch(r.Account, p.accountPatch(patch))
}

func (p *Portal) accountPatch(settings map[string]any) model.Account {
	section, _ := json.Marshal(settings) // a form's values always encode
	return model.Account{Sections: map[string]json.RawMessage{p.provider: section}}
}
