package engine

import (
	"errors"
	"net/http"
	"sync/atomic"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/store"
)

// To make room, a sweep drops payments from the oldest on, and never turns back.
// It skips a payment that is Pinned or has undelivered callbacks. Such a payment
// joins the "released" list once it may be dropped. Creating a payment therefore
// costs the same however many are pinned.

const (
	// Payments are dropped before MaxPayments is reached if the store holds more than
	// bytesPerPayment for each payment allowed, and more than leastBytes in all.
	bytesPerPayment = 50 << 10
	leastBytes      = 256 << 20
	// dropsForBytes is the most payments that one transaction drops for their size.
	dropsForBytes = 100

	dropLogGap = time.Minute
)

// drops counts the payments that have been dropped to make room.
type drops struct {
	total    atomic.Int64
	loggedAt atomic.Int64 // Unix seconds
}

// fullError refuses a payment for which there is no room.
type fullError struct{ *model.Problem }

func (f fullError) Unwrap() error { return f.Problem }

func isFull(err error) bool {
	_, full := errors.AsType[fullError](err)
	return full
}

// makeRoom drops old payments in favour of those that the transaction opened.
// It runs last, so that it drops nothing that a provider is still working on.
func (tx *Tx) makeRoom() error {
	limit, opened := tx.engine.MaxPayments, tx.firstOpened
	tx.firstOpened = 0
	if limit == 0 || opened == 0 {
		return nil
	}
	kept := tx.store.Last(openedSequence) - tx.store.Last(deletedSequence)
	for ; kept > uint64(limit); kept-- {
		if !tx.dropOldest(opened) {
			return fullError{model.NewProblem(http.StatusServiceUnavailable,
				"the sandbox is full: its %d payments (--max-payments) are all live subscriptions or have undelivered callbacks; "+
					"let the callbacks through, cancel subscriptions, reset, raise --max-payments, or use --data", limit)}
		}
	}
	for range dropsForBytes {
		size := tx.store.Size()
		if tooLarge := size > leastBytes && size/bytesPerPayment > limit; !tooLarge || !tx.dropOldest(opened) {
			break
		}
	}
	return nil
}

// dropOldest drops the oldest payment that may go, of those below a sequence number.
func (tx *Tx) dropOldest(below uint64) bool {
	for tx.store.Err() == nil {
		p, ok := tx.nextToDrop(below)
		if !ok {
			break
		}
		if _, _, undelivered := tx.store.First(queuePrefix(p)); !undelivered && !p.Pinned {
			tx.deletePayment(p)
			tx.after = append(tx.after, tx.engine.countDrop)
			return true
		}
	}
	return false
}

func (tx *Tx) nextToDrop(below uint64) (*Payment, bool) {
	if key, _, ok := tx.store.First(releasedPrefix); ok {
		tx.store.Delete(key)
		return tx.paymentAt(store.LastNum(key))
	}
	for key := range tx.store.AscendAfter(recordPrefix, recordKey(tx.store.Last(sweptSequence))) {
		if seq := store.LastNum(key); seq < below {
			defer tx.store.SetLast(sweptSequence, seq) // deferred, since an iterator allows no writes
			return tx.paymentAt(seq)
		}
		break
	}
	return nil, false
}

// unpin puts a payment on the released list, if the sweep has skipped it.
func (tx *Tx) unpin(p *Payment) {
	if tx.engine.MaxPayments > 0 && !p.Pinned && p.Seq != tx.firstOpened && p.Seq <= tx.store.Last(sweptSequence) {
		tx.store.Put(releasedPrefix+store.Num(p.Seq), nil)
	}
}

func (e *Engine) countDrop() {
	total, now := e.drops.total.Add(1), e.Now().Unix()
	last := e.drops.loggedAt.Load()
	if now-last >= int64(dropLogGap.Seconds()) && e.drops.loggedAt.CompareAndSwap(last, now) {
		e.Logger.Warn("dropping the oldest payments; raise --max-payments, or keep all with --data",
			"max-payments", e.MaxPayments, "dropped", total)
	}
}

func (e *Engine) unknownPayment(id string) error {
	if e.drops.total.Load() == 0 {
		return model.NotFound("there is no payment %.100q", id)
	}
	return model.NotFound("there is no payment %.100q; it may have been dropped, since the sandbox keeps only the latest %d: raise --max-payments, or keep all with --data", id, e.MaxPayments)
}
