package driver

import (
	"testing"
	"time"
)

func TestWaitCountsFromWhenThoseAheadEnded(t *testing.T) {
	at := func(second int64) time.Time { return time.Unix(second, 0) }
	var backlog Backlog
	backlog.cleared(at(1), at(4))
	backlog.cleared(at(2), at(30))
	backlog.cleared(at(9), at(50))
	for started, want := range map[int64]int64{0: 0, 5: 30, 10: 50, 60: 60} {
		if got := backlog.turn(at(started)); !got.Equal(at(want)) {
			t.Errorf("a wait from second %d counts from %d, want %d", started, got.Unix(), want)
		}
	}
}
