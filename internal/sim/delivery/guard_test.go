package delivery

import (
	"net"
	"strings"
	"testing"

	"paysandbox/internal/sim/hostlist"
)

// These tests ask the predicate, and never dial.

func TestForbiddenAddresses(t *testing.T) {
	// Not even a list that names them lets them through.
	everything, err := hostlist.ParseList([]string{"shop.test", "0.0.0.0/0", "::/0"})
	if err != nil {
		t.Fatal(err)
	}
	for _, g := range []guard{newGuard(hostlist.List{}), newGuard(everything)} {
		for address := range strings.FieldsSeq(`169.254.169.254 169.254.170.2 169.254.0.0 169.254.255.255 100.100.100.200 168.63.129.16 192.0.0.192 224.0.0.1
			fe80::1 fe80::a9fe:a9fe%eth0 febf::1 ff02::1 fd00:ec2::254 fd00:ec2::254%eth0 fd00:ec2::23 fd20:ce::254 fd00:c1::a9fe:a9fe
			::ffff:169.254.169.254 ::ffff:6464:64c8 ::169.254.169.254 ::ffff:0:a9fe:a9fe 64:ff9b::a9fe:a9fe 64:ff9b:1::a83f:8110 2002:a9fe:a9fe::1`) {
			err := g.check("shop.test", net.JoinHostPort(address, "80"))
			if err == nil || !strings.Contains(err.Error(), "never go") {
				t.Errorf("%s: %v", address, err)
			}
		}
		for address := range strings.FieldsSeq(`127.0.0.1 0.0.0.0 10.0.0.5 172.18.0.3 192.168.1.2 169.253.255.255 169.255.0.0 100.100.100.201 203.0.113.9
			::1 ::ffff:127.0.0.1 fd12::1 2001:db8::a9fe:a9fe 64:ff9b::cb00:7109`) {
			if err := g.check("shop.test", net.JoinHostPort(address, "80")); err != nil {
				t.Errorf("%s: %v", address, err)
			}
		}
	}
}

func TestCallbackHostsNarrow(t *testing.T) {
	list, err := hostlist.ParseList([]string{"Shop", " *.example.test", "10.1.0.0/16", "[::1]", ""})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		host, resolved string
		allowed        bool
	}{
		{"shop", "172.18.0.3:80", true},
		{"SHOP.", "172.18.0.3:80", true},
		{"a.b.example.test", "203.0.113.9:443", true},
		{"any.name", "10.1.2.3:80", true},
		{"any.name", "[::ffff:10.1.2.3]:80", true},
		{"localhost", "[::1]:80", true},
		{"localhost", "127.0.0.1:80", false},
		{"shop.other.test", "203.0.113.9:80", false},
		{"badexample.test", "203.0.113.9:80", false},
		{"example.test", "203.0.113.9:80", false},
		{"10.2.0.1", "10.2.0.1:80", false},
	} {
		if err := newGuard(list).check(c.host, c.resolved); (err == nil) != c.allowed {
			t.Errorf("%s at %s: %v", c.host, c.resolved, err)
		}
	}
	for _, entry := range []string{"http://shop", "shop:8080", "10.0.0.0/33", "*", "a b"} {
		if _, err := hostlist.ParseList([]string{entry}); err == nil {
			t.Errorf("%q is taken for a host", entry)
		}
	}
}
