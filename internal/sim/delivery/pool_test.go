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
	lane := Lane{Account: "a", Host: "h"}
	pool := NewPool(func(key Key[string]) {
		<-open
		mu.Lock()
		defer mu.Unlock()
		delete(outbox, key.ID)
	}, func(_ Lane, after string) (keys []Key[string], last string) {
		mu.Lock()
		defer mu.Unlock()
		for _, id := range slices.Sorted(maps.Keys(outbox)) {
			if id > after {
				keys = append(keys, Key[string]{lane, id})
			}
			if len(keys) == 500 {
				return keys, id
			}
		}
		return keys, ""
	})
	defer pool.Close()
	// The highest id comes first, so that later ones land behind the backlog's cursor.
	for n := 3 * laneLength; n > 0; n-- {
		id := fmt.Sprintf("%06d", n)
		mu.Lock()
		outbox[id] = true
		mu.Unlock()
		pool.Wake(Key[string]{lane, id})
		if n == laneLength {
			pool.mu.Lock()
			if remembered := len(pool.busy); remembered > laneLength+laneWidth {
				t.Errorf("%d queues are in memory", remembered)
			}
			pool.mu.Unlock()
			if !pool.Busy("a", id) {
				t.Error("a queue in the backlog counts as idle")
			}
			close(open)
		}
	}
	if err := pool.AwaitAccount(t.Context(), "a"); err != nil || len(outbox) > 0 {
		t.Errorf("%d queues were never worked on; %v", len(outbox), err)
	}
}
