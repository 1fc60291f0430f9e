package gateway

import (
	"cmp"
	"net/http"
	"strings"
)

// BaseURL is where a browser reaches the sandbox, with no slash at the end. The
// X-Forwarded headers are safe to trust, since they affect only their sender's answer.
func (g *Gateway) BaseURL(r *http.Request) string {
	if g.PublicURL != "" {
		return strings.TrimRight(g.PublicURL, "/")
	}
	forwarded := func(name string) string {
		first, _, _ := strings.Cut(r.Header.Get("X-Forwarded-"+name), ",")
		return strings.TrimSpace(first)
	}
	scheme := "http"
	if r.TLS != nil || forwarded("Proto") == "https" {
		scheme = "https"
	}
	base := scheme + "://" + cmp.Or(forwarded("Host"), r.Host)
	if prefix := strings.Trim(forwarded("Prefix"), "/"); prefix != "" {
		base += "/" + prefix
	}
	return base
}
