// Package httpserver runs an HTTP server that is listening once it exists, has
// limits on slow clients, and stops cleanly.
package httpserver

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"
)

const shutdownGrace = 3 * time.Second

// Listen opens an address. The error wraps the system's, such as EADDRINUSE.
func Listen(address string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	if failure, ok := errors.AsType[*net.OpError](err); ok {
		return nil, fmt.Errorf("cannot listen on %s: %w", address, failure.Err)
	}
	return listener, err
}

// URL is the address by which this machine reaches a listener.
func URL(listener net.Listener) string {
	address := *listener.Addr().(*net.TCPAddr)
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	return "http://" + address.String()
}

// OnLoopback reports whether only this machine can reach a listener.
func OnLoopback(listener net.Listener) bool {
	return listener.Addr().(*net.TCPAddr).IP.IsLoopback()
}

// Server serves one listener.
type Server struct {
	url     string
	server  *http.Server
	stopped chan error

	mu     sync.Mutex
	unused map[net.Conn]bool
}

// Options configure a server. The zero value works.
type Options struct {
	Logger *slog.Logger // nil discards
	// TLS turns on HTTPS. It is HTTP/1.1 only, so that a dropped connection and
	// the limits mean the same with it as without.
	TLS *tls.Config
	// Context, if set, ends every request's context when it ends.
	Context context.Context
}

// Serve starts serving.
func Serve(listener net.Listener, handler http.Handler, options Options) *Server {
	return serve(listener, handler, options, defaultLimits())
}

func serve(listener net.Listener, handler http.Handler, options Options, limits limits) *Server {
	s := &Server{url: URL(listener), stopped: make(chan error, 1), unused: map[net.Conn]bool{}}
	listener = &limitedListener{listener, limits}
	if options.TLS != nil {
		s.url = strings.Replace(s.url, "http", "https", 1)
		listener = tls.NewListener(listener, options.TLS)
	}
	logger := cmp.Or(options.Logger, slog.New(slog.DiscardHandler))
	s.server = &http.Server{
		Handler:           handler,
		MaxHeaderBytes:    limits.headerBytes,
		ReadHeaderTimeout: limits.header,
		ReadTimeout:       limits.request, // net/http lifts it once the body has been read
		IdleTimeout:       limits.idle,
		ErrorLog:          slog.NewLogLogger(logger.Handler(), slog.LevelError),
		ConnState:         s.track,
		BaseContext:       func(net.Listener) context.Context { return cmp.Or(options.Context, context.Background()) },
	}
	s.server.RegisterOnShutdown(s.closeUnused)
	go func() { s.stopped <- s.server.Serve(listener) }()
	return s
}

// URL is the server's address on this machine.
func (s *Server) URL() string { return s.url }

// Close waits a few seconds for requests in flight, and then cuts them off.
// Call it once.
func (s *Server) Close() error {
	ctx, cancel := context.WithTimeout(context.Background(), shutdownGrace)
	defer cancel()
	if s.server.Shutdown(ctx) != nil {
		_ = s.server.Close() // its only error is that of the listener, which is closed already
	}
	if err := <-s.stopped; !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// track remembers connections that have sent nothing. Browsers and HTTP clients
// open such spares, and Shutdown would wait five seconds for each.
func (s *Server) track(conn net.Conn, state http.ConnState) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if state == http.StateNew {
		s.unused[conn] = true
	} else {
		delete(s.unused, conn)
	}
}

func (s *Server) closeUnused() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for conn := range s.unused {
		_ = conn.Close() // it may have gone by itself
	}
}
