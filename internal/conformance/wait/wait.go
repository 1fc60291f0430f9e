// Package wait decides how long the harness waits: for something that must
// happen, and to be sure that something does not. It knows no orders and no HTTP.
package wait

import (
	"context"
	"time"
)

const (
	firstInterval   = 10 * time.Millisecond
	longestInterval = 200 * time.Millisecond

	// A slow shop or a busy machine gets this many of its slowest answers on
	// top of the timeout, up to maxTimeouts in all.
	slowAnswers = 4
	maxTimeouts = 6
)

// Limits are the times that a run allows a shop.
type Limits struct {
	// Timeout is how long the shop may take to act on a message.
	Timeout time.Duration
	// Watch is the least time for which an order is watched to see that nothing happens.
	Watch time.Duration
	// SlowestAnswer gives the longest time that the shop has taken to answer a request.
	SlowestAnswer func() time.Duration
	Backlog       *Backlog
}

// Patience is the timeout, stretched for a shop whose answers are slow.
func (l Limits) Patience() time.Duration {
	return min(l.Timeout+slowAnswers*l.SlowestAnswer(), maxTimeouts*l.Timeout)
}

// Hasty gives the limits with no more patience than the least time of watching.
func (l Limits) Hasty() Limits {
	l.Timeout = l.Watch
	l.SlowestAnswer = func() time.Duration { return 0 }
	return l
}

// Condition says what has yet to happen, or gives "" once it has.
type Condition func(context.Context) (missing string, err error)

// Eventually polls until the condition holds or the patience is used up, and
// gives what is still missing then. It calls nudge once, when half the time is gone.
func (l Limits) Eventually(ctx context.Context, condition Condition, nudge func(context.Context) error) (string, error) {
	place := l.Backlog.join()
	defer l.Backlog.leave(place)
	nudged := false
	for interval := firstInterval; ; interval = longer(interval) {
		asked := time.Now()
		missing, err := condition(ctx)
		if err != nil {
			return "", err
		}
		if missing == "" {
			l.Backlog.served(place)
			return "", nil
		}
		waited := asked.Sub(l.Backlog.countsFrom(place))
		if !nudged && waited > l.Patience()/2 {
			nudged = true
			if err := nudge(ctx); err != nil {
				return "", err
			}
		} else if waited > l.Patience() {
			return missing, nil
		}
		// Polling must leave a shop with one worker the time to work.
		if err := Pause(ctx, max(interval, time.Since(asked))); err != nil {
			return "", err
		}
	}
}

// Briefly polls until done gives true, and reports whether it did within a fixed time.
func Briefly(ctx context.Context, limit time.Duration, done func() (bool, error)) (bool, error) {
	deadline := time.Now().Add(limit)
	for interval := firstInterval; ; interval = longer(interval) {
		lastTry := time.Now().After(deadline)
		happened, err := done()
		if happened || err != nil || lastTry {
			return happened, err
		}
		if err := Pause(ctx, interval); err != nil {
			return false, err
		}
	}
}

func longer(interval time.Duration) time.Duration { return min(interval*3/2, longestInterval) }

// Pause sleeps, unless ctx ends first.
func Pause(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
