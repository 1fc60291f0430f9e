package certs

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

// secretFile holds the key and the certificate together, so that no crash can
// leave one without the other.
const secretFile = "ca-key.pem"

// OpenAuthority returns the CA that a folder keeps, and makes it the first time.
// It never replaces one, since clients have been told to trust it.
func OpenAuthority(folder string, hosts []string) (*Authority, error) {
	path := filepath.Join(folder, secretFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		err = createAuthority(path, hosts)
		if err == nil {
			data, err = os.ReadFile(path)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("keeping the sandbox's CA: %w", err)
	}
	pair, err := tls.X509KeyPair(data, data)
	if err == nil && time.Now().After(pair.Leaf.NotAfter) {
		err = errors.New("it has expired")
	}
	if err != nil {
		return nil, fmt.Errorf("the CA in %s cannot be used (%w); restore that file, or delete it and have clients trust the new CA", path, err)
	}
	return &Authority{pair}, nil
}

func createAuthority(path string, hosts []string) error {
	authority, err := NewAuthority(hosts)
	if err != nil {
		return err
	}
	key, err := x509.MarshalPKCS8PrivateKey(authority.pair.PrivateKey)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(path), secretFile+".*") // only its owner can read it
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	keyPEM := pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})
	_, err = draft.Write(append(keyPEM, authority.PEM()...))
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	// Unlike a rename, a link never replaces a CA that another process has just made.
	// The rename is for file systems without links.
	if err := os.Link(draft.Name(), path); err == nil || errors.Is(err, fs.ErrExist) {
		return nil
	}
	return os.Rename(draft.Name(), path)
}
