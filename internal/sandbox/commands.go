package sandbox

import (
	"context"
	"net/http"
	"sync"

	"paysandbox/internal/api/rest"
)

// commands tracks the control requests that change the sandbox, such as a clock
// advance, so that a shutdown can let them finish. Any other request's context ends
// as soon as the shutdown begins, which ends streams, waits and injected delays.
type commands struct {
	closing context.Context
	overdue context.Context // ends when the grace has run out
	giveUp  context.CancelFunc

	mu      sync.Mutex // held while adding to running, which must not race with its Wait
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
			if c.closing.Err() == nil { // the context ended because the caller has gone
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
	c.mu.Lock() // waits for any begin that has passed its check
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
