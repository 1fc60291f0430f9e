package certs

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"

	"paysandbox/internal/lib/userfile"
)

// LoadPair reads a certificate chain and its key. With no keyFile, the key is in
// the certificate's file.
func LoadPair(certFile, keyFile string) (tls.Certificate, error) {
	keyFile = cmp.Or(keyFile, certFile)
	chain, chainErr := os.ReadFile(certFile)
	key, keyErr := os.ReadFile(keyFile)
	if err := cmp.Or(chainErr, keyErr); err != nil {
		return tls.Certificate{}, err
	}
	pair, err := tls.X509KeyPair(asText(chain), asText(key))
	if err != nil {
		return pair, fmt.Errorf("%s and %s must be a certificate and its unencrypted key, in PEM: %w", certFile, keyFile, err)
	}
	return pair, nil
}

// Roots returns the system's CAs and those in the files, PEM or DER. With no
// files it returns nil, which to crypto/tls means the system's.
func Roots(files ...string) (*x509.CertPool, error) {
	if len(files) == 0 {
		return nil, nil
	}
	pool, err := x509.SystemCertPool()
	if err != nil {
		pool = x509.NewCertPool()
	}
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			return nil, err
		}
		if certificate, err := x509.ParseCertificate(data); err == nil {
			pool.AddCert(certificate)
		} else if !pool.AppendCertsFromPEM(asText(data)) {
			return nil, fmt.Errorf("%s holds no certificate: expected PEM (-----BEGIN CERTIFICATE-----) or DER", file)
		}
	}
	return pool, nil
}

// asText undoes what PowerShell's > and some editors do to a PEM file.
func asText(data []byte) []byte {
	if text, err := userfile.Text("", data); err == nil {
		return []byte(text)
	}
	return data
}
