package ui

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
)

const maxForm = 1 << 20

// Result is what came of a form.
type Result struct {
	Flash string `json:"flash"` // a sentence for the person who sent it
	Go    string `json:"go"`    // the next page, relative to the base; empty to stay
}

// Done is the Result that stays on the page, and says what happened.
func Done(format string, args ...any) Result { return Result{Flash: fmt.Sprintf(format, args...)} }

// FieldError is an error that is shown beside the form's field of that name.
type FieldError struct {
	Field string
	Err   error
	// Was, if set, replaces the form's note of what the field held when it was drawn.
	Was string
}

func (e *FieldError) Error() string { return e.Err.Error() }
func (e *FieldError) Unwrap() error { return e.Err }

// FieldErrors is all that is wrong with a form.
type FieldErrors []*FieldError

func (all FieldErrors) Error() string {
	texts := make([]string, len(all))
	for i, e := range all {
		texts[i] = Sentence(e.Error())
	}
	return strings.Join(texts, " ")
}

// Unwrap gives the first, whose status stands for all.
func (all FieldErrors) Unwrap() error { return all[0] }

// OrNil is nil if nothing is wrong.
func (all FieldErrors) OrNil() error {
	if len(all) == 0 {
		return nil
	}
	return all
}

// FaultsOf lists what an error says of a form. One that names no field is a single fault.
func FaultsOf(err error) FieldErrors {
	if all, ok := errors.AsType[FieldErrors](err); ok || err == nil {
		return all
	}
	if one, ok := errors.AsType[*FieldError](err); ok {
		return FieldErrors{one}
	}
	return FieldErrors{{Err: err}}
}

// Post takes a form. The page's script sends it in the background. An error is
// then shown in the form, which keeps what was typed. After a success the page
// is refreshed, and the form goes back to its initial values.
func (p *Pages) Post(path string, submit func(*Request) (Result, error)) {
	p.route(path, http.MethodPost).HandlerFunc(func(w http.ResponseWriter, raw *http.Request) {
		raw.Body = http.MaxBytesReader(w, raw.Body, maxForm)
		var result Result
		r, err := p.kit.request(raw)
		if malformed := raw.ParseForm(); err == nil && malformed != nil {
			err = model.Invalid("the form cannot be read: %v", malformed)
		}
		if err == nil {
			result, err = submit(r)
			p.kit.Refresh()
		}
		switch {
		case r.fromScript():
			answerScript(w, result, err)
		case err != nil:
			p.render(w, r, problem(err))
		default:
			// Not http.Redirect, which would lose a proxy's path prefix.
			w.Header().Set("Location", cmp.Or(r.previousPage(result), r.base()+result.Go))
			w.WriteHeader(http.StatusSeeOther)
		}
	})
}

// previousPage is the page that held the form, if the browser is to stay there.
func (r *Request) previousPage(result Result) string {
	_, page, found := strings.Cut(r.Referer(), Prefix+r.Account.Name+"/")
	if !found || result.Go != "" {
		return ""
	}
	return r.base() + page
}

func answerScript(w http.ResponseWriter, result Result, err error) {
	var answer any = result
	if err != nil {
		var faults []map[string]string
		for _, f := range FaultsOf(err) {
			faults = append(faults, map[string]string{"error": Sentence(f.Error()), "field": f.Field, "was": f.Was})
		}
		answer = map[string]any{"faults": faults}
	}
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	_ = json.NewEncoder(w).Encode(answer) // a browser that has gone needs no answer
}
