package delivery

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"testing"
)

func TestALaneThatOverflowsStaysSmallAndLosesNothing(t *testing.T) {
	var mu sync.Mutex
	outbox, open := map[string]bool{}, make(chan struct{})
	lanes := NewLanes(func(q Queue) {
		<-open
		mu.Lock()
		defer mu.Unlock()
		delete(outbox, q.Payment)
	}, func(lane Queue, after string) (queues []Queue, last string) {
		mu.Lock()
		defer mu.Unlock()
		for _, lane.Payment = range slices.Sorted(maps.Keys(outbox)) {
			if lane.Payment > after {
				if queues = append(queues, lane); len(queues) == 500 {
					return queues, lane.Payment
				}
			}
		}
		return queues, ""
	})
	defer lanes.Close()
	// Highest first, so that later ones stand behind the backlog's cursor.
	for n := 3 * laneLength; n > 0; n-- {
		q := Queue{Account: "a", Host: "h", Payment: fmt.Sprintf("%06d", n)}
		mu.Lock()
		outbox[q.Payment] = true
		mu.Unlock()
		if lanes.Wake(q); n == laneLength {
			lanes.mu.Lock()
			if remembered := len(lanes.busy); remembered > laneLength+laneWidth {
				t.Errorf("%d queues are in memory", remembered)
			}
			lanes.mu.Unlock()
			if !lanes.Busy("a", q.Payment) {
				t.Error("a queue in the backlog counts as at rest")
			}
			close(open)
		}
	}
	if err := lanes.AwaitAccount(t.Context(), "a"); err != nil || len(outbox) > 0 {
		t.Errorf("%d queues were never worked on; %v", len(outbox), err)
	}
}
