package hostlist

import (
	"net/netip"
	"strings"
	"testing"
)

func FuzzAnEntryMatchesWhatItNames(f *testing.F) {
	for _, entry := range []string{
		"Shop.Test.", "*.shop.test", " 10.1.2.3 ", "[::1]", "fe80::1%eth0", "10.1.2.3/8", "fd00::/8",
		"::ffff:10.1.2.3", "::ffff:10.0.0.0/104", "::ffff:10.0.0.0/8", "", ".", "http://shop.test", "shop.test:80",
	} {
		f.Add(entry)
	}
	f.Fuzz(func(t *testing.T, entry string) {
		list, err := ParseList([]string{entry})
		if err != nil {
			return
		}
		host := strings.TrimSpace(entry)
		if list.Empty() {
			// An empty list narrows nothing, so only a blank entry may give one.
			if host != "" {
				t.Fatalf("%q was skipped in silence", entry)
			}
			return
		}
		host = strings.Replace(strings.Trim(normal(host), "[]"), "*.", "www.", 1)
		if network, err := netip.ParsePrefix(host); err == nil {
			host = network.Addr().String()
		}
		if !list.Has(host) {
			t.Errorf("%q does not match %q", entry, host)
		}
		if other := "not-" + host; !list.HasNetworks() && !strings.Contains(entry, "*") && list.Has(other) {
			t.Errorf("%q matches %q", entry, other)
		}
	})
}
