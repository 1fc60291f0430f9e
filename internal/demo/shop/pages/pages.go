// Package pages holds the shop's templates, style sheet and script.
package pages

import (
	"bytes"
	"embed"
	"html/template"
	"net/http"
	"slices"

	"paysandbox/internal/demo/shop/bugs"
	"paysandbox/internal/demo/shop/money"
)

//go:embed templates
var templates embed.FS

//go:embed static
var static embed.FS

// View is what every template is given.
type View struct {
	Name      string // of the template
	Title     string
	Root      string // the relative URL of the front page
	Providers []string
	Bugs      []bugs.Entry // those switched on
	LastOrder string
	Data      any
}

// Uses reports whether the shop offers a provider.
func (v View) Uses(provider string) bool { return slices.Contains(v.Providers, provider) }

// Pages renders views.
type Pages struct{ templates *template.Template }

// New parses the templates.
func New() *Pages {
	names := map[string]string{"inbank": "Inbank Smart Rent", "lacent": "Lacent", "linkpay": "LinkPay", "everypay": "EveryPay"}
	funcs := template.FuncMap{
		"price":    money.Display,
		"decimal":  money.Decimal,
		"provider": func(name string) string { return names[name] },
		"ordinal":  func(index int) int { return index + 1 },
	}
	return &Pages{template.Must(template.New("").Funcs(funcs).ParseFS(templates, "templates/*.html"))}
}

// Render writes a whole page, or a plain error if it cannot.
func (p *Pages) Render(w http.ResponseWriter, status int, view View) error {
	var page bytes.Buffer
	if err := p.templates.ExecuteTemplate(&page, view.Name+".html", view); err != nil {
		http.Error(w, "the page could not be rendered", http.StatusInternalServerError)
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", "default-src 'self'; base-uri 'none'")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_, err := page.WriteTo(w)
	return err
}

// Static serves the files under /static/.
func Static() http.Handler { return http.FileServerFS(static) }
