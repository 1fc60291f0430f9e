// Package httpclient makes the suite's HTTP requests. It sends them only to the
// shop that the user named, treats cookies as a browser does, can send several at
// the same instant, and records each exchange.
package httpclient

import (
	"cmp"
	"context"
	"crypto/x509"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"syscall"
)

// Guard decides where forgeries, duplicates and floods may go.
type Guard struct {
	// Hosts are the shop's host names. Any port of theirs counts as the shop. One
	// that this machine cannot reach may say where to connect instead, as in
	// host.docker.internal=localhost or shop:80=localhost:3000.
	Hosts []string
	// AllowPublic permits addresses that are neither loopback nor private.
	AllowPublic bool
	// Roots are the CAs that are trusted. Nil means the system's.
	Roots *x509.CertPool
}

// CheckURL refuses a URL that is not on one of the shop's hosts.
func (g Guard) CheckURL(u *url.URL) error {
	if u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" {
		return fmt.Errorf("%q is not an http or https URL", u.Redacted())
	}
	host := canonical(u.Hostname())
	if !slices.ContainsFunc(g.Hosts, func(entry string) bool { return parseHost(entry).name == host }) {
		return fmt.Errorf("%s is not the shop that was named (%s), so nothing is sent there; if it is the same shop, add --shop-host %s",
			u.Host, strings.Join(g.Hosts, ", "), u.Hostname())
	}
	return nil
}

// CheckAddress refuses an address that could be somebody's live shop. It is
// applied to what a name resolves to, before each connection.
func (g Guard) CheckAddress(addr netip.Addr) error {
	addr = addr.Unmap()
	if g.AllowPublic || addr.IsLoopback() || addr.IsPrivate() {
		return nil
	}
	return fmt.Errorf("%s is neither loopback nor private, and the suite forges and floods; if this is your own test shop, add --allow-public", addr)
}

// Dial connects, unless the address resolves to one that CheckAddress refuses.
func (g Guard) Dial(ctx context.Context, network, address string) (net.Conn, error) {
	dialer := net.Dialer{Control: func(_, resolved string, _ syscall.RawConn) error {
		addr, err := netip.ParseAddrPort(resolved)
		if err != nil {
			return err
		}
		return g.CheckAddress(addr.Addr())
	}}
	return dialer.DialContext(ctx, network, address)
}

// shopHost is one of a Guard's Hosts, of the form name[:port][=toName[:toPort]].
type shopHost struct{ name, port, toName, toPort string }

func parseHost(entry string) (h shopHost) {
	split := func(address string) (name, port string) {
		if name, port, err := net.SplitHostPort(address); err == nil {
			return name, port
		}
		return strings.Trim(address, "[]"), ""
	}
	from, to, _ := strings.Cut(entry, "=")
	h.name, h.port = split(from)
	h.name = canonical(h.name)
	h.toName, h.toPort = split(to)
	return h
}

// route gives the address to dial for a URL's host and port.
func (g Guard) route(address string) string {
	asked := parseHost(address)
	for _, entry := range g.Hosts {
		h := parseHost(entry)
		if h.toName != "" && h.name == asked.name && (h.port == "" || h.port == asked.port) {
			return net.JoinHostPort(h.toName, cmp.Or(h.toPort, asked.port))
		}
	}
	return address
}

// canonical gives all the names of this machine one spelling.
func canonical(host string) string {
	host = strings.TrimSuffix(strings.ToLower(host), ".")
	if addr, err := netip.ParseAddr(host); err == nil && addr.Unmap().IsLoopback() {
		return "localhost"
	}
	return host
}

// Under reports whether a URL is base, or has its origin and a path below it.
func Under(base string, u *url.URL) bool {
	b, err := url.Parse(base)
	spell := func(u *url.URL) string {
		return strings.Replace(strings.ToLower(address(u)), "127.0.0.1:", "localhost:", 1)
	}
	return err == nil && b.Scheme == u.Scheme && spell(b) == spell(u) &&
		strings.HasPrefix(u.Path+"/", strings.TrimRight(b.Path, "/")+"/")
}

// BelongsTo reports whether a URL is under base and not under other. If it is under
// both, as it can be behind a proxy, the longer of the two has it.
func BelongsTo(base, other string, u *url.URL) bool {
	return Under(base, u) && (!Under(other, u) || len(other) < len(base))
}

// address gives the host and port to dial for a URL.
func address(u *url.URL) string {
	usual := "80"
	if u.Scheme == "https" {
		usual = "443"
	}
	return net.JoinHostPort(u.Hostname(), cmp.Or(u.Port(), usual))
}
