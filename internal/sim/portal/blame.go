package portal

import (
	"cmp"
	"net/http"
	"regexp"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/ui"
)

var (
	// location is how an error says where in an account it is: "section: kind.token: ".
	location = regexp.MustCompile(`^(?:[a-z]+(?:\.[\w-]+)?: )+`)
	// A quoted value is one word, so that what was typed is never taken for a name.
	word     = regexp.MustCompile(`"(?:\\.|[^"\\])*"|\w+(?:\.\w+)*`)
	codeName = regexp.MustCompile(`^[a-z]+[A-Z._]`)
	camel    = regexp.MustCompile(`^[a-z]+(?:[A-Z][a-z]+)+$`)
)

// Blame attaches an error about bad input to the first field that it names, and
// replaces names from the code by the fields' labels. A name that is also an
// ordinary word counts only if no other is found. Other errors are left alone.
func (form Form) Blame(err error) error {
	if model.StatusOf(err) != http.StatusBadRequest {
		return err
	}
	var named, perhaps string
	text := word.ReplaceAllStringFunc(location.ReplaceAllString(err.Error(), ""), func(w string) string {
		i := slices.IndexFunc(form, func(f Field) bool { return f.Name == w || f.Alias == w })
		switch {
		case i >= 0 && (codeName.MatchString(w) || w == form[i].Alias):
			named = cmp.Or(named, form[i].Name)
			return "“" + form[i].Label + "”"
		case i >= 0:
			perhaps = cmp.Or(perhaps, form[i].Name)
		case camel.MatchString(w):
			return "“" + ui.Words(w) + "”"
		}
		return w
	})
	return &ui.FieldError{Field: cmp.Or(named, perhaps), Err: model.Invalid("%s", text)}
}
