// Package sandbox puts a sandbox together, and serves it on one port.
package sandbox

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

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/httpserver"
	"paysandbox/internal/lib/userfile"
	"paysandbox/internal/sandbox/access"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/message"
	"paysandbox/internal/sim/store"
)

// defaultListen is the address that the manual's examples use.
const defaultListen = "127.0.0.1:8642"

// Config says how to run a sandbox. Its zero value works.
type Config struct {
	Listen string // defaultListen if empty; port 0 takes a free one
	// PublicURL is where browsers reach the sandbox, if not by the name that
	// the shop's server uses.
	PublicURL string
	Seed      uint64       // fixes ids, unless it is 0
	Logger    *slog.Logger // nil discards

	Data        string // the folder that keeps everything; empty for memory
	MaxPayments int    // kept in memory; defaultMaxPayments if 0

	// Token protects the control API and the dashboard. If it is empty and the
	// sandbox listens beyond loopback, one is made up: see Server.Token.
	Token string
	// AllowHosts are more host names that the control API accepts when there is no token.
	AllowHosts []string

	// Accounts is a parsed config file, or nil.
	Accounts *userfile.Value

	TLSListen string // where to serve HTTPS too; empty for nowhere
	// TLSCert and TLSKey are PEM files. Without them the sandbox's own CA is used.
	TLSCert, TLSKey string
	// CAFolder keeps that CA in place of Data, for a sandbox whose payments stay in memory.
	CAFolder string

	CallbackHosts []string // where callbacks may go; empty for any host
	CallbackCAs   []string // files of CAs that callbacks trust, besides the system's
	// Dial, if set, makes every outgoing connection in place of the guarded
	// dialler. It keeps a test that makes up URLs from reaching any of them.
	Dial func(ctx context.Context, network, address string) (net.Conn, error)

	// Extend, if set, adds routes before the sandbox serves.
	Extend func(Site) error
	// Now, if set, is real time. With it a test opens an old data folder on the
	// day that it was written.
	Now func() time.Time
}

// Server is a running sandbox.
type Server struct {
	token       string
	publicURL   string
	configured  map[string]model.Account // what the config file says
	ca          []byte
	http, https *httpserver.Server
	commands    *commands
	engine      *engine.Engine
	store       store.Store
	transport   *http.Transport
	// closing ends streams, long waits and delays, which would hold up a shutdown.
	closing     context.Context
	signalClose context.CancelFunc
	close       func() error
}

// Start returns a sandbox that is listening and ready.
func Start(config Config) (*Server, error) {
	if config.PublicURL != "" {
		if err := message.CheckURL(config.PublicURL); err != nil {
			return nil, fmt.Errorf("the public URL %w", err)
		}
	}
	config.Logger = cmp.Or(config.Logger, slog.New(slog.DiscardHandler))
	if config.Now == nil {
		config.Now = time.Now
	}
	s := &Server{token: config.Token, publicURL: config.PublicURL}
	var err error
	s.transport, err = callbackTransport(config)
	if err != nil {
		return nil, err
	}
	ports, err := listen(config)
	if err != nil {
		return nil, err
	}
	if s.token == "" && ports.shared() {
		s.token = access.NewToken()
	}
	s.store, config.MaxPayments, err = openStore(config)
	if err != nil {
		return nil, errors.Join(err, ports.close())
	}
	s.closing, s.signalClose = context.WithCancel(context.Background())
	s.commands = newCommands(s.closing)
	s.close = sync.OnceValue(s.shutDown)
	if err := s.start(config, ports); err != nil {
		return nil, errors.Join(err, ports.close(), s.Close())
	}
	return s, nil
}

func (s *Server) start(config Config, ports listeners) error {
	secure, err := s.serverTLS(config)
	if err != nil {
		return err
	}
	simulators, err := newSimulators()
	if err != nil {
		return err
	}
	s.engine, err = engine.New(engine.Config{
		Store: s.store, Providers: providersOf(simulators), Transport: s.transport,
		Logger: config.Logger, Now: config.Now, Seed: config.Seed, MaxPayments: config.MaxPayments,
	})
	if err != nil {
		return err
	}
	if err := s.configure(config.Accounts); err != nil {
		return err
	}
	handler, err := s.routes(config, httpserver.URL(ports.plain), simulators)
	if err != nil {
		return err
	}
	if err := s.engine.Start(); err != nil {
		return err
	}
	options := httpserver.Options{Logger: config.Logger, Context: s.closing}
	s.http = httpserver.Serve(ports.plain, handler, options)
	if secure != nil {
		options.TLS = secure
		s.https = httpserver.Serve(ports.secure, handler, options)
	}
	return nil
}

// URL is the sandbox's address on this machine, with no slash at the end.
func (s *Server) URL() string { return s.http.URL() }
