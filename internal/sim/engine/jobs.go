package engine

import (
	"fmt"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/store"
)

// job is something to do to a payment at a time on its account's clock. A
// payment has at most one job of each kind.
type job struct {
	Due     time.Time
	Kind    string
	Payment string
}

// fullDelay is how long a job is put off when the sandbox has no room for its new payment.
const fullDelay = time.Hour

// Schedule asks for the provider's RunJob to be called at a time on the account's
// clock. It replaces the payment's earlier job of that kind. A hold that targets
// the kind makes the job wait.
func (tx *Tx) Schedule(p *Payment, kind string, due time.Time) {
	tx.placeJob(p, scheduleKey(p, kind, due), job{Due: due, Kind: kind, Payment: p.ID})
	offset, _ := readOffset(tx.store, p.Account)
	tx.after = append(tx.after, func() { tx.engine.alarm.needBy(due.Add(-offset)) })
}

// Unschedule drops a payment's job of one kind, if it has one.
func (tx *Tx) Unschedule(p *Payment, kind string) {
	pointer := jobPointerPrefix(p) + kind
	if key, ok := tx.store.Get(pointer); ok {
		tx.store.Delete(string(key))
		tx.store.Delete(pointer)
	}
}

func (tx *Tx) placeJob(p *Payment, key string, j job) {
	tx.Unschedule(p, j.Kind)
	tx.store.Write(key, func(w *store.Writer) { writeJob(w, j) })
	tx.store.Put(jobPointerPrefix(p)+j.Kind, []byte(key))
}

// nextJob returns the account's earliest job.
func (tx *Tx) nextJob() (j job, ok bool) {
	key, data, ok := tx.store.First(schedulePrefix(tx.Account.Name))
	ok = ok && tx.store.Read(key, data, j.read)
	return j, ok
}

// runJob takes a job off the schedule, and runs it with tx.Now set to its due
// time. If the sandbox is full, it returns a fullError and the job stays scheduled.
func (tx *Tx) runJob(j job) error {
	p, ok := tx.payment(j.Payment)
	if !ok {
		return fmt.Errorf("job %s belongs to payment %s, which is not stored", j.Kind, j.Payment)
	}
	defer func(now time.Time) { tx.Now = now }(tx.Now)
	tx.Now = j.Due
	if tx.Held(p, j.Kind) {
		tx.placeJob(p, parkedPrefix(p.Account)+store.Key(store.Num(p.Seq), j.Kind), j)
		tx.Record(p, model.Event{Kind: model.EventRule, Injected: true, Summary: "Held: " + j.Kind + " waits until it is released"})
		return nil
	}
	err := tx.Try(func() error {
		tx.Unschedule(p, j.Kind)
		if j.Kind == jobRetry {
			tx.retryCallback(p)
			return nil
		}
		run := func() error { return tx.engine.providers[p.Provider].RunJob(tx, p.ID, j.Kind) }
		if err := tx.saving(run); err != nil {
			return err
		}
		return tx.makeRoom()
	})
	if err == nil || isFull(err) {
		return err
	}
	// A job that fails is not tried again: it would block all behind it.
	tx.Unschedule(p, j.Kind)
	tx.engine.Logger.Error("job failed", "kind", j.Kind, "payment", p.ID, "error", err)
	tx.Note(p, model.EventWarning, "The sandbox could not run the job %s: %v", j.Kind, err)
	return nil
}

// postpone puts off a job that found the sandbox full. The jobs behind it may
// be the retries that make room.
func (tx *Tx) postpone(j job, why error) {
	if p, ok := tx.payment(j.Payment); ok {
		tx.Schedule(p, j.Kind, tx.Now.Add(fullDelay))
		tx.Note(p, model.EventWarning, "The job %s is put off by %s: %v", j.Kind, model.Duration(fullDelay), why)
	}
}

// unpark goes through one page of the jobs that holds have parked. It schedules
// those that are no longer held to run now.
func (tx *Tx) unpark(prefix, after string) (last string) {
	keys, last := tx.pageOfKeys(prefix, after)
	for _, key := range keys {
		var j job
		data, _ := tx.store.Get(key)
		tx.store.Read(key, data, j.read) // a damaged record fails the whole transaction
		if p, ok := tx.payment(j.Payment); ok && !tx.Held(p, j.Kind) {
			tx.Schedule(p, j.Kind, tx.Now)
		}
	}
	return last
}
