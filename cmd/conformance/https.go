package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"

	"paysandbox/internal/conformance/config"
	"paysandbox/internal/sandbox"
)

const usualDataFolder = "sandbox-data"

// fixedHost has the flags that let the run's own sandbox stand in for a host
// that is written into the shop. They are named as those of the sandbox command.
type fixedHost struct {
	TLSListen string `group:"HTTPS" placeholder:"ADDR" env:"CONFORMANCE_TLS_LISTEN" help:"Have the sandbox serve HTTPS too, for a shop with a fixed provider host. Such a shop dials port 443."`
	Data      string `group:"HTTPS" placeholder:"DIR" env:"CONFORMANCE_DATA" help:"Keep the sandbox's CA in this folder, with ca.pem for the shop to trust. The default is sandbox-data."`
	TLSCert   string `group:"HTTPS" placeholder:"FILE" env:"CONFORMANCE_TLS_CERT" help:"Your certificate chain, in PEM, in place of one from that CA."`
	TLSKey    string `group:"HTTPS" placeholder:"FILE" env:"CONFORMANCE_TLS_KEY" help:"Its key, if that is not in the same file."`
}

// adoptHTTPS fills in from the file what the flags leave open.
func (h *fixedHost) adoptHTTPS(file config.Sandbox, given flagSet) {
	// A running sandbox has its own HTTPS settings.
	if given["sandbox"] {
		return
	}
	fallBack(&h.TLSListen, given["tls-listen"], file.TLSListen)
	fallBack(&h.Data, given["data"], file.Data)
	// A certificate and its key come from one place.
	fallBack(&h.TLSCert, given["tls-cert"], file.TLSCert)
	fallBack(&h.TLSKey, given["tls-cert"] || given["tls-key"], file.TLSKey)
}

func (h fixedHost) checkHTTPS(runningSandbox string) error {
	switch {
	case h == fixedHost{}:
		return nil
	case runningSandbox != "":
		return errors.New("--tls-listen, --data, --tls-cert and --tls-key are for a sandbox that the run starts; " +
			"leave out --sandbox, or give them to that sandbox")
	case h.TLSListen == "":
		return errors.New("--data, --tls-cert and --tls-key need --tls-listen, such as 127.0.0.1:443")
	}
	return nil
}

// caFolder is empty if the sandbox's own CA is not used.
func (h fixedHost) caFolder() string {
	if h.TLSListen == "" || h.TLSCert != "" {
		return ""
	}
	return cmp.Or(h.Data, usualDataFolder)
}

// announceHTTPS writes the CA's certificate where the shop can be pointed at it,
// and gives the line that tells the user so.
func (h fixedHost) announceHTTPS(server *sandbox.Server) (string, error) {
	if h.caFolder() == "" {
		return server.TLSURL(), nil
	}
	path, err := filepath.Abs(filepath.Join(h.caFolder(), "ca.pem"))
	if err == nil {
		err = os.WriteFile(path, server.CA(), 0o644)
	}
	if err != nil {
		return "", fmt.Errorf("writing the CA's certificate: %w", err)
	}
	return fmt.Sprintf("%s, for a shop that trusts %s", server.TLSURL(), path), nil
}

// adviseOnHTTPS adds the remedy to a failure to open the HTTPS port.
func adviseOnHTTPS(err error) error {
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		return fmt.Errorf("%w; stop what is there, or choose another address with --tls-listen, such as 127.0.0.2:443", err)
	case errors.Is(err, os.ErrPermission):
		return fmt.Errorf("%w; a port below 1024 needs a right, which on Linux this gives: "+
			"sudo setcap cap_net_bind_service=+ep \"$(command -v conformance)\"", err)
	}
	return err
}
