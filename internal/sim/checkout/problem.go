package checkout

import (
	"html/template"
	"net/http"
	"net/url"
	"strings"
)

// Problem is a page that tells a payer why they cannot go on.
type Problem struct {
	Status int
	Locale string
	Title  string // in English
	// Detail, if any, is for the shop's developer, and is folded away.
	Detail string
	// ShopURL, if any, is an address on the shop's site.
	ShopURL string
}

// Outcome shows the page.
func (p Problem) Outcome() Outcome {
	data := map[string]any{"Detail": p.Detail, "Script": template.JS(backScript), "Failed": p.Status >= http.StatusInternalServerError}
	// Only the front page is safe to open without a payment's parameters.
	if shop, err := url.Parse(p.ShopURL); err == nil && shop.Host != "" {
		data["Shop"] = shop.Scheme + "://" + shop.Host + "/"
	}
	return Show(View{Page: "problem", Status: p.Status, Locale: p.Locale, Title: p.Title, Data: data})
}

// BrowserLocale is the language of a page that belongs to no payment.
func BrowserLocale(r *http.Request) string {
	for wanted := range strings.SplitSeq(r.Header.Get("Accept-Language"), ",") {
		locale, _, _ := strings.Cut(strings.TrimSpace(wanted), ";")
		if languageOf(locale) != english || strings.HasPrefix(locale, english) {
			return locale
		}
	}
	return english
}
