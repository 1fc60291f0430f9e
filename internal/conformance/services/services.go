// Package services stands between a shop and what it depends on. It relays a
// database's connections, receives mail, and stands in for HTTP services. Each
// tells an outbound.Board of the shop's calls.
package services

import (
	"context"
	"fmt"
	"maps"
	"net"
	"slices"
	"sync"
	"sync/atomic"

	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/outbound"
	"paysandbox/internal/lib/httpserver"
)

// Type is what the harness does for a service.
type Type string

// The values are the keys that give a service's address in conformance.yaml.
const (
	Relay Type = "listen"
	SMTP  Type = "smtp"
	HTTP  Type = "http"
)

// Config describes one service.
type Config struct {
	Name   string
	Type   Type
	Listen string
	// Upstream is a Relay's host and port, or an HTTP service's URL. The latter may have none.
	Upstream string
	// CertFile and KeyFile are what an SMTP service offers STARTTLS with. Without
	// them it makes a certificate that nobody trusts.
	CertFile, KeyFile string
	// Plain keeps an SMTP service from offering STARTTLS.
	Plain bool
}

// Service is one that is listening.
type Service struct {
	Config
	board *outbound.Board
	guard httpclient.Guard
	// closing ends when the service is to stop.
	closing context.Context
	running *sync.WaitGroup
	used    atomic.Bool

	mu        sync.Mutex
	protocols map[string]bool
	trouble   error
}

// Used reports whether the shop has sent the service anything.
func (s *Service) Used() bool { return s.used.Load() }

// Protocols lists what a relay's connections have spoken.
func (s *Service) Protocols() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Sorted(maps.Keys(s.protocols))
}

// Trouble gives the latest reason why the service could not serve the shop, or nil.
func (s *Service) Trouble() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.trouble
}

func (s *Service) setTrouble(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.trouble = err
}

// Set is all of a run's services. Its zero value has none.
type Set struct {
	Board outbound.Board
	All   []*Service

	stop    context.CancelFunc
	running sync.WaitGroup
}

// Start has the services listen. They dial only their upstreams, and only where the guard allows.
func Start(configs []Config, guard httpclient.Guard) (*Set, error) {
	closing, stop := context.WithCancel(context.Background())
	set := &Set{stop: stop}
	for _, config := range configs {
		s := &Service{
			Config: config, board: &set.Board, guard: guard,
			closing: closing, running: &set.running, protocols: map[string]bool{},
		}
		if err := s.start(); err != nil {
			set.Close()
			return nil, fmt.Errorf("services.%s: %w", config.Name, err)
		}
		set.All = append(set.All, s)
	}
	return set, nil
}

func (s *Service) start() error {
	listener, err := httpserver.Listen(s.Listen)
	if err != nil {
		return err
	}
	s.Listen = listener.Addr().String()
	serve := map[Type]func(net.Listener) error{Relay: s.serveRelay, SMTP: s.serveMail, HTTP: s.serveHTTP}[s.Type]
	if err := serve(listener); err != nil {
		listener.Close()
		return err
	}
	return nil
}

// onClose has Close run a function, and wait for it.
func (s *Service) onClose(do func()) {
	s.running.Go(func() {
		<-s.closing.Done()
		do()
	})
}

// Of gives the services of one type.
func (set *Set) Of(kind Type) []*Service {
	return slices.DeleteFunc(slices.Clone(set.All), func(s *Service) bool { return s.Type != kind })
}

// Close stops the services, and ends their connections.
func (set *Set) Close() {
	set.stop()
	set.running.Wait()
}
