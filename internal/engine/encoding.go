package engine

import (
	"bytes"
	"math"
	"net/http"

	"paysandbox/internal/model"
	"paysandbox/internal/store"
)

// The order of these fields is part of the stored format. A new one goes at the
// end of a payment, an event or a job, never inside a message.

// writePayment puts the provider's JSON first, so the engine can step over it.
func writePayment(w *store.Writer, p *Payment, data []byte) {
	w.Bytes(data)
	w.Text(p.ID, p.Account, p.Provider, p.Kind, p.Reference, p.Currency, p.State)
	w.Int(p.Amount)
	w.Time(p.CreatedAt)
	w.Time(p.UpdatedAt)
	w.Int(int64(p.Seq))
	w.List(p.Aliases)
	w.Bool(p.Live)
}

func readPayment(r *store.Reader, p *Payment) (data []byte) {
	data = r.Bytes()
	r.Text(&p.ID, &p.Account, &p.Provider, &p.Kind, &p.Reference, &p.Currency, &p.State)
	p.Amount, p.CreatedAt, p.UpdatedAt = r.Int(), r.Time(), r.Time()
	p.Seq, p.Aliases, p.Live = uint64(r.Int()), r.List(), r.Bool()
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
	w.Text(e.Kind, e.Summary, e.Machine, e.From, e.To, e.Operation, e.Role, e.State, e.Guess)
	w.Int(int64(e.Callback))
	w.Bool(e.Injected)
	x := e.Exchange
	if w.Bool(x != nil); x != nil {
		w.Text(x.Error)
		w.Int(int64(math.Float64bits(x.Millis)))
		writeMessage(w, &x.Request)
		if w.Bool(x.Response != nil); x.Response != nil {
			writeMessage(w, x.Response)
		}
	}
}

func readEvent(r *store.Reader) (e model.Event) {
	e.Seq, e.At = uint64(r.Int()), r.Time()
	r.Text(&e.Kind, &e.Summary, &e.Machine, &e.From, &e.To, &e.Operation, &e.Role, &e.State, &e.Guess)
	e.Callback, e.Injected = uint64(r.Int()), r.Bool()
	if r.Bool() {
		x := &model.Exchange{}
		r.Text(&x.Error)
		x.Millis, x.Request = math.Float64frombits(uint64(r.Int())), readMessage(r)
		if r.Bool() {
			x.Response = new(readMessage(r))
		}
		e.Exchange = x
	}
	return e
}

func writeMessage(w *store.Writer, m *model.Message) {
	w.Text(m.Method, m.URL, m.Signed)
	w.Int(int64(m.Status))
	w.Bytes(m.Body)
	w.Int(int64(len(m.Header)))
	for name, values := range m.Header {
		w.Text(name)
		w.List(values)
	}
}

func readMessage(r *store.Reader) (m model.Message) {
	r.Text(&m.Method, &m.URL, &m.Signed)
	m.Status = int(r.Int())
	if body := r.Bytes(); len(body) > 0 {
		m.Body = bytes.Clone(body)
	}
	if names := r.Count(); names > 0 {
		m.Header = http.Header{}
		for range names {
			name := string(r.Bytes())
			m.Header[name] = r.List()
		}
	}
	return m
}
