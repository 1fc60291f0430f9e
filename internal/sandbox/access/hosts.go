package access

import (
	"net/http"
	"net/netip"
	"net/url"
	"strings"

	"paysandbox/internal/api/model"
)

// localNames lead to this machine, and are in nobody's public DNS zone.
func localNames() []string {
	return []string{"*.localhost", "host.docker.internal", "host.containers.internal"}
}

// knows reports whether a Host header is safe from DNS rebinding. IP addresses are,
// and so are names with no dot, such as localhost, since nobody can register them.
// X-Forwarded-Host is ignored, because a rebound page could set it.
func (g *Guard) knows(header string) bool {
	host := (&url.URL{Host: header}).Hostname()
	_, err := netip.ParseAddr(host)
	return err == nil || !strings.Contains(host, ".") || host == "localhost." || g.hosts.Has(host)
}

func unknownHost(header string) error {
	return model.NewProblem(http.StatusForbidden,
		"the sandbox does not know itself as %.100q, and a web page could have pointed that name here; to allow it, start the sandbox with --allow-host and that name, or with --token",
		(&url.URL{Host: header}).Hostname())
}
