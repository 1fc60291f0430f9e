package shop

import (
	"cmp"
	"crypto/rand"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/gorilla/mux"

	"paysandbox/internal/demo/shop/pages"
)

const languageCookie = "demoshop_language"

// language is what the visitor has just chosen, or chose earlier, or else their browser's.
func language(r *http.Request) string {
	chosen := r.URL.Query().Get("lang")
	if cookie, err := r.Cookie(languageCookie); err == nil {
		chosen = cmp.Or(chosen, cookie.Value)
	}
	if slices.Contains(pages.Languages(), chosen) {
		return chosen
	}
	return pages.Accepted(r.Header.Get("Accept-Language"))
}

func (s *Shop) render(w http.ResponseWriter, r *http.Request, status int, name, title string, data any) {
	view := pages.View{
		Name: name, Title: title, Root: root(r), Data: data, Language: language(r), Key: rand.Text(),
		Providers: s.config.Providers, Bugs: s.wiring.Load().planted,
	}
	if r.Method == http.MethodGet && name != "problem" {
		view.Query = r.URL.Query()
	}
	if view.Query.Has("lang") {
		s.setCookie(w, languageCookie, view.Language)
	}
	if cookie, err := r.Cookie(orderCookie); err == nil {
		last, _ := s.orders.Get(cookie.Value)
		view.LastOrder = last.ID
	}
	if err := s.pages.Render(w, status, view); err != nil {
		s.config.Logger.Error("could not render a page", "page", name, "error", err)
	}
}

// showProblem speaks to the shopper in their language, and folds the cause away.
func (s *Shop) showProblem(w http.ResponseWriter, r *http.Request, status int, err error) {
	o, _ := s.orders.Get(mux.Vars(r)["order"])
	s.render(w, r, status, "problem", "That did not work", struct {
		Status       int
		Cause, Order string
	}{status, err.Error(), o.ID})
}

func (s *Shop) setCookie(w http.ResponseWriter, name, value string) {
	http.SetCookie(w, &http.Cookie{
		Name: name, Value: value, Path: s.prefix + "/", HttpOnly: true, SameSite: http.SameSiteLaxMode,
	})
}

func showOrder(w http.ResponseWriter, r *http.Request, id string) {
	redirect(w, root(r)+"order/"+url.PathEscape(id))
}

// root returns the relative URL from the request's page to the shop's front page.
func root(r *http.Request) string {
	if depth := strings.Count(r.URL.Path, "/") - 1; depth > 0 {
		return strings.Repeat("../", depth)
	}
	return "./"
}
