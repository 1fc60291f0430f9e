package sandbox

import (
	"cmp"
	"net/http"
	"strings"

	"paysandbox/internal/sandbox/access"
	"paysandbox/internal/sandbox/control"
)

// Token is what the control API and the dashboard ask for: the one that was
// configured, one made up because the sandbox listens beyond loopback, or none.
func (s *Server) Token() string { return s.token }

// DashboardURL is the link that opens the dashboard, and signs the browser in.
func (s *Server) DashboardURL() string {
	return access.SignInURL(cmp.Or(s.publicURL, s.URL()), s.token)
}

// dispatch sends each request to one of the two routers. Those for the control
// API and the dashboard must pass the access guard first.
func (s *Server) dispatch(config Config, public, steering http.Handler) (http.Handler, error) {
	guard, err := access.New(access.Config{Token: s.token, PublicURL: config.PublicURL, Hosts: config.AllowHosts})
	if err != nil {
		return nil, err
	}
	guarded := guard.Protect(s.commands.track(steering))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch path := r.URL.Path; {
		case control.IsOpen(r):
			steering.ServeHTTP(w, r)
		case path == "/" || strings.HasPrefix(path, control.Prefix+"/"):
			guarded.ServeHTTP(w, r)
		default:
			public.ServeHTTP(w, r)
		}
	}), nil
}
