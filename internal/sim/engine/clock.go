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
// first, the clock stays where it has got to. A reset ends it with a conflict.
func (e *Engine) Advance(ctx context.Context, account string, by model.Duration) (model.Clock, error) {
	ctx, interrupt := context.WithCancelCause(ctx)
	defer interrupt(nil)
	unlock, err := e.lockClock(ctx, account, interrupt, nil)
	if err != nil {
		return model.Clock{}, err
	}
	defer unlock()

	clock, err := e.Clock(account)
	if err != nil {
		return clock, err
	}
	if room := model.Duration(maxOffset) - clock.Offset; by < 0 || by > room {
		return clock, model.Invalid("by must be from 0s to %s, not %s: a clock only goes forward, to at most 100 years ahead, and a reset sets it back", room, by)
	}
	// The end is fixed now. Jobs that real time reaches meanwhile are left to the scheduler.
	run := advance{engine: e, account: account, end: clock.Now.Add(time.Duration(by)), jobsLeft: e.maxAdvanceJobs}
	if err := run.toEnd(ctx); err != nil {
		if cause := context.Cause(ctx); model.StatusOf(cause) != 0 {
			return clock, cause
		}
		return clock, err
	}
	err = e.Update(account, func(tx *Tx) error {
		writeOffset(tx.store, account, time.Duration(clock.Offset+by))
		tx.announce(model.Change{Kind: model.ChangeClock, Summary: "The clock was advanced by " + by.String()})
		return nil
	})
	if err != nil {
		return clock, err
	}
	return e.Clock(account)
}

// clockLock is held by the one advance or reset that may move an account's clock.
type clockLock struct {
	interrupt context.CancelCauseFunc // asks the holder to stop early
	released  chan struct{}
}

// lockClock waits for an account's clockLock. If reason is not nil, it first
// interrupts the holder with that error.
func (e *Engine) lockClock(
	ctx context.Context, account string, interrupt context.CancelCauseFunc, reason error,
) (unlock func(), err error) {
	mine := &clockLock{interrupt: interrupt, released: make(chan struct{})}
	for {
		stored, taken := e.clockLocks.LoadOrStore(account, mine)
		if !taken {
			break
		}
		holder := stored.(*clockLock)
		if reason != nil {
			holder.interrupt(reason)
		}
		select {
		case <-holder.released:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	return func() {
		e.clockLocks.Delete(account)
		close(mine.released)
		e.alarm.needBy(time.Time{}) // the scheduler has skipped this account meanwhile
	}, nil
}
