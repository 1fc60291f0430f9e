package engine

import (
	"math"
	"net/http"
	"sync/atomic"
	"time"

	"paysandbox/internal/api/model"
)

const (
	// longestSleep limits how late a job runs after the machine was suspended, or
	// its clock was set.
	longestSleep = 10 * time.Second
	// jobsPerTurn is how many jobs share one transaction, and so one sync to disk.
	// The limit keeps one account's backlog from starving requests and other accounts.
	jobsPerTurn = 64
)

// alarm wakes the scheduler, but only for a job due before it would wake anyway.
type alarm struct {
	setFor atomic.Int64 // real time, in Unix microseconds
	ring   chan struct{}
}

func (a *alarm) needBy(realTime time.Time) {
	if realTime.UnixMicro() < a.setFor.Load() {
		select {
		case a.ring <- struct{}{}:
		default:
		}
	}
}

// runScheduler runs jobs as real time reaches them.
func (e *Engine) runScheduler() {
	timer := time.NewTimer(0)
	defer timer.Stop()
	for {
		select {
		case <-e.stopping.Done():
			return
		case <-e.alarm.ring:
		case <-timer.C:
		}
		// This turn may miss a job that is scheduled meanwhile, so any such job must ring the alarm.
		e.alarm.setFor.Store(math.MaxInt64)
		wake := e.Now().Add(longestSleep)
		for _, a := range e.Accounts() {
			if next := e.runDueJobs(a.Name); next.Before(wake) {
				wake = next
			}
		}
		e.alarm.setFor.Store(wake.UnixMicro())
		timer.Reset(wake.Sub(e.Now()))
	}
}

// runDueJobs returns the real time at which the account next needs a turn.
func (e *Engine) runDueJobs(account string) time.Time {
	// Read first, so that an idle account costs no write transaction.
	wait := longestSleep
	err := e.View(account, func(tx *Tx) error {
		if j, ok := tx.schedulersJob(); ok {
			wait = min(wait, j.Due.Sub(tx.Now))
		}
		return nil
	})
	if err == nil && wait <= 0 {
		err = e.Update(account, (*Tx).runDueJobs)
	}
	if err != nil && model.StatusOf(err) != http.StatusNotFound {
		e.Logger.Error("cannot run jobs", "account", account, "error", err)
		wait = time.Second
	}
	return e.Now().Add(wait)
}

// schedulersJob is nextJob for the scheduler. While Advance runs, the scheduler
// takes no jobs. Otherwise Advance could return before that job's callback was sent.
func (tx *Tx) schedulersJob() (job, bool) {
	if _, locked := tx.engine.clockLocks.Load(tx.Account.Name); locked {
		return job{}, false
	}
	return tx.nextJob()
}

func (tx *Tx) runDueJobs() error {
	for range jobsPerTurn {
		j, ok := tx.schedulersJob()
		if !ok || j.Due.After(tx.Now) {
			break
		}
		switch err := tx.runJob(j); {
		case isFull(err):
			tx.postpone(j, err)
		case err != nil:
			return err
		}
	}
	return nil
}
