package server

import (
	"fmt"
	"net/http"

	"paysandbox/internal/certs"
	"paysandbox/internal/courier"
	"paysandbox/internal/hostname"
)

func callbackTransport(config Config) (*http.Transport, error) {
	only, err := hostname.ParseList(config.CallbackHosts)
	if err != nil {
		return nil, fmt.Errorf("--callback-hosts: %w", err)
	}
	roots, err := certs.Roots(config.CallbackCAs...)
	if err != nil {
		return nil, fmt.Errorf("--callback-ca: %w", err)
	}
	transport := courier.NewTransport(only, roots)
	if config.Dial != nil {
		transport.DialContext = config.Dial
	}
	return transport, nil
}
