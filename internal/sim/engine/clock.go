package engine

import (
	"context"
	"encoding/binary"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/store"
)

const (
	// maxOffset is how far a clock can be ahead of real time.
	maxOffset = 36525 * 24 * time.Hour
	// maxAdvanceJobs is how much work one advance may do.
	maxAdvanceJobs = 1_000_000
)

func readOffset(tx *store.Tx, account string) (offset time.Duration, exists bool) {
	raw, exists := tx.Get(clockKey(account))
	n, _ := binary.Varint(raw)
	return time.Duration(n), exists
}

func writeOffset(tx *store.Tx, account string, offset time.Duration) {
	tx.Put(clockKey(account), binary.AppendVarint(nil, int64(offset)))
}

// Clock reads an account's clock.
func (e *Engine) Clock(account string) (clock model.Clock, err error) {
	err = e.View(account, func(tx *Tx) error {
		clock = model.Clock{Account: account, Now: tx.Now, Offset: model.Duration(tx.Now.Sub(tx.RealNow))}
		return nil
	})
	return clock, err
}

// Advance moves an account's clock forward. It stops at each job on the way,
// and returns when every callback that fell due has been tried. If ctx ends
// first, the clock stays where it has got to.
func (e *Engine) Advance(ctx context.Context, account string, by model.Duration) (model.Clock, error) {
	if _, err := e.Account(account); err != nil {
		return model.Clock{}, err
	}
	slot, _ := e.advancing.LoadOrStore(account, make(chan struct{}, 1))
	turn := slot.(chan struct{})
	select {
	case turn <- struct{}{}:
		defer e.alarm.needBy(time.Time{})
		defer func() { <-turn }()
	case <-ctx.Done():
		return model.Clock{}, ctx.Err()
	}

	clock, err := e.Clock(account)
	if err != nil {
		return clock, err
	}
	if room := model.Duration(maxOffset) - clock.Offset; by < 0 || by > room {
		return clock, model.Invalid("by must be from 0s to %s, not %s: a clock only goes forward, to at most 100 years ahead, and a reset sets it back", room, by)
	}
	// Jobs that real time reaches meanwhile are the scheduler's, once this is over.
	end, offset := clock.Now.Add(time.Duration(by)), time.Duration(clock.Offset+by)
	if err := (&advance{engine: e, account: account, end: end, jobsLeft: e.maxAdvanceJobs}).run(ctx); err != nil {
		return clock, err
	}
	err = e.Update(account, func(tx *Tx) error {
		writeOffset(tx.store, account, offset)
		tx.announce(model.Change{Kind: model.ChangeClock, Summary: "The clock was advanced by " + by.String()})
		return nil
	})
	if err != nil {
		return clock, err
	}
	return e.Clock(account)
}

func (e *Engine) isAdvancing(account string) bool {
	slot, ok := e.advancing.Load(account)
	return ok && len(slot.(chan struct{})) > 0
}
