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

// Faults lists all that is wrong with a form: unread, which Read or Changes gave with
// the patch, and what check finds. check names one fault at a time, so each field at
// fault is set aside in the patch, and check is asked again.
func (form Form) Faults(patch map[string]any, unread error, check func() error) error {
	faults := ui.FaultsOf(unread)
	for _, fault := range faults {
		form.Get(fault.Field).setAside(patch)
	}
	for {
		err := form.Blame(check())
		if err == nil {
			return faults.OrNil()
		}
		found := ui.FaultsOf(err)[0]
		// What concerns no typed field may follow from one that was set aside.
		isTyped := found.Field != "" && form.Get(found.Field).Kind != Check
		isKnown := slices.ContainsFunc(faults, func(f *ui.FieldError) bool { return f.Field == found.Field })
		if len(faults) > 0 && (isKnown || !isTyped) {
			return faults
		}
		faults = append(faults, found)
		if !isTyped {
			return faults
		}
		form.Get(found.Field).setAside(patch)
	}
}

// setAside gives the field a harmless value in a patch.
func (f Field) setAside(patch map[string]any) {
	var harmless any
	if f.Required {
		harmless = cmp.Or(map[Kind]string{Duration: "1s"}[f.Kind], "1")
	}
	put(patch, f.Name, harmless)
}
