package portal

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/store"
	"paysandbox/internal/sim/ui"
)

// A form notes what each field held when it was drawn, in the template "drawn". So
// saving writes only what its user has changed, and leaves another tab's edits alone.

// Was is a digest of the field's value, as a browser would send it back untouched.
func (f Field) Was() string {
	text := f.text()
	switch {
	case f.Kind == Check:
		text = strconv.FormatBool(f.Has("true"))
	case f.Kind == Checks:
		text = strings.Join(slices.Compact(slices.Sorted(slices.Values(f.Values))), " ")
	case f.showsDefault():
		text = f.Options[0].Value
	}
	return store.Digest(text)
}

// showsDefault reports whether a select shows its first option for want of a value.
func (f Field) showsDefault() bool {
	return f.Kind == Select && len(f.Options) > 0 && f.Value() == "" && f.Options[0].Value != ""
}

// Changes is Read for an object that exists, whose present values the form holds.
// It leaves out the fields that were not edited. An edit to a field that somebody
// else has changed meanwhile is refused once, and sending it again overrules them.
func (form Form) Changes(r *ui.Request, inherited Form) (map[string]any, error) {
	var edited Form
	var clashes ui.FieldErrors
	for _, present := range form {
		sent, was := present, r.Form.Get("was."+present.Name)
		sent.Values = r.Form[present.Name]
		isBlank := present.showsDefault() || present.Required && present.text() == ""
		if sent.Was() == was && !isBlank {
			continue
		}
		edited = append(edited, present)
		if was != "" && was != present.Was() && sent.Was() != present.Was() {
			clashes = append(clashes, present.clash())
		}
	}
	patch, err := edited.Read(r, inherited)
	return patch, append(ui.FaultsOf(err), clashes...).OrNil()
}

func (f Field) clash() *ui.FieldError {
	return &ui.FieldError{Field: f.Name, Was: f.Was(), Err: model.Conflict(
		"“%s” was changed elsewhere while this page was open, to “%.80s”. Send the form again to replace that with yours",
		f.Label, strings.Join(f.Values, ", "))}
}

// MarkConfigured returns the form with a mark on the fields that the config file
// sets. path leads from the provider's settings to the form's object.
func (p *Portal) MarkConfigured(r *ui.Request, form Form, path ...string) Form {
	section := p.kit.Configured[r.Account.Name].Sections[p.provider]
	marked := slices.Clone(form)
	for i, f := range marked {
		whole := strings.Join(slices.Concat(path, []string{f.Name}), ".")
		marked[i].Configured = gjson.GetBytes(section, whole).Exists()
	}
	return marked
}

// Configured lists the labels of the fields that the config file sets.
func (form Form) Configured() (labels []string) {
	for _, f := range form {
		if f.Configured && !slices.Contains(labels, f.Label) {
			labels = append(labels, f.Label)
		}
	}
	return labels
}
