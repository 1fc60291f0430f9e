package httpclient

import (
	"context"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"
)

// How many requests a paced client has open at once.
const (
	fewestOpen, firstOpen, mostOpen = 2, 4, 16
	// The semaphore cannot be resized, so each request takes a share of it.
	wholeShop = 1 << 16
)

// pace keeps requests from queueing up inside a shop with few workers, where
// they would time out through no fault of the shop's. They wait here instead.
type pace struct {
	turns *semaphore.Weighted
	// Only the request at the door has worked out its share, so a new limit holds at once.
	door sync.Mutex
	// An answer this much slower than the fastest of its kind has stood in a queue.
	queued time.Duration

	mu      sync.Mutex
	open    int64
	fastest map[string]time.Duration // by label
}

// Paced has the client send only as much at once as the other side keeps up
// with, and give each Race the other side to itself.
func (c *Client) Paced() *Client {
	c.pace = &pace{turns: semaphore.NewWeighted(wholeShop), queued: c.timeout / 10, open: firstOpen, fastest: map[string]time.Duration{}}
	return c
}

// enter waits for a request's turn. If ctx ends first, the request finds out for itself.
func (p *pace) enter(ctx context.Context, label string) (leave func()) {
	if p == nil {
		return func() {}
	}
	p.door.Lock()
	defer p.door.Unlock()
	p.mu.Lock()
	share := wholeShop / p.open
	p.mu.Unlock()
	release, full := func() { p.turns.Release(share) }, !p.turns.TryAcquire(share)
	if full {
		release = p.take(ctx, share)
	}
	started := time.Now()
	return func() {
		p.learn(label, time.Since(started), full)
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

// learn raises only a limit that was reached: a quick answer to a lone request
// says nothing about many.
func (p *pace) learn(label string, took time.Duration, full bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	fastest, known := p.fastest[label]
	if !known || took < fastest {
		p.fastest[label] = took
	}
	switch {
	case known && took-fastest > p.queued:
		p.open = max(p.open-1, fewestOpen)
	case known && full && took-fastest < p.queued/2:
		p.open = min(p.open+1, mostOpen)
	}
}
