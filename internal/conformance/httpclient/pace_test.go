package httpclient

import (
	"context"
	"testing"
	"time"

	"paysandbox/internal/api/model"
)

func TestPaceFollowsQueueingAndNotSlowness(t *testing.T) {
	p := NewClient(Guard{}, 10*time.Second, false).Paced().pace
	for _, c := range []struct {
		what, path string
		took       time.Duration
		full       bool
		want       int64
	}{
		{"quick answers below the limit", "/orders/1", time.Millisecond, false, firstOpen},
		{"a checkout that is always slow", "/checkout/1?a=b", 3 * time.Second, true, mostOpen},
		{"the same checkout in a queue", "/checkout/2?a=c", 5 * time.Second, true, fewestOpen},
	} {
		for range 20 {
			p.learn(kindOf(Call{Message: model.Message{URL: c.path}}), c.took, c.full)
		}
		if p.open != c.want {
			t.Errorf("after %s, the limit is %d, want %d", c.what, p.open, c.want)
		}
	}
}

func TestPaceHoldsBackWhatDoesNotFit(t *testing.T) {
	p := NewClient(Guard{}, time.Minute, false).Paced().pace
	free := func(share int64) bool {
		ok := p.turns.TryAcquire(share)
		if ok {
			p.turns.Release(share)
		}
		return ok
	}
	var leaves []func()
	for range firstOpen {
		leave, _ := p.enter(t.Context())
		leaves = append(leaves, leave)
	}
	if free(wholeShop / mostOpen) {
		t.Error("there is room for a request beyond the limit")
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	leave, _ := p.enter(cancelled) // It must not wait, or free a turn that it never had.
	leave()
	for _, leave := range leaves {
		leave()
	}
	leave = p.alone(t.Context(), 2)
	if free(1) {
		t.Error("there is room for a request beside a race")
	}
	leave()
	if !free(wholeShop) {
		t.Error("a turn was not given back")
	}
}
