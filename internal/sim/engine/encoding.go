package engine

import (
	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/store"
)

// The order of these fields is part of the stored format. A new one goes at the
// end of a payment, an event or a job.

// writePayment stores the provider's JSON as plain bytes, so the engine need not parse it.
func writePayment(w *store.Writer, p *Payment, data []byte) {
	w.Bytes(data)
	w.Text(p.ID, p.Account, p.Provider, p.Kind, p.Reference, p.Currency, p.State)
	w.Int(p.Amount)
	w.Time(p.CreatedAt)
	w.Time(p.UpdatedAt)
	w.Int(int64(p.Seq))
	w.List(p.Aliases)
	w.Bool(p.Pinned)
}

func readPayment(r *store.Reader, p *Payment) (data []byte) {
	data = r.Bytes()
	r.Text(&p.ID, &p.Account, &p.Provider, &p.Kind, &p.Reference, &p.Currency, &p.State)
	p.Amount, p.CreatedAt, p.UpdatedAt = r.Int(), r.Time(), r.Time()
	p.Seq, p.Aliases, p.Pinned = uint64(r.Int()), r.List(), r.Bool()
	return data
}

func writeJob(w *store.Writer, j job) {
	w.Time(j.Due)
	w.Text(j.Kind, j.Payment)
}

func (j *job) read(r *store.Reader) {
	j.Due = r.Time()
	r.Text(&j.Kind, &j.Payment)
}

func writeEvent(w *store.Writer, e *model.Event) {
	w.Int(int64(e.Seq))
	w.Time(e.At)
	w.Text(e.Kind, e.Summary, e.Machine, e.From, e.To, e.Operation, e.Role, e.State, e.Assumption)
	w.Int(int64(e.Callback))
	w.Bool(e.Injected)
	w.Bool(e.Exchange != nil)
	if e.Exchange != nil {
		w.Exchange(e.Exchange)
	}
}

func readEvent(r *store.Reader, e *model.Event) {
	e.Seq, e.At = uint64(r.Int()), r.Time()
	r.Text(&e.Kind, &e.Summary, &e.Machine, &e.From, &e.To, &e.Operation, &e.Role, &e.State, &e.Assumption)
	e.Callback, e.Injected = uint64(r.Int()), r.Bool()
	if r.Bool() {
		e.Exchange = new(r.Exchange())
	}
}
