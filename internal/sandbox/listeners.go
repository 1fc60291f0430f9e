package sandbox

import (
	"cmp"
	"errors"
	"fmt"
	"net"

	"paysandbox/internal/lib/httpserver"
)

// ErrTLSListen is wrapped by the error when Config.TLSListen cannot be opened.
var ErrTLSListen = errors.New("HTTPS")

type listeners struct {
	plain  net.Listener
	secure net.Listener // nil without HTTPS
}

func listen(config Config) (l listeners, err error) {
	l.plain, err = httpserver.Listen(cmp.Or(config.Listen, defaultListen))
	if err != nil || config.TLSListen == "" {
		return l, err
	}
	l.secure, err = httpserver.Listen(config.TLSListen)
	if err != nil {
		return l, errors.Join(fmt.Errorf("%w: %w", ErrTLSListen, err), l.plain.Close())
	}
	return l, nil
}

// shared reports whether other machines can connect.
func (l listeners) shared() bool {
	return !httpserver.OnLoopback(l.plain) || l.secure != nil && !httpserver.OnLoopback(l.secure)
}

func (l listeners) close() error {
	if l.secure == nil {
		return l.plain.Close()
	}
	return errors.Join(l.plain.Close(), l.secure.Close())
}
