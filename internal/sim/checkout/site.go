// Package checkout renders the hosted pages that shoppers see: one layout, in each
// provider's colour and the shopper's language.
//
// The simulated shopper finds its way by these marks: data-page on <main>;
// data-step="next", "cancel" or "return" on buttons; and data-example, a valid
// value, on required inputs.
package checkout

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"sync"

	"paysandbox/internal/lib/money"
)

//go:embed layout.html style.css messages
var shared embed.FS

// Site is one provider's pages.
type Site struct {
	brand     string
	colour    template.CSS
	policy    string // the Content-Security-Policy
	languages map[string]func() (*template.Template, error)
	messages  map[string]func() (messages, error)
}

// NewSite takes templates from pages/*.html, each defining a page by its name,
// and translations from messages/LANGUAGE.json. They are parsed on first use.
func NewSite(brand string, colour template.CSS, files fs.FS) *Site {
	s := &Site{brand: brand, colour: colour}
	s.policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; script-src " +
		ScriptSources(handoffScript, backScript, oneClickScript)
	s.languages = map[string]func() (*template.Template, error){}
	s.messages = map[string]func() (messages, error){}
	for _, language := range Languages() {
		s.messages[language] = sync.OnceValues(func() (messages, error) { return loadMessages(language, shared, files) })
		s.languages[language] = sync.OnceValues(func() (*template.Template, error) { return s.parse(language, files) })
	}
	return s
}

func (s *Site) parse(language string, files fs.FS) (*template.Template, error) {
	messages, err := s.messages[language]()
	if err != nil {
		return nil, err
	}
	t, err := template.New("").Funcs(template.FuncMap{
		"t":     messages.translate,
		"money": func(amount money.Cents, currency string) string { return FormatMoney(language, amount, currency) },
	}).ParseFS(shared, "layout.html", "style.css")
	if err != nil {
		return nil, err
	}
	return t.ParseFS(files, "pages/*.html")
}

// View is one page to show.
type View struct {
	Page   string // the template's name
	Status int    // 0 means 200
	Locale string // such as et-EE; one that has no translation gives English
	Title  string // in English
	Shop   string // who is being paid
	// Steps name the stages of the checkout, in English, and Step is the
	// present one, from 1.
	Steps []string
	Step  int
	// Refresh makes the browser load the page again every few seconds.
	Refresh bool
	Data    any
}

// Render writes a page.
func (s *Site) Render(w http.ResponseWriter, view View) {
	language := languageOf(view.Locale)
	var content, whole bytes.Buffer
	t, err := s.languages[language]()
	if err == nil {
		err = t.ExecuteTemplate(&content, view.Page, view.Data)
	}
	if err == nil {
		err = t.ExecuteTemplate(&whole, "layout", map[string]any{
			"View": view, "Language": language, "Brand": s.brand, "Colour": s.colour,
			"Script":  template.JS(oneClickScript),
			"Content": template.HTML(content.String()), // escaped by its own template
		})
	}
	if err != nil {
		http.Error(w, fmt.Sprintf("The sandbox cannot show the page %s: %v", view.Page, err), http.StatusInternalServerError)
		return
	}
	h := w.Header()
	h.Set("Content-Type", "text/html; charset=utf-8")
	h.Set("Cache-Control", "no-store")
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Content-Security-Policy", s.policy)
	w.WriteHeader(cmp.Or(view.Status, http.StatusOK))
	_, _ = whole.WriteTo(w) // a browser that has gone needs no page
}

// IsStep reports whether Steps[i] is the present step.
func (v View) IsStep(i int) bool { return i == v.Step-1 }
