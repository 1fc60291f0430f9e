package httpclient

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"sync"
	"time"

	"paysandbox/internal/api/model"
)

const (
	// MaxThrottled is how often a request is sent before a 429 is taken to last.
	// With maxRetryAfter, that outwaits a limit that is counted by the minute.
	MaxThrottled  = 8
	maxRetryAfter = 10 * time.Second
	// A 503 may be about this one message, such as a callback whose payment the shop
	// cannot confirm yet. So after this many it is taken as the shop's answer.
	maxUnavailable = 2
	// Without a Retry-After, the pause starts at this and doubles.
	firstPause = 100 * time.Millisecond

	// The rate, in requests a second, starts high and falls with each pause. A rate
	// that is too high costs only another pause, but one that is too low slows all.
	firstRate, lowestRate = 60, 5
	slowdown              = 0.8
	// Each second, the rate grows by this much, in case it fell too far.
	speedup = 0.5

	// A race needs room for all its requests at once, so the shop first gets a rest for
	// each. Most limits count by the second, so a longer rest would gain nothing.
	firstRestPerRacer, longestRest = 60 * time.Millisecond, time.Second
)

// ErrThrottled is wrapped by the error of a request that the shop's rate limit kept
// turning away, and of a Race of which it turned any part away. That error is also
// an UnreachedError, since the shop has not looked at the request.
var ErrThrottled = errors.New("the shop's rate limit turned it away")

// ThrottledError is the ErrThrottled for an answer.
func ThrottledError(e model.Exchange) error {
	return &UnreachedError{fmt.Errorf("%w with %s; raise the limit for test runs", ErrThrottled, Answer(e))}
}

// Throttled reports whether an answer asks the sender to slow down.
func Throttled(e model.Exchange) bool {
	return Status(e) == http.StatusTooManyRequests ||
		Status(e) == http.StatusServiceUnavailable && e.Response.Header.Get("Retry-After") != ""
}

// RetryAfter says how long to wait after the nth Throttled answer to one request.
func RetryAfter(e model.Exchange, n int) time.Duration {
	header := e.Response.Header
	pause := firstPause << min(n-1, MaxThrottled)
	if seconds, err := strconv.ParseUint(header.Get("Retry-After"), 10, 32); err == nil && seconds > 0 {
		pause = time.Duration(seconds) * time.Second
	} else if until, err := http.ParseTime(header.Get("Retry-After")); err == nil {
		// The date is by the shop's clock, which may differ from ours.
		now, err := http.ParseTime(header.Get("Date"))
		if err != nil {
			now = time.Now()
		}
		pause = max(pause, until.Sub(now))
	}
	return min(pause, maxRetryAfter)
}

// throttle spaces requests out, from the moment that the shop first asks for that.
type throttle struct {
	line chan struct{} // held by the request that goes next

	mu      sync.Mutex
	rate    float64   // requests a second; zero means no limit
	next    time.Time // when the next request may go
	resumes time.Time // when the latest pause ends
	delayed time.Time // until when a request last had to wait
	// restPerRacer doubles with each race that is throttled.
	restPerRacer time.Duration
	// shut has the routes whose 429 has lasted. They no longer hold up the run.
	shut map[string]bool
}

func newThrottle() *throttle {
	return &throttle{line: make(chan struct{}, 1), restPerRacer: firstRestPerRacer, shut: map[string]bool{}}
}

// await waits until a request may go, or until ctx ends.
func (t *throttle) await(ctx context.Context) {
	select {
	case t.line <- struct{}{}:
		defer func() { <-t.line }()
	case <-ctx.Done():
		return
	}
	// A pause may begin during the wait, so the time is read again after it.
	for wait := t.take(); wait > 0; wait = t.take() {
		select {
		case <-time.After(wait):
		case <-ctx.Done():
			return
		}
	}
}

// take lets a request go, or else says how long it must wait.
func (t *throttle) take() time.Duration {
	t.mu.Lock()
	defer t.mu.Unlock()
	wait := time.Until(t.next)
	if wait > 0 {
		t.delayed = t.next
	} else if t.rate > 0 {
		t.next = time.Now().Add(time.Duration(float64(time.Second) / t.rate))
	}
	return wait
}

// rest delays the next request of a slowed run, so that the shop has room for a race.
func (t *throttle) rest(racers int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.rate > 0 {
		t.next = later(t.next, time.Now().Add(min(time.Duration(racers)*t.restPerRacer, longestRest)))
	}
}

func (t *throttle) restLonger() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.restPerRacer = min(2*t.restPerRacer, longestRest)
}

func (t *throttle) delayedSince(since time.Time) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.delayed.After(since)
}

// accept notes an answer that was not throttled.
func (t *throttle) accept(route string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	delete(t.shut, route)
	if t.rate > 0 {
		t.rate += speedup / t.rate
	}
}

// slow holds all requests back for a time. If tooFast is set, it also lowers the rate.
func (t *throttle) slow(pause time.Duration, tooFast bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case t.rate == 0:
		t.rate = firstRate
	case tooFast && time.Now().After(t.resumes): // The answers during a pause tell of the same overload.
		t.rate = max(slowdown*t.rate, lowestRate)
	}
	t.resumes = later(t.resumes, time.Now().Add(pause))
	t.next = later(t.next, t.resumes)
}

// lasts reports whether the nth 429 for one request shows that its route stays shut.
func (t *throttle) lasts(route string, n int) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if n >= MaxThrottled {
		t.shut[route] = true
	}
	return t.shut[route]
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// SlowDown slows the run after a Throttled answer that Do has not dealt with.
func (c *Client) SlowDown(call Call, e model.Exchange) {
	if c.pace != nil {
		c.pace.throttleOf(call).slow(RetryAfter(e, 1), false)
	}
}

// DelayedSince reports whether the shop's rate limit has held a request back since a
// time. What was timed meanwhile says little about the shop's own speed.
func (c *Client) DelayedSince(since time.Time) bool {
	return c.pace != nil && (c.pace.hooks.delayedSince(since) || c.pace.messages.delayedSince(since))
}

// doPaced sends a request at the shop's pace, and again while the shop throttles it.
func (c *Client) doPaced(ctx context.Context, call Call) (model.Exchange, error) {
	for n := 1; ; n++ {
		e, again, err := c.attempt(ctx, call, n)
		if !again {
			return e, err
		}
		if call.Renew != nil {
			call.Message, err = call.Renew(ctx)
			if err != nil {
				return e, &UnreachedError{err}
			}
		}
	}
}

// attempt sends a request for the nth time, and says whether to send it again.
func (c *Client) attempt(ctx context.Context, call Call, n int) (e model.Exchange, again bool, err error) {
	leave, full := c.pace.enter(ctx)
	defer leave()
	limit := c.pace.throttleOf(call)
	limit.await(ctx)
	started := time.Now()
	e, err = c.exchange(ctx, call, c.transport.RoundTrip)
	switch {
	case !Throttled(e):
		limit.accept(routeOf(call))
		c.pace.learn(kindOf(call), time.Since(started), full)
		return e, false, err
	case Status(e) == http.StatusServiceUnavailable:
		if call.Hook || n >= maxUnavailable {
			return e, false, nil
		}
	case limit.lasts(routeOf(call), n):
		return e, false, ThrottledError(e)
	}
	// A repeat that is turned away again has only come too early.
	limit.slow(RetryAfter(e, n), n == 1)
	return e, true, nil
}
