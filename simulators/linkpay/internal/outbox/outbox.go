// Package outbox keeps the mail that payers get, and sends it to the account's SMTP server if it has one.
package outbox

import (
	"time"

	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/store"
	"paysandbox/simulators/linkpay/internal/settings"
)

// maxLetters is how many letters an account's outbox keeps.
const maxLetters = 1000

// Statuses of a letter.
const (
	statusKept   = "kept" // there is no SMTP server to send it to
	statusQueued = "queued"
	statusSent   = "sent"
	statusFailed = "failed"
)

// Letter is one message in the outbox.
type Letter struct {
	ID      uint64    `json:"id"`
	At      time.Time `json:"at"`
	To      string    `json:"to"`
	Subject string    `json:"subject"`
	Text    string    `json:"text"`
	Payment string    `json:"payment"`
	Receipt string    `json:"receipt"` // the path of its page
	Status  string    `json:"status"`
	Error   string    `json:"error,omitempty"`
}

// Outbox is an account's latest letters, which are numbered from 1.
type Outbox struct {
	letters engine.Collection[Letter]
	queued  engine.Collection[uint64]
	counter engine.Collection[uint64]
}

// Of returns the outbox of a transaction's account.
func Of(tx *engine.Tx) Outbox {
	return Outbox{
		letters: engine.History[Letter](tx, settings.Provider, "mail"),
		queued:  engine.History[uint64](tx, settings.Provider, "unsent"),
		counter: engine.History[uint64](tx, settings.Provider, "counter"),
	}
}

// LastID is the number of the newest letter.
func (o Outbox) LastID() uint64 {
	last, _ := o.counter.Get("mail")
	return last
}

// Get returns a letter, if it is still kept.
func (o Outbox) Get(id uint64) (Letter, bool) { return o.letters.Get(store.Num(id)) }

func (o Outbox) add(l Letter) {
	l.ID = o.LastID() + 1
	o.counter.Put("mail", l.ID)
	o.letters.Put(store.Num(l.ID), l)
	if l.Status == statusQueued {
		o.queued.Put(store.Num(l.ID), l.ID)
	}
	if l.ID > maxLetters {
		o.letters.Delete(store.Num(l.ID - maxLetters))
		o.queued.Delete(store.Num(l.ID - maxLetters))
	}
}

func (o Outbox) nextQueued() (Letter, bool) {
	for key := range o.queued.Ascend("") {
		return o.letters.Get(key)
	}
	return Letter{}, false
}

// dequeue stores how sending went. After a reset the number may belong to another letter, which is left alone.
func (o Outbox) dequeue(l Letter) {
	if stored, _ := o.Get(l.ID); stored.Payment == l.Payment {
		o.letters.Put(store.Num(l.ID), l)
		o.queued.Delete(store.Num(l.ID))
	}
}
