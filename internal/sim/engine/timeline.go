package engine

import (
	"fmt"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/store"
)

// A timeline keeps its first events, which tell how the payment began, and its
// latest ones.
const (
	keptFirst  = 50
	keptLatest = 450
)

// Reserve keeps the next place on a timeline for an event that this transaction
// records later, so that a request is listed before its effects.
func (tx *Tx) Reserve(p *Payment) (seq uint64) {
	prefix := eventPrefix(p)
	seq = tx.store.LastNum(prefix) + 1
	tx.store.Put(prefix+store.Num(seq), nil)
	return seq
}

// Record appends an event to a payment's timeline, or puts it in the place that
// its Seq has reserved.
func (tx *Tx) Record(p *Payment, event model.Event) {
	prefix := eventPrefix(p)
	event.At = tx.Now
	if event.Seq == 0 {
		event.Seq = tx.store.LastNum(prefix) + 1
	}
	tx.store.Write(prefix+store.Num(event.Seq), func(w *store.Writer) { writeEvent(w, &event) })
	if event.Seq > keptFirst+keptLatest {
		tx.store.Delete(prefix + store.Num(event.Seq-keptLatest))
	}
	tx.announce(model.Change{Provider: p.Provider, Payment: p.ID, Kind: event.Kind, Summary: event.Summary})
}

// Note records an event that is only a sentence.
func (tx *Tx) Note(p *Payment, kind, format string, args ...any) {
	tx.Record(p, model.Event{Kind: kind, Summary: fmt.Sprintf(format, args...)})
}

// Warn records something that was tolerated.
func (tx *Tx) Warn(p *Payment, w model.Warning) {
	tx.Record(p, model.Event{Kind: model.EventWarning, Summary: w.Message, Assumption: w.Assumption})
}

func (tx *Tx) timeline(p *Payment) []model.Event {
	events := []model.Event{}
	for key, data := range tx.store.Ascend(eventPrefix(p)) {
		if len(data) > 0 { // an empty value is a place that was only reserved
			var event model.Event
			tx.store.Read(key, data, func(r *store.Reader) { readEvent(r, &event) })
			events = append(events, event)
		}
	}
	return events
}
