// Package pages holds the shop's templates, translations, style sheet and scripts.
package pages

import (
	"bytes"
	"embed"
	"html/template"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"sync"
	"time"

	"paysandbox/internal/demo/shop/bugs"
)

//go:embed templates
var templates embed.FS

//go:embed messages
var messages embed.FS

//go:embed static
var static embed.FS

// View is what every template is given.
type View struct {
	Name      string // of the template
	Title     string
	Root      string // the relative URL of the front page
	Providers []string
	Bugs      []bugs.Entry // those switched on
	Language  string       // one of Languages
	Query     url.Values   // nil if the page cannot be asked for again
	Key       string       // for the page's forms; it is new each time
	LastOrder string
	Data      any
}

// Uses reports whether the shop offers a provider.
func (v View) Uses(provider string) bool { return slices.Contains(v.Providers, provider) }

// Repeatable reports whether the page can be asked for again.
func (v View) Repeatable() bool { return v.Query != nil }

// In returns the address of this page in another language.
func (v View) In(language string) string {
	query := maps.Clone(v.Query)
	query.Set("lang", language)
	return "?" + query.Encode()
}

// Pages renders views.
type Pages struct {
	// Both are by language. The templates are parsed at their first use.
	wordings  map[string]wording
	templates map[string]func() (*template.Template, error)
}

// New returns the pages in every language.
func New() *Pages {
	p := &Pages{wordings: map[string]wording{}, templates: map[string]func() (*template.Template, error){}}
	for _, language := range Languages() {
		w := newWording(language)
		p.wordings[language] = w
		p.templates[language] = sync.OnceValues(func() (*template.Template, error) {
			return template.New("").Funcs(funcs(w)).ParseFS(templates, "templates/*.html")
		})
	}
	return p
}

func funcs(w wording) template.FuncMap {
	providers := map[string]string{
		"inbank": "Inbank Smart Rent", "lacent": "Lacent", "linkpay": "LinkPay", "everypay": "EveryPay",
	}
	languages := map[string]string{"en": "English", "et": "Eesti", "nl": "Nederlands"}
	return template.FuncMap{
		"t":         w.translate,
		"phrase":    w.phrase,
		"price":     w.price,
		"decimal":   w.decimal,
		"clock":     func(at time.Time) string { return at.Format("15:04:05 MST") },
		"provider":  func(name string) string { return providers[name] },
		"languages": func() map[string]string { return languages },
		"ordinal":   func(index int) int { return index + 1 },
	}
}

// Translate returns an English text in one of Languages.
func (p *Pages) Translate(language, english string) string {
	return p.wordings[language].translate(english)
}

// Render writes a whole page, or a plain error if it cannot.
func (p *Pages) Render(w http.ResponseWriter, status int, view View) error {
	var page bytes.Buffer
	set, err := p.templates[view.Language]()
	if err == nil {
		err = set.ExecuteTemplate(&page, view.Name+".html", view)
	}
	if err != nil {
		http.Error(w, "the page could not be rendered", http.StatusInternalServerError)
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", "default-src 'self'; base-uri 'none'")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_, err = page.WriteTo(w)
	return err
}

// Static serves the files under /static/.
func Static() http.Handler { return http.FileServerFS(static) }
