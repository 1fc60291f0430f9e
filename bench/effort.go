package main

import "time"

// effort is how much a run measures.
type effort struct {
	starts, rounds int
	roundLength    time.Duration // in whole seconds, as wrk takes it
	longestWarmUp  time.Duration
	creates        int // in memory; a fifth as many with --data
	// The smaller of two sizes. The larger is ten times that.
	payments, subscriptions int
	flowsInRound            int
}

func fullEffort() effort {
	return effort{
		starts: 5, rounds: 3, roundLength: 5 * time.Second, longestWarmUp: time.Minute,
		creates: 1_000_000, payments: 2_000, subscriptions: 1_000, flowsInRound: 3_000,
	}
}

// quickEffort is enough to show that every part works.
func quickEffort() effort {
	return effort{
		starts: 1, rounds: 1, roundLength: time.Second, longestWarmUp: time.Second,
		creates: 1_000, payments: 100, subscriptions: 10, flowsInRound: 50,
	}
}
