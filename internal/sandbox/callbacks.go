package sandbox

import (
	"fmt"
	"net/http"

	"paysandbox/internal/lib/certs"
	"paysandbox/internal/sim/delivery"
	"paysandbox/internal/sim/hostlist"
)

func callbackTransport(config Config) (*http.Transport, error) {
	only, err := hostlist.ParseList(config.CallbackHosts)
	if err != nil {
		return nil, fmt.Errorf("--callback-hosts: %w", err)
	}
	roots, err := certs.Roots(config.CallbackCAs...)
	if err != nil {
		return nil, fmt.Errorf("--callback-ca: %w", err)
	}
	transport := delivery.NewTransport(only, roots)
	if config.Dial != nil {
		transport.DialContext = config.Dial
	}
	return transport, nil
}
