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
	// full is set after the next job has failed once because the sandbox was full.
	full bool
}

func (a *advance) toEnd(ctx context.Context) error {
	for idle := false; ctx.Err() == nil; {
		var next job
		var due bool
		err := a.engine.View(a.account, func(tx *Tx) error {
			next, due = a.nextJob(tx)
			if due && a.jobsLeft <= 0 {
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
		case idle:
			return nil
		default:
			// A callback in flight may yet fail, and its retry fall due.
			err = a.engine.pool.AwaitAccount(ctx, a.account)
		}
		if err != nil {
			return err
		}
		idle = !due
	}
	return ctx.Err()
}

func (a *advance) nextJob(tx *Tx) (job, bool) {
	j, ok := tx.nextJob()
	return j, ok && !j.Due.After(a.end)
}

// stepTo waits for the callbacks that were sent before a job, and then runs it.
// If one of them has scheduled an earlier job, it leaves both to the next step.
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
		first, _ := tx.nextJob()
		if first.Payment != next.Payment || first.Kind != next.Kind || !first.Due.Equal(next.Due) {
			return nil
		}
		return a.runFrom(tx, next)
	})
}

// runFrom runs a job. It also runs the following jobs that need not wait for a
// callback, so that they share one sync to disk.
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
		a.jobsLeft--
		a.full = false
		payments = append(payments, j.Payment)

		var due bool
		j, due = a.nextJob(tx)
		if !due || a.jobsLeft <= 0 || len(payments) == jobsPerTurn {
			return nil
		}
		if slices.Contains(payments, j.Payment) || a.engine.pool.Busy(a.account, j.Payment) {
			return nil
		}
	}
}
