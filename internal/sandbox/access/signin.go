package access

import (
	"crypto/sha256"
	_ "embed"
	"encoding/hex"
	"html/template"
	"net/http"
	"net/url"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/signature"
)

//go:embed signin.html
var signInPage string

const maxSignInForm = 16 << 10

// keepFragment passes on a link's fragment, which no server sees. A redirect keeps that of the form's address.
const keepFragment = `document.forms[0].action += location.hash`

// SignInURL is the link that signs a browser in and opens the dashboard.
func SignInURL(base, token string) string {
	link := strings.TrimRight(base, "/") + "/"
	if token != "" {
		link += "?token=" + url.QueryEscape(token)
	}
	return link
}

// sessionCookie is derived from the token, so it outlives a restart and does not
// give the token away. Cookies ignore ports, so each sandbox names its own.
//
// It has no Path. Signing in happens at the sandbox's root, and the browser
// then scopes the cookie to that, whatever prefix a proxy has put in front.
func sessionCookie(token string) http.Cookie {
	derive := func(purpose string) string {
		sum := sha256.Sum256([]byte(purpose + "\x00" + token))
		return hex.EncodeToString(sum[:])
	}
	name := "paysandbox_" + derive("name")[:8]
	return http.Cookie{Name: name, Value: derive("session"), HttpOnly: true, SameSite: http.SameSiteLaxMode}
}

func isSignIn(r *http.Request) bool {
	return r.URL.Path == "/" && (r.URL.Query().Has("token") || r.URL.Query().Has("sign-in"))
}

func (g *Guard) signIn(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, maxSignInForm)
	next := r.FormValue("next")
	if !signature.SameSecret(strings.TrimSpace(r.FormValue("token")), g.token) {
		showSignIn(w, r, next, true)
		return
	}
	cookie := g.session
	cookie.Secure = r.TLS != nil || r.Header.Get("X-Forwarded-Proto") == "https"
	http.SetCookie(w, &cookie)
	// Not http.Redirect, which would make the path absolute and lose a proxy's
	// prefix. The dot keeps next on this host.
	w.Header().Set("Location", "./"+strings.TrimLeft(next, `/\`))
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(http.StatusSeeOther)
}

func isSignOut(r *http.Request) bool {
	return r.Method == http.MethodPost && r.URL.Path == "/" && r.URL.Query().Has("sign-out")
}

// signOut happens at the root too, so that the cookie which it removes has the same scope.
func (g *Guard) signOut(w http.ResponseWriter) {
	cookie := g.session
	cookie.Value, cookie.MaxAge = "", -1
	http.SetCookie(w, &cookie)
	w.Header().Set("Location", "./")
	w.WriteHeader(http.StatusSeeOther)
}

// askForToken answers a browser with the sign-in page, and a program with a problem.
func askForToken(w http.ResponseWriter, r *http.Request) {
	if strings.Contains(r.Header.Get("Accept"), "text/html") {
		next := ""
		if r.Method == http.MethodGet {
			next = r.URL.RequestURI()
		}
		showSignIn(w, r, next, false)
		return
	}
	detail := "this sandbox needs its token: send the header Authorization: Bearer TOKEN, with the value of --token or the one that it printed at start"
	if r.Header.Get("Authorization") != "" {
		detail = "that is not this sandbox's token: send Authorization: Bearer TOKEN, with the value of --token or the one that it printed at its latest start"
	}
	w.Header().Set("WWW-Authenticate", `Bearer realm="paysandbox"`)
	rest.WriteError(w, model.NewProblem(http.StatusUnauthorized, "%s", detail))
}

func showSignIn(w http.ResponseWriter, r *http.Request, next string, wrong bool) {
	h := w.Header()
	h.Set("Content-Type", "text/html; charset=utf-8")
	h.Set("Cache-Control", "no-store")
	h.Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'self'; "+
		"script-src "+checkout.ScriptSources(keepFragment))
	h.Set("WWW-Authenticate", `Bearer realm="paysandbox"`)
	w.WriteHeader(http.StatusUnauthorized)
	root := "./" + strings.Repeat("../", max(0, strings.Count(r.URL.EscapedPath(), "/")-1))
	page := template.Must(template.New("").Parse(signInPage))
	data := map[string]any{"Root": root, "Next": next, "Wrong": wrong, "Script": template.JS(keepFragment)}
	_ = page.Execute(w, data) // a browser that has gone needs no page
}
