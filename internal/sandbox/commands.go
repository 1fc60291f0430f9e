package sandbox

import (
	"context"
	"net/http"
	"sync"

	"paysandbox/internal/api/rest"
)

// commands are the requests in flight that steer the sandbox and change it, such
// as a clock advance. The context of any other request ends as soon as the
// sandbox starts to stop, which ends streams, waits and injected delays.
type commands struct {
	closing context.Context
	overdue context.Context // ends when the grace has run out
	giveUp  context.CancelFunc

	mu      sync.Mutex // held to add to running
	running sync.WaitGroup
}

func newCommands(closing context.Context) *commands {
	c := &commands{closing: closing}
	c.overdue, c.giveUp = context.WithCancel(context.Background())
	return c
}

func (c *commands) track(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodGet || r.Method == http.MethodHead {
			next.ServeHTTP(w, r)
			return
		}
		if !c.begin() {
			rest.WriteError(w, rest.Stopping())
			return
		}
		defer c.running.Done()
		ctx, cancel := context.WithCancel(context.WithoutCancel(r.Context()))
		defer cancel()
		defer context.AfterFunc(c.overdue, cancel)()
		defer context.AfterFunc(r.Context(), func() {
			if c.closing.Err() == nil { // so it is the caller that has gone
				cancel()
			}
		})()
		next.ServeHTTP(w, r.WithContext(ctx))
	})
}

func (c *commands) begin() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closing.Err() != nil {
		return false
	}
	c.running.Add(1)
	return true
}

// finish waits for the commands until ctx ends, and then cancels them. Call it
// once closing has ended.
func (c *commands) finish(ctx context.Context) {
	defer c.giveUp()
	c.mu.Lock() // so that no begin is halfway
	done := make(chan struct{})
	go func() {
		c.running.Wait()
		close(done)
	}()
	c.mu.Unlock()
	select {
	case <-done:
	case <-ctx.Done():
	}
}
