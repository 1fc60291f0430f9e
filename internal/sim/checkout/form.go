package checkout

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"unicode/utf8"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
)

const (
	maxForm  = 64 << 10 // bytes
	maxValue = 320      // characters: the longest e-mail address
)

// Field is what the layout's "field" template shows: one labelled input.
type Field struct {
	Name, Label  string // the label in English
	Type         string // "" means text
	IsAmount     bool
	Value        string
	Example      string
	Autocomplete string
	Optional     bool
	Error        string // in English
}

// ReadForm reads a posted form of a sensible size.
func ReadForm(w http.ResponseWriter, r *http.Request) (url.Values, error) {
	// Leave the query out, since ParseForm would refuse one that has a raw semicolon.
	posted := r.Clone(r.Context())
	posted.URL.RawQuery = ""
	posted.Body = http.MaxBytesReader(w, r.Body, maxForm)
	if err := posted.ParseForm(); err != nil {
		return nil, model.Invalid("the form cannot be read: %v", err)
	}
	return posted.PostForm, nil
}

// Fill puts a form's values into the fields, and marks those that are missing or
// too long. It returns all their values by name.
func Fill(fields []Field, form url.Values) (values map[string]string, complete bool) {
	values, complete = map[string]string{}, true
	for i := range fields {
		f := &fields[i]
		f.Value = strings.ToValidUTF8(strings.TrimSpace(form.Get(f.Name)), "\uFFFD")
		if f.Value == "" && !f.Optional {
			f.Error = "Fill in this field."
		} else if utf8.RuneCountInString(f.Value) > maxValue {
			f.Error = "This is too long."
		}
		values[f.Name] = f.Value
		complete = complete && f.Error == ""
	}
	return values, complete
}

// ReadAmount reads a field's value as people write amounts. If it cannot, it gives
// the field an error: invalid, or one that says why the amount is ambiguous.
func (f *Field) ReadAmount(invalid string) (amount money.Cents, ok bool) {
	amount, err := money.ParseTyped(f.Value)
	if _, is := errors.AsType[*money.Ambiguous](err); is {
		invalid = "This can be read in two ways. Write thousands without a mark, like 1500, and cents with two digits, like 1,50."
	}
	if err != nil {
		f.Error = cmp.Or(f.Error, invalid)
	}
	return amount, err == nil
}
