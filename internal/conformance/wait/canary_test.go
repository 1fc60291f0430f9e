package wait

import (
	"context"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

func TestACanaryIsSharedUntilItsMessageIsSent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var canaries Canaries
		var callers sync.WaitGroup
		got := make([]string, 4)
		for i, caller := range []struct {
			name, channel string
			comesAfter    time.Duration
		}{
			{"first", "callback", 0},
			{"early", "callback", time.Second},
			{"other", "return", time.Second},
			{"late", "callback", 3 * time.Second},
		} {
			callers.Go(func() {
				time.Sleep(caller.comesAfter)
				canary, _ := canaries.Await(t.Context(), caller.channel, func(_ context.Context, sending func()) (Canary, error) {
					time.Sleep(2 * time.Second)
					sending()
					time.Sleep(2 * time.Second)
					return Canary{OrderID: caller.name}, nil
				})
				got[i] = canary.OrderID
			})
		}
		callers.Wait()
		if want := "first first other late"; strings.Join(got, " ") != want {
			t.Errorf("the callers got the canaries of %q, want %q", got, want)
		}
	})
}

func TestWatchTime(t *testing.T) {
	var canaries Canaries
	canaries.Remember(3 * time.Second)
	for took, want := range map[time.Duration]time.Duration{0: 3 * time.Second, 2 * time.Second: 4 * time.Second, time.Minute: 10 * time.Second} {
		if got := canaries.WatchTime(took, limits(0)); got != want {
			t.Errorf("after a canary of %s it watches for %s, want %s", took, got, want)
		}
	}
	for range remembered {
		canaries.Remember(0)
	}
	if got := canaries.WatchTime(0, limits(0)); got != time.Second {
		t.Errorf("it watches for %s, want only the minimum once the slow canary is forgotten", got)
	}
}
