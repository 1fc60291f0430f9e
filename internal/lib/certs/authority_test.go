package certs

import (
	"bytes"
	"crypto/x509"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

func TestTheKeyIsNoGoodForOtherNames(t *testing.T) {
	authority, err := NewAuthority([]string{"demo.bank.test"})
	if err != nil {
		t.Fatal(err)
	}
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(authority.PEM())
	for name, want := range map[string]bool{
		"localhost": true, "demo.bank.test": true, "127.0.0.1": true, "::1": true,
		"bank.test": false, "api.bank.test": false, "example.com": false, "10.0.0.1": false, "2001:db8::1": false,
	} {
		template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), DNSNames: []string{name}}
		if ip := net.ParseIP(name); ip != nil {
			template.DNSNames, template.IPAddresses = nil, []net.IP{ip}
		}
		pair, err := issue(template, &authority.pair)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := pair.Leaf.Verify(x509.VerifyOptions{Roots: roots, DNSName: name}); (err == nil) != want {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAFolderKeepsItsAuthority(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "new")
	first, err := OpenAuthority(folder, nil)
	if err != nil {
		t.Fatal(err)
	}
	if second, err := OpenAuthority(folder, nil); err != nil || !bytes.Equal(first.PEM(), second.PEM()) {
		t.Errorf("the second opening gave another CA: %v", err)
	}
	path := filepath.Join(folder, secretFile)
	if info, err := os.Stat(path); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the key's file: %v, %v", info, err)
	}

	if err := os.WriteFile(path, []byte("damaged"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err = OpenAuthority(folder, nil)
	if kept, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), path) || string(kept) != "damaged" {
		t.Errorf("a damaged file gave %v, and now holds %q", err, kept)
	}
}
