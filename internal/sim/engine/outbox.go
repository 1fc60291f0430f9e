package engine

import (
	"net/http"
	"net/url"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/delivery"
	"paysandbox/internal/sim/message"
	"paysandbox/internal/sim/store"
)

// jobRetry is the kind of job that puts a failed callback back on its way.
const jobRetry = "retry-callback"

// maxUndelivered is how many callbacks of one payment can wait. It is below
// keptLatest, so that finishing one never deletes one that waits.
const maxUndelivered = 400

// callback is a stored model.Callback. Its status is never "held": that follows
// from the rules.
type callback struct {
	model.Callback
	Draft message.Draft `json:"draft"`
	// Skew is how far the clock was ahead when the callback became ready. The next
	// retry is timed from that clock. Otherwise an advance that moves on during
	// the attempt would stretch the gap between retries.
	Skew time.Duration `json:"skew,omitempty"`
}

// Notify queues a callback behind the payment's earlier ones.
func (tx *Tx) Notify(p *Payment, draft message.Draft) {
	if draft.URL == "" {
		tx.Note(p, model.EventWarning, "No callback for %s was sent: the shop has given no URL for it", draft.State)
		return
	}
	c := callback{Draft: draft, Skew: tx.Now.Sub(tx.RealNow), Callback: model.Callback{
		ID: tx.store.LastNum(callbackPrefix(p)) + 1, State: draft.State, URL: draft.URL, Status: model.CallbackQueued,
	}}
	tx.saveCallback(p, c)
	tx.limitQueue(p, c.ID)
	if tx.Held(p, model.TargetCallbacks) {
		tx.Record(p, model.Event{
			Kind: model.EventRule, Injected: true, Callback: c.ID, State: c.State,
			Summary: "Held: the callback for " + c.State + " waits until it is released",
		})
		return
	}
	tx.wake(p, c)
}

// limitQueue abandons the oldest callback if too many wait. The newest is worth
// more, since it tells the shop the payment's present state.
func (tx *Tx) limitQueue(p *Payment, newest uint64) {
	if newest <= maxUndelivered {
		return
	}
	if c, ok := tx.nextCallback(p); ok && newest-c.ID >= maxUndelivered {
		c.Status, c.Due = model.CallbackAbandoned, time.Time{}
		tx.saveCallback(p, c)
		tx.Unschedule(p, jobRetry)
		tx.Note(p, model.EventWarning, "Callback %d (%s) was abandoned: at most %d of a payment's callbacks can wait", c.ID, c.State, maxUndelivered)
		tx.resumeQueue(p)
	}
}

func (tx *Tx) saveCallback(p *Payment, c callback) {
	id := store.Num(c.ID)
	tx.store.Save(callbackPrefix(p)+id, c)
	if c.Open() {
		tx.store.Put(queuePrefix(p)+id, []byte(p.ID))
		return
	}
	tx.store.Delete(queuePrefix(p) + id)
	tx.unpin(p)
	// Callbacks finish in order, so the one that this drops is finished too.
	if c.ID > keptLatest {
		tx.store.Delete(callbackPrefix(p) + store.Num(c.ID-keptLatest))
	}
}

func (tx *Tx) callback(p *Payment, id uint64) (c callback, ok bool) {
	ok = tx.store.Load(callbackPrefix(p)+store.Num(id), &c)
	return c, ok
}

// nextCallback returns the oldest callback that is not finished.
func (tx *Tx) nextCallback(p *Payment) (callback, bool) {
	key, _, ok := tx.store.First(queuePrefix(p))
	if !ok {
		return callback{}, false
	}
	return tx.callback(p, store.LastNum(key))
}

func (tx *Tx) callbacks(p *Payment) []model.Callback {
	all := store.All[model.Callback](tx.store, callbackPrefix(p))
	held := tx.Held(p, model.TargetCallbacks)
	for i, c := range all {
		if held && c.Status == model.CallbackQueued {
			all[i].Status = model.CallbackHeld
		}
	}
	return all
}

// queueKey names the queue of one payment's callbacks, by the payment's id.
type queueKey = delivery.Key[string]

func queueOf(p *Payment, c callback) queueKey {
	queue := queueKey{Lane: delivery.Lane{Account: p.Account}, ID: p.ID}
	if u, err := url.Parse(c.URL); err == nil {
		queue.Host = u.Host
	}
	return queue
}

func (tx *Tx) wake(p *Payment, c callback) {
	queue := queueOf(p, c)
	tx.after = append(tx.after, func() { tx.engine.pool.Wake(queue) })
}

// ready queues a callback to be sent as soon as the transaction commits.
func (tx *Tx) ready(p *Payment, c callback) {
	c.Status, c.Due = model.CallbackQueued, time.Time{}
	c.Skew = max(c.Skew, tx.Now.Sub(tx.RealNow))
	tx.saveCallback(p, c)
	tx.wake(p, c)
}

func (tx *Tx) retryCallback(p *Payment) {
	if c, ok := tx.nextCallback(p); ok {
		tx.Unschedule(p, jobRetry)
		tx.ready(p, c)
	}
}

// sendable returns the payment's next callback, if nothing keeps it back.
func (tx *Tx) sendable(p *Payment) (callback, bool) {
	c, ok := tx.nextCallback(p)
	return c, ok && c.Status == model.CallbackQueued && !tx.Held(p, model.TargetCallbacks)
}

func (tx *Tx) resumeQueue(p *Payment) {
	if c, ok := tx.sendable(p); ok {
		tx.ready(p, c)
	}
}

// resume restarts an account's parked jobs and queued callbacks, unless they are held.
func (e *Engine) resume(account string) error {
	err := e.inPages(account, func(tx *Tx, after string) string { return tx.unpark(parkedPrefix(account), after) })
	if err != nil {
		return err
	}
	return e.inPages(account, func(tx *Tx, after string) string {
		payments, last := tx.pageOfPayments(outboxPrefix(account), after)
		for _, p := range payments {
			tx.resumeQueue(p)
		}
		return last
	})
}

// backlog is a delivery.Backlog.
func (e *Engine) backlog(lane delivery.Lane, after string) (queues []queueKey, last string) {
	err := e.View(lane.Account, func(tx *Tx) error {
		var payments []*Payment
		payments, last = tx.pageOfPayments(outboxPrefix(lane.Account), after)
		for _, p := range payments {
			if c, ok := tx.sendable(p); ok && queueOf(p, c).Host == lane.Host {
				queues = append(queues, queueOf(p, c))
			}
		}
		return nil
	})
	if err != nil && model.StatusOf(err) != http.StatusNotFound {
		e.Logger.Error("cannot read the callbacks that wait; a restart tries them again", "account", lane.Account, "error", err)
	}
	return queues, last
}

// DiscardCallbacks abandons a payment's undelivered callbacks.
func (e *Engine) DiscardCallbacks(id string) error {
	return e.UpdatePayment(id, func(tx *Tx, p *Payment) error {
		tx.Unschedule(p, jobRetry)
		for _, c := range store.All[callback](tx.store, callbackPrefix(p)) {
			if c.Open() {
				c.Status, c.Due = model.CallbackAbandoned, time.Time{}
				tx.saveCallback(p, c)
				tx.Record(p, model.Event{
					Kind: model.EventRule, Injected: true, Callback: c.ID, State: c.State,
					Summary: "Discarded: the callback for " + c.State,
				})
			}
		}
		return nil
	})
}
