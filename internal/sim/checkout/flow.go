package checkout

import (
	"cmp"
	"html/template"
	"net/http"
	"net/url"
	"path"
	"strings"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
)

// Outcome is where a shopper goes next. The zero value is the same address
// again, by a redirect, so that reloading does not post twice.
type Outcome struct {
	View     *View
	Redirect string // absolute, or relative to the page
}

// Show is the Outcome that renders a page.
func Show(view View) Outcome { return Outcome{View: &view} }

// Handoff is the Outcome that makes the shopper's browser send a message to the
// shop, by a redirect or by a form that submits itself.
func Handoff(message model.Message, locale string) Outcome {
	if message.Method == http.MethodGet {
		return Outcome{Redirect: message.URL}
	}
	var fields []Field
	for pair := range strings.SplitSeq(string(message.Body), "&") {
		// Unescaping cannot fail, since the sandbox has encoded these itself.
		name, value, _ := strings.Cut(pair, "=")
		name, _ = url.QueryUnescape(name)
		value, _ = url.QueryUnescape(value)
		fields = append(fields, Field{Name: name, Value: value})
	}
	return Show(View{Page: "handoff", Locale: locale, Title: "Returning to the shop", Data: map[string]any{
		"URL": message.URL, "Fields": fields, "Script": template.JS(handoffScript),
	}})
}

// CheckoutPath is where a provider's pages for one payment are.
func CheckoutPath(provider, id string) string { return "/checkout/" + provider + "/" + id }

// Flow is a checkout that lives at one address, and shows whichever page its
// payment has reached.
type Flow struct {
	Provider string
	Show     func(tx *engine.Tx, id string) (View, error) // only reads
	Submit   func(tx *engine.Tx, id string, form url.Values) (Outcome, error)
}

// Mount serves a flow at its CheckoutPath.
func (s *Site) Mount(router *mux.Router, e *engine.Engine, flow Flow) {
	route := CheckoutPath(flow.Provider, "{id}")
	router.Methods(http.MethodGet, http.MethodHead).Path(route).HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var view View
		err := e.ViewPayment(mux.Vars(r)["id"], func(tx *engine.Tx, p *engine.Payment) (err error) {
			view, err = flow.Show(tx, p.ID)
			return err
		})
		s.Respond(w, r, Show(view), err)
	})
	router.Methods(http.MethodPost).Path(route).HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var outcome Outcome
		form, err := ReadForm(w, r)
		if err == nil {
			err = e.UpdatePayment(mux.Vars(r)["id"], func(tx *engine.Tx, p *engine.Payment) (err error) {
				outcome, err = flow.Submit(tx, p.ID, form)
				return err
			})
		}
		s.Respond(w, r, outcome, err)
	})
}

// Respond carries out an outcome, or shows the error instead.
func (s *Site) Respond(w http.ResponseWriter, r *http.Request, outcome Outcome, err error) {
	if err != nil {
		problem := Problem{Title: "That did not work", Detail: err.Error(), Locale: BrowserLocale(r)}
		problem.Status = cmp.Or(model.StatusOf(err), http.StatusInternalServerError)
		if problem.Status == http.StatusNotFound {
			problem.Title = "This page does not exist"
		}
		outcome = problem.Outcome()
	}
	if outcome.View != nil {
		s.Render(w, *outcome.View)
	} else {
		// Not http.Redirect, which would make the address absolute, and so lose
		// a proxy's path prefix.
		if outcome.Redirect == "" {
			outcome.Redirect = "./" + path.Base(r.URL.EscapedPath())
		}
		w.Header().Set("Location", outcome.Redirect)
		w.WriteHeader(http.StatusSeeOther)
	}
}
