package sandbox

import (
	"context"
	"errors"
	"sync"
	"time"

	"paysandbox/internal/lib/httpserver"
)

// grace is the time for commands and callbacks in flight. With the listeners'
// own three seconds it stays below the ten that Docker allows before it kills.
const grace = 5 * time.Second

// Close finishes the requests and callbacks in flight, within eight seconds.
func (s *Server) Close() error { return s.close() }

func (s *Server) shutDown() error {
	ctx, cancel := context.WithTimeout(context.Background(), grace)
	defer cancel()
	s.signalClose()
	// The listeners come last: a shop that is handling a callback still needs the API.
	s.commands.finish(ctx)
	if s.engine != nil {
		s.engine.Close(ctx)
	}
	var errs [2]error
	var closing sync.WaitGroup
	for i, server := range []*httpserver.Server{s.http, s.https} {
		if server != nil {
			closing.Go(func() { errs[i] = server.Close() })
		}
	}
	closing.Wait()
	s.transport.CloseIdleConnections()
	return errors.Join(errs[0], errs[1], s.store.Close())
}
