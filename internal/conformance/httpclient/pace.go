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
	entering *semaphore.Weighted
	// The shop's rate limit may count the hooks and the payment routes apart.
	hooks, messages *throttle
	// An answer this much slower than the fastest of its kind has stood in a queue.
	queued time.Duration

	mu      sync.Mutex
	open    int64
	fastest map[string]time.Duration // by kindOf
}

// Paced makes the client send only as much at once as the other side keeps up
// with, and only as often as it allows. It also sends nothing else during a Race.
func (c *Client) Paced() *Client {
	c.pace = &pace{
		turns: semaphore.NewWeighted(wholeShop), entering: semaphore.NewWeighted(1),
		hooks: newThrottle(), messages: newThrottle(),
		queued: c.timeout / 10, open: firstOpen, fastest: map[string]time.Duration{},
	}
	return c
}

func (p *pace) throttleOf(call Call) *throttle {
	if call.Hook {
		return p.hooks
	}
	return p.messages
}

// variablePart finds a URL's query, and the segments of its path that may be ids.
var variablePart = regexp.MustCompile(`\?.*|[^/?]*\d[^/?]*`)

func routeOf(call Call) string {
	return call.Message.Method + " " + variablePart.ReplaceAllString(call.Message.URL, "")
}

// kindOf is the same for requests that give the shop the same work.
func kindOf(call Call) string { return call.Label + " " + routeOf(call) }

// enter waits for a request's turn, or until ctx ends. The request then fails by
// itself. full says that all turns were taken.
func (p *pace) enter(ctx context.Context) (leave func(), full bool) {
	if p.entering.Acquire(ctx, 1) != nil {
		return func() {}, false
	}
	defer p.entering.Release(1)
	p.mu.Lock()
	share := wholeShop / p.open
	p.mu.Unlock()
	if p.turns.TryAcquire(share) {
		return func() { p.turns.Release(share) }, false
	}
	return p.take(ctx, share), true
}

// alone waits until no other request is open, because a race needs all the shop's
// workers. Under a rate limit, it then leaves the shop in peace for a moment.
func (p *pace) alone(ctx context.Context, racers int) (leave func()) {
	if p == nil {
		return func() {}
	}
	leave = p.take(ctx, wholeShop)
	p.messages.rest(racers)
	p.messages.await(ctx)
	p.hooks.await(ctx) // One limit may count both.
	return leave
}

func (p *pace) take(ctx context.Context, share int64) (release func()) {
	if p.turns.Acquire(ctx, share) != nil {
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
