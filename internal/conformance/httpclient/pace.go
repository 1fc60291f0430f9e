package httpclient

import (
	"context"
	"regexp"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"
)

// How many requests a paced client has open at once.
const (
	fewestOpen, firstOpen, mostOpen = 2, 4, 16
	// wholeShop is the size of the semaphore. That cannot change, so a limit of n
	// is kept by having each request take 1/n of it.
	wholeShop = 1 << 16
)

// pace keeps requests from queueing up inside a shop with few workers, where
// they would time out through no fault of the shop's. They wait here instead.
type pace struct {
	turns *semaphore.Weighted
	// Requests take their turn one at a time, so that a changed limit applies to the next.
	entering sync.Mutex
	// An answer this much slower than the fastest of its kind has stood in a queue.
	queued time.Duration

	mu      sync.Mutex
	open    int64
	fastest map[string]time.Duration // by kindOf
}

// Paced makes the client send only as much at once as the other side keeps up
// with. It also sends nothing else during a Race.
func (c *Client) Paced() *Client {
	c.pace = &pace{
		turns: semaphore.NewWeighted(wholeShop), queued: c.timeout / 10,
		open: firstOpen, fastest: map[string]time.Duration{},
	}
	return c
}

// variablePart finds a URL's query, and the segments of its path that may be ids.
var variablePart = regexp.MustCompile(`\?.*|[^/?]*\d[^/?]*`)

// kindOf is the same for requests that give the shop the same work.
func kindOf(call Call) string {
	return call.Label + " " + call.Message.Method + " " + variablePart.ReplaceAllString(call.Message.URL, "")
}

// enter waits for a request's turn, or until ctx ends. The request then fails by itself.
func (p *pace) enter(ctx context.Context, kind string) (leave func()) {
	if p == nil {
		return func() {}
	}
	p.entering.Lock()
	defer p.entering.Unlock()
	p.mu.Lock()
	share := wholeShop / p.open
	p.mu.Unlock()
	release := func() { p.turns.Release(share) }
	full := !p.turns.TryAcquire(share)
	if full {
		release = p.take(ctx, share)
	}
	started := time.Now()
	return func() {
		p.learn(kind, time.Since(started), full)
		release()
	}
}

// alone waits until no other request is open: a race needs all the shop's workers.
func (p *pace) alone(ctx context.Context) (leave func()) { return p.take(ctx, wholeShop) }

func (p *pace) take(ctx context.Context, share int64) (release func()) {
	if p == nil || p.turns.Acquire(ctx, share) != nil {
		return func() {}
	}
	return func() { p.turns.Release(share) }
}

// learn lowers the limit after a slow answer. It raises the limit after a quick one
// only if all turns were taken, since a lone request says nothing about many.
func (p *pace) learn(kind string, took time.Duration, full bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	fastest, known := p.fastest[kind]
	if !known || took < fastest {
		p.fastest[kind] = took
	}
	switch {
	case known && took-fastest > p.queued:
		p.open = max(p.open-1, fewestOpen)
	case known && full && took-fastest < p.queued/2:
		p.open = min(p.open+1, mostOpen)
	}
}
