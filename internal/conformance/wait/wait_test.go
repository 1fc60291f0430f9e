package wait

import (
	"context"
	"testing"
	"testing/synctest"
	"time"
)

func limits(slowestAnswer time.Duration) Limits {
	slowest := func() time.Duration { return slowestAnswer }
	return Limits{Timeout: 10 * time.Second, Watch: time.Second, SlowestAnswer: slowest, Backlog: &Backlog{}}
}

// waitFor waits for something that takes a given time, and says how that ended.
func waitFor(t *testing.T, l Limits, takes time.Duration) (missing string, nudged, ended time.Duration) {
	started := time.Now()
	missing, err := l.Eventually(t.Context(), func(context.Context) (string, error) {
		if time.Since(started) < takes {
			return "not yet", nil
		}
		return "", nil
	}, func(context.Context) error {
		nudged += time.Since(started)
		return nil
	})
	if err != nil {
		t.Error(err)
	}
	return missing, nudged.Truncate(time.Second), time.Since(started).Truncate(time.Second)
}

func TestPatienceStretchesForASlowShop(t *testing.T) {
	for slowestAnswer, want := range map[time.Duration]time.Duration{0: 10 * time.Second, 2 * time.Second: 18 * time.Second, time.Hour: time.Minute} {
		synctest.Test(t, func(t *testing.T) {
			missing, nudged, ended := waitFor(t, limits(slowestAnswer), time.Hour)
			if missing != "not yet" || nudged != want/2 || ended != want {
				t.Errorf("got %q after %s and a nudge after %s; want to give up after %s, with one nudge halfway", missing, ended, nudged, want)
			}
		})
	}
}

func TestOnlyWaitsAheadRestartTheTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := limits(0)
		go waitFor(t, l, 8*time.Second)
		synctest.Wait()
		time.AfterFunc(5*time.Second, func() { waitFor(t, l, 7*time.Second) })
		if _, _, ended := waitFor(t, l, time.Hour); ended != 18*time.Second {
			t.Errorf("it gave up after %s, want 10s after the wait ahead of it was served", ended)
		}
		if left := len(l.Backlog.waiting); left > 0 {
			t.Errorf("the backlog still holds %d waits", left)
		}
	})
}
