// Package access decides who may use the control API and the dashboard. If there
// is a token, callers need it. Otherwise they must be on this machine. A web page
// of another origin is always refused.
package access

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/sim/hostlist"
	"paysandbox/internal/sim/signature"
)

var tokenShape = regexp.MustCompile(`^[!-~]{1,200}$`)

// NewToken makes up a token of 128 random bits.
func NewToken() string { return rand.Text() }

// Config says whom a Guard lets in.
type Config struct {
	Token     string   // empty if none is needed
	PublicURL string   // where browsers reach the sandbox, if that is known
	Hosts     []string // more host names to accept; with a token, every name is accepted
}

// Guard stands in front of the control API and the dashboard.
type Guard struct {
	token   string
	session http.Cookie
	hosts   hostlist.List
	origins *http.CrossOriginProtection
}

// New checks the configuration.
func New(config Config) (*Guard, error) {
	if config.Token != "" && !tokenShape.MatchString(config.Token) {
		return nil, errors.New("the token must be 1 to 200 ASCII characters with no space")
	}
	g := &Guard{token: config.Token, session: sessionCookie(config.Token), origins: http.NewCrossOriginProtection()}
	var err error
	g.hosts, err = hostlist.ParseList(append(localNames(), config.Hosts...))
	if err != nil {
		return nil, fmt.Errorf("the allowed host %w", err)
	}
	if public, err := url.Parse(config.PublicURL); err == nil && public.Host != "" {
		g.hosts = g.hosts.With(public.Hostname())
		// As a browser writes an origin: in lower case, without the default port.
		defaultPort := map[string]string{"http": ":80", "https": ":443"}[public.Scheme]
		host := strings.TrimSuffix(strings.ToLower(public.Host), defaultPort)
		return g, g.origins.AddTrustedOrigin(public.Scheme + "://" + host)
	}
	return g, nil
}

// Protect lets through to next only what may steer the sandbox.
func (g *Guard) Protect(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// Another origin may neither frame a button nor embed an answer.
		w.Header().Set("X-Frame-Options", "SAMEORIGIN")
		w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
		switch {
		// This stops DNS rebinding. Over HTTPS the certificate does that already.
		case g.token == "" && r.TLS == nil && !g.knows(r.Host):
			rest.WriteError(w, unknownHost(r.Host))
		case g.crossOrigin(r):
			rest.WriteError(w, model.NewProblem(http.StatusForbidden,
				"a web page on another origin may not steer the sandbox; if this is the sandbox's own page behind a proxy, start the sandbox with --public-url"))
		case g.token == "":
			next.ServeHTTP(w, r)
		case isSignOut(r):
			g.signOut(w)
		case isSignIn(r):
			g.signIn(w, r)
		case g.authorised(r):
			next.ServeHTTP(w, r)
		default:
			askForToken(w, r)
		}
	})
}

func (g *Guard) crossOrigin(r *http.Request) bool {
	if g.origins.Check(r) == nil {
		return false
	}
	// Over plain HTTP, Origin is compared with Host, which a proxy may have moved to
	// X-Forwarded-Host. That header is safe here: a page cannot set it across origins.
	forwarded, _, _ := strings.Cut(r.Header.Get("X-Forwarded-Host"), ",")
	if forwarded == "" {
		return true
	}
	asSent := *r
	asSent.Host = strings.TrimSpace(forwarded)
	return g.origins.Check(&asSent) != nil
}

func (g *Guard) authorised(r *http.Request) bool {
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return signature.SameSecret(strings.TrimSpace(token), g.token)
	}
	for _, cookie := range r.CookiesNamed(g.session.Name) {
		if signature.SameSecret(cookie.Value, g.session.Value) {
			return true
		}
	}
	return false
}
