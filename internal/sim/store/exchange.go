package store

import (
	"bytes"
	"math"
	"net/http"

	"paysandbox/internal/api/model"
)

// Exchange appends a request with its answer. Its fields stand in the middle of
// records, so any change to them is a new format version.
func (w *Writer) Exchange(x *model.Exchange) {
	w.Text(x.Error)
	w.Int(int64(math.Float64bits(x.Millis)))
	w.message(&x.Request)
	w.Bool(x.Response != nil)
	if x.Response != nil {
		w.message(x.Response)
	}
}

// Exchange reads a request with its answer.
func (r *Reader) Exchange() (x model.Exchange) {
	r.Text(&x.Error)
	x.Millis = math.Float64frombits(uint64(r.Int()))
	x.Request = r.message()
	if r.Bool() {
		x.Response = new(r.message())
	}
	return x
}

func (w *Writer) message(m *model.Message) {
	w.Text(m.Method, m.URL, m.Signed)
	w.Int(int64(m.Status))
	w.Bytes(m.Body)
	w.Int(int64(len(m.Header)))
	for name, values := range m.Header {
		w.Text(name)
		w.List(values)
	}
}

func (r *Reader) message() (m model.Message) {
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
