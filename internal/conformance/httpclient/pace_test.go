package httpclient

import (
	"context"
	"testing"
	"time"
)

func TestPaceFollowsQueueingAndNotSlowness(t *testing.T) {
	p := NewClient(Guard{}, 10*time.Second, false).Paced().pace
	for range 20 {
		p.learn("start order", 3*time.Second, false)
	}
	if p.open != firstOpen {
		t.Errorf("a limit that was never reached went from %d to %d", firstOpen, p.open)
	}
	for range 20 {
		p.learn("start order", 3*time.Second, true)
	}
	if p.open != mostOpen {
		t.Errorf("a shop that is always as slow gets %d requests at once, want %d", p.open, mostOpen)
	}
	for range 20 {
		p.learn("start order", 5*time.Second, true)
	}
	if p.open != fewestOpen {
		t.Errorf("a shop whose answers queue gets %d requests at once, want %d", p.open, fewestOpen)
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
		leaves = append(leaves, p.enter(t.Context(), "read order"))
	}
	if free(wholeShop / mostOpen) {
		t.Error("there is room for a request beyond the limit")
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	p.enter(cancelled, "read order")() // neither waits, nor frees a turn that it never had
	for _, leave := range leaves {
		leave()
	}
	leave := p.alone(t.Context())
	if free(1) {
		t.Error("there is room for a request beside a race")
	}
	if leave(); !free(wholeShop) {
		t.Error("a turn was not given back")
	}
}
