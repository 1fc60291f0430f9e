// Package hostlist matches hosts against a list that a user gave.
package hostlist

import (
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strings"
)

var namePattern = regexp.MustCompile(`^(\*\.)?[a-z0-9_-]+(\.[a-z0-9_-]+)*$`)

// List holds names, wildcards such as *.shop.test, addresses and networks.
type List struct {
	names    []string
	networks []netip.Prefix
}

// ParseList reads entries, and skips blank ones.
func ParseList(entries []string) (List, error) {
	var list List
	for _, entry := range entries {
		name := normal(strings.TrimSpace(entry))
		if network, err := ParseNetwork(unbracketed(name)); err == nil {
			list.networks = append(list.networks, network)
		} else if namePattern.MatchString(name) {
			list.names = append(list.names, name)
		} else if strings.TrimSpace(entry) != "" {
			return List{}, fmt.Errorf("%.100q must be a name (shop.test or *.shop.test), an address or a network (10.0.0.0/8), with no scheme or port", entry)
		}
	}
	return list, nil
}

// ParseNetwork reads a network, or an address as the network of itself alone.
func ParseNetwork(text string) (netip.Prefix, error) {
	if address, err := netip.ParseAddr(text); err == nil {
		address = address.Unmap()
		return address.Prefix(address.BitLen())
	}
	network, err := netip.ParsePrefix(text)
	// Addresses are compared unmapped, so ::ffff:10.0.0.0/104 must become 10.0.0.0/8.
	const mappingBits = 96
	if err == nil && network.Addr().Is4In6() {
		return network.Addr().Unmap().Prefix(network.Bits() - mappingBits)
	}
	return network, err
}

// unbracketed takes off the brackets that a URL puts around an address. A network has none.
func unbracketed(host string) string {
	if strings.Contains(host, "/") {
		return host
	}
	return strings.Trim(host, "[]")
}

func normal(host string) string { return strings.TrimSuffix(strings.ToLower(host), ".") }

// With returns the list with one more name.
func (l List) With(name string) List {
	l.names = append(slices.Clip(l.names), normal(name))
	return l
}

// Empty reports whether the list has no entry.
func (l List) Empty() bool { return len(l.names) == 0 && !l.HasNetworks() }

// HasNetworks reports whether any entry is an address or a network.
func (l List) HasNetworks() bool { return len(l.networks) > 0 }

// Has reports whether a host, without its port, is on the list. It resolves no name.
func (l List) Has(host string) bool {
	if address, err := netip.ParseAddr(host); err == nil {
		address = address.Unmap().WithZone("")
		return slices.ContainsFunc(l.networks, func(network netip.Prefix) bool { return network.Contains(address) })
	}
	host = normal(host)
	return slices.ContainsFunc(l.names, func(name string) bool {
		suffix, wild := strings.CutPrefix(name, "*")
		return host == name || wild && strings.HasSuffix(host, suffix)
	})
}
