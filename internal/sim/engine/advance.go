package engine

import (
	"context"
	"slices"
	"time"

	"paysandbox/internal/api/model"
)

// advance is one run through the jobs that are due by a time.
type advance struct {
	engine   *Engine
	account  string
	end      time.Time
	jobsLeft int
	// full is set while the next job has found the sandbox full.
	full bool
}

func (a *advance) run(ctx context.Context) error {
	for settled := false; ctx.Err() == nil; {
		var next job
		var due bool
		err := a.engine.View(a.account, func(tx *Tx) error {
			if next, due = a.nextJob(tx); due && a.jobsLeft <= 0 {
				return model.Conflict("the clock stopped at %s, after %d jobs, which is the limit of one advance: advance again for the rest",
					tx.Now.Format(time.RFC3339), a.engine.maxAdvanceJobs)
			}
			return nil
		})
		switch {
		case err != nil:
			return err
		case due:
			err = a.stepTo(ctx, next)
		case settled:
			return nil
		default:
			// A callback in flight may yet fail, and its retry fall due.
			err = a.engine.pool.AwaitAccount(ctx, a.account)
		}
		if err != nil {
			return err
		}
		settled = !due
	}
	return ctx.Err()
}

func (a *advance) nextJob(tx *Tx) (job, bool) {
	j, ok := tx.nextJob()
	return j, ok && !j.Due.After(a.end)
}

// stepTo runs a job after the merchant has heard what came before it. If that
// put another job in front, it leaves both to the next step.
func (a *advance) stepTo(ctx context.Context, next job) (err error) {
	if a.full { // each callback that gets through makes room
		err = a.engine.pool.AwaitAccount(ctx, a.account)
	} else {
		err = a.engine.pool.AwaitQueue(ctx, a.account, next.Payment)
	}
	if err != nil {
		return err
	}
	return a.engine.Update(a.account, func(tx *Tx) error {
		if first, _ := tx.nextJob(); first.Payment != next.Payment || first.Kind != next.Kind || !first.Due.Equal(next.Due) {
			return nil
		}
		return a.runFrom(tx, next)
	})
}

// runFrom runs a job, and with it those behind it that need not wait for the
// merchant, so that they share a sync.
func (a *advance) runFrom(tx *Tx, j job) error {
	var payments []string
	for {
		if j.Due.After(tx.Now) {
			tx.Now = j.Due
			writeOffset(tx.store, a.account, j.Due.Sub(tx.RealNow))
		}
		switch err := tx.runJob(j); {
		case isFull(err) && !a.full:
			a.full = true
			return nil
		case isFull(err):
			tx.postpone(j, err)
		case err != nil:
			return err
		}
		a.jobsLeft, a.full, payments = a.jobsLeft-1, false, append(payments, j.Payment)

		var due bool
		j, due = a.nextJob(tx)
		if !due || a.jobsLeft <= 0 || len(payments) == jobsPerTurn || slices.Contains(payments, j.Payment) || a.engine.pool.Busy(a.account, j.Payment) {
			return nil
		}
	}
}
