package sandbox

import (
	"cmp"
	"errors"
	"fmt"
	"net"

	"paysandbox/internal/lib/httpserver"
)

// ErrTLSListen marks a failure to listen as that of Config.TLSListen.
var ErrTLSListen = errors.New("HTTPS")

type listeners struct {
	plain  net.Listener
	secure net.Listener // nil without HTTPS
}

func listen(config Config) (l listeners, err error) {
	if l.plain, err = httpserver.Listen(cmp.Or(config.Listen, defaultListen)); err != nil || config.TLSListen == "" {
		return l, err
	}
	if l.secure, err = httpserver.Listen(config.TLSListen); err != nil {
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
