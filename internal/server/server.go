// Package server puts a sandbox together, and serves it on one port.
package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"paysandbox/internal/access"
	"paysandbox/internal/courier"
	"paysandbox/internal/engine"
	"paysandbox/internal/httpserver"
	"paysandbox/internal/store"
	"paysandbox/internal/wire"
)

// DefaultListen is the address that the manual's examples use.
const DefaultListen = "127.0.0.1:8642"

// Config says how to run a sandbox. Its zero value works.
type Config struct {
	Listen string // DefaultListen if empty; port 0 takes a free one
	// PublicURL is where browsers reach the sandbox, if not by the name that
	// the shop's server uses.
	PublicURL string
	Seed      uint64       // fixes ids, unless it is 0
	Logger    *slog.Logger // nil discards

	Data        string // the folder that keeps everything; empty for memory
	MaxPayments int    // kept in memory; DefaultMaxPayments if 0

	// Token protects the control API and the dashboard. If it is empty and the
	// sandbox listens beyond loopback, one is made up: see Server.Token.
	Token string
	// AllowHosts are more names by which a sandbox with no token may be steered.
	AllowHosts []string
}

// Server is a running sandbox.
type Server struct {
	token     string
	publicURL string
	http      *httpserver.Server
	engine    *engine.Engine
	store     store.Store
	transport *http.Transport
	// closing ends streams and long waits, which would hold up a shutdown.
	closing     context.Context
	signalClose context.CancelFunc
	close       func() error
}

// Start returns a sandbox that is listening and ready.
func Start(config Config) (*Server, error) {
	if config.PublicURL != "" {
		if err := wire.CheckURL(config.PublicURL); err != nil {
			return nil, fmt.Errorf("the public URL %w", err)
		}
	}
	config.Logger = cmp.Or(config.Logger, slog.New(slog.DiscardHandler))
	listener, err := httpserver.Listen(cmp.Or(config.Listen, DefaultListen))
	if err != nil {
		return nil, err
	}
	s := &Server{transport: courier.NewTransport()}
	if s.store, config.MaxPayments, err = openStore(config); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	s.token, s.publicURL = config.Token, config.PublicURL
	if s.token == "" && !httpserver.OnLoopback(listener) {
		s.token = access.NewToken()
	}
	s.closing, s.signalClose = context.WithCancel(context.Background())
	s.close = sync.OnceValue(s.shutDown)
	if err := s.start(config, listener); err != nil {
		return nil, errors.Join(err, listener.Close(), s.Close())
	}
	return s, nil
}

func (s *Server) start(config Config, listener net.Listener) error {
	simulators, err := newSimulators()
	if err != nil {
		return err
	}
	var providers []engine.Provider
	for _, sim := range simulators {
		providers = append(providers, sim)
	}
	s.engine, err = engine.New(engine.Config{
		Store: s.store, Providers: providers, Transport: s.transport, Logger: config.Logger, Now: time.Now, Seed: config.Seed,
		MaxPayments: config.MaxPayments,
	})
	if err != nil {
		return err
	}
	handler, err := s.routes(config, simulators)
	if err != nil {
		return err
	}
	s.http = httpserver.Serve(listener, handler, config.Logger)
	return nil
}

// URL is the sandbox's address on this machine, with no slash at the end.
func (s *Server) URL() string { return s.http.URL() }

// Close finishes the requests and callbacks in flight, within a few seconds.
func (s *Server) Close() error { return s.close() }

func (s *Server) shutDown() error {
	const grace = 3 * time.Second
	ctx, cancel := context.WithTimeout(context.Background(), grace)
	defer cancel()
	s.signalClose()
	// The engine first: a shop that is handling a callback still needs the API.
	if s.engine != nil {
		s.engine.Close(ctx)
	}
	var err error
	if s.http != nil {
		err = s.http.Close()
	}
	s.transport.CloseIdleConnections()
	return errors.Join(err, s.store.Close())
}
