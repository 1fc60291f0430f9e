package engine

import (
	"context"
	"encoding/binary"
	"time"

	"paysandbox/internal/model"
	"paysandbox/internal/store"
)

// maxOffset is how far a clock can be ahead of real time.
const maxOffset = 36525 * 24 * time.Hour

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
	// Jobs that real time reaches meanwhile are the scheduler's.
	end, offset := clock.Now.Add(time.Duration(by)), time.Duration(clock.Offset+by)
	defer e.alarm.needBy(time.Time{})
	if err := e.runJobsUntil(ctx, account, end); err != nil {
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

func (e *Engine) runJobsUntil(ctx context.Context, account string, end time.Time) error {
	for settled := false; ctx.Err() == nil; {
		var next job
		var due bool
		err := e.View(account, func(tx *Tx) error {
			next, due = tx.nextJob()
			due = due && !next.Due.After(end)
			return nil
		})
		switch {
		case err != nil:
			return err
		case due:
			err = e.stepTo(ctx, account, next)
		case settled:
			return nil
		default:
			// A callback in flight may yet fail, and its retry fall due.
			err = e.lanes.AwaitAccount(ctx, account)
		}
		if err != nil {
			return err
		}
		settled = !due
	}
	return ctx.Err()
}

// stepTo runs one job, after the merchant has heard what came before it. If
// that put another job in front, it leaves both to the next step.
func (e *Engine) stepTo(ctx context.Context, account string, next job) error {
	if err := e.lanes.AwaitPayment(ctx, next.Payment); err != nil {
		return err
	}
	return e.Update(account, func(tx *Tx) error {
		if first, _ := tx.nextJob(); first.Payment != next.Payment || first.Kind != next.Kind || !first.Due.Equal(next.Due) {
			return nil
		}
		if next.Due.After(tx.Now) {
			writeOffset(tx.store, account, next.Due.Sub(tx.RealNow))
		}
		return tx.runJob(next)
	})
}
