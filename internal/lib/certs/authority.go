// Package certs makes the sandbox's certificates, and reads those of users.
package certs

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"time"
)

const (
	authorityLife = 10 * 365 * 24 * time.Hour
	serverLife    = 397 * 24 * time.Hour // the most that every client accepts
	clockSkew     = 24 * time.Hour
)

// Authority is a CA that is good for a few names only, so that trusting it does
// not let whoever gets its key pose as any other site.
type Authority struct{ pair tls.Certificate }

// NewAuthority makes a CA for localhost, loopback addresses and the given hosts.
func NewAuthority(hosts []string) (*Authority, error) {
	pair, err := issue(&x509.Certificate{
		// Trust stores tell CAs apart by name.
		Subject:  pkix.Name{Organization: []string{"paysandbox"}, CommonName: "paysandbox test CA " + rand.Text()[:8]},
		NotAfter: time.Now().Add(authorityLife),
		KeyUsage: x509.KeyUsageCertSign, IsCA: true, MaxPathLenZero: true,

		// A CA may issue any name of a kind that has no constraint, so each kind has one.
		PermittedDNSDomainsCritical: true,
		PermittedDNSDomains:         append([]string{"localhost"}, hosts...),
		PermittedIPRanges: []*net.IPNet{
			{IP: net.IP{127, 0, 0, 0}, Mask: net.CIDRMask(8, 32)},
			{IP: net.IPv6loopback, Mask: net.CIDRMask(128, 128)},
		},
		PermittedEmailAddresses: []string{"localhost"},
		PermittedURIDomains:     []string{"localhost"},
	}, nil)
	return &Authority{pair}, err
}

// PEM is the CA's certificate, for clients to trust.
func (a *Authority) PEM() []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: a.pair.Leaf.Raw})
}

// ServerCertificate issues a certificate for every name that the CA is good for.
func (a *Authority) ServerCertificate() (tls.Certificate, error) {
	return issue(&x509.Certificate{
		Subject:     pkix.Name{Organization: []string{"paysandbox"}, CommonName: "localhost"},
		NotAfter:    time.Now().Add(serverLife - clockSkew),
		KeyUsage:    x509.KeyUsageDigitalSignature,
		DNSNames:    a.pair.Leaf.PermittedDNSDomains,
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1), net.IPv6loopback},
	}, &a.pair)
}

// issue gives a template a new key, and has it signed by the issuer, or if that
// is nil by itself.
func issue(template *x509.Certificate, issuer *tls.Certificate) (tls.Certificate, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return tls.Certificate{}, err
	}
	template.NotBefore = time.Now().Add(-clockSkew)
	template.BasicConstraintsValid = true
	template.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth}
	if issuer == nil {
		issuer = &tls.Certificate{Leaf: template, PrivateKey: key}
	}
	der, err := x509.CreateCertificate(rand.Reader, template, issuer.Leaf, key.Public(), issuer.PrivateKey)
	if err != nil {
		return tls.Certificate{}, err
	}
	leaf, err := x509.ParseCertificate(der)
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key, Leaf: leaf}, err
}
