package delivery

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"syscall"

	"paysandbox/internal/sim/hostlist"
)

// guard decides where callbacks may go. It judges the address that is about to
// be dialled, so neither a host name nor DNS rebinding gets around it.
type guard struct {
	only     hostlist.List // empty for anywhere
	metadata []netip.Prefix
	// carriers are IPv6 networks whose last four bytes are an IPv4 address.
	carriers []netip.Prefix
}

func newGuard(only hostlist.List) guard {
	p := netip.MustParsePrefix
	return guard{
		only: only,
		// The clouds' metadata services that are not link-local.
		metadata: []netip.Prefix{
			p("100.100.100.200/32"),     // Alibaba
			p("168.63.129.16/32"),       // Azure
			p("192.0.0.192/32"),         // Oracle
			p("fd00:c1::a9fe:a9fe/128"), // Oracle
			p("fd00:ec2::/32"),          // AWS
			p("fd20:ce::254/128"),       // Google
			p("fd00:42::42/128"),        // Scaleway
			p("fd00:a9fe:a9fe::1/128"),  // Akamai
		},
		carriers: []netip.Prefix{p("::/96"), p("::ffff:0:0/96"), p("::ffff:0:0:0/96"), p("64:ff9b::/96"), p("64:ff9b:1::/48")},
	}
}

func (g guard) dial(ctx context.Context, network, address string) (net.Conn, error) {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return nil, err
	}
	// A name that no address could make acceptable is refused without a DNS lookup.
	if !g.only.Empty() && !g.only.HasNetworks() && !g.only.Has(host) {
		return nil, notListed(host)
	}
	dialer := net.Dialer{Control: func(_, resolved string, _ syscall.RawConn) error { return g.check(host, resolved) }}
	return dialer.DialContext(ctx, network, address)
}

// check reports why a URL's host may not be reached at an address and port.
func (g guard) check(host, resolved string) error {
	target, err := netip.ParseAddrPort(resolved)
	if err != nil {
		return err
	}
	address := target.Addr().WithZone("")
	switch {
	case g.forbidden(address) || g.forbidden(g.carried(address)):
		return fmt.Errorf("callbacks never go to a link-local, multicast or metadata address such as %s", address)
	case !g.only.Empty() && !g.only.Has(host) && !g.only.Has(address.String()):
		return notListed(host)
	}
	return nil
}

func notListed(host string) error {
	return fmt.Errorf("the host %.100q is not among --callback-hosts", host)
}

func (g guard) forbidden(address netip.Addr) bool {
	return address.IsLinkLocalUnicast() || address.IsMulticast() || within(g.metadata, address)
}

// carried returns the IPv4 address that an IPv6 one leads to, or else the address.
func (g guard) carried(address netip.Addr) netip.Addr {
	raw := address.As16()
	switch {
	case within(g.carriers, address):
		return netip.AddrFrom4([4]byte(raw[12:]))
	case raw[0] == 0x20 && raw[1] == 0x02: // 6to4
		return netip.AddrFrom4([4]byte(raw[2:6]))
	}
	return address
}

func within(networks []netip.Prefix, address netip.Addr) bool {
	return slices.ContainsFunc(networks, func(network netip.Prefix) bool { return network.Contains(address) })
}
