package engine

import (
	"math"
	"net/http"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/store"
)

// Damaged bytes must give an error, or else a record that can be stored again unchanged.
func FuzzStoredRecords(f *testing.F) {
	event := model.Event{Seq: 1, Kind: "callback", Exchange: &model.Exchange{
		Request: model.Message{URL: "/a", Header: http.Header{"A": {"b", "c"}}, Body: model.Body("x")}, Response: &model.Message{Status: 200},
	}}
	for _, write := range []func(*store.Writer){
		func(w *store.Writer) { writeEvent(w, &event) },
		func(w *store.Writer) { writePayment(w, &Payment{Seq: 7, Aliases: []string{"a"}}, []byte("{}")) },
		func(w *store.Writer) { w.Int(math.MaxInt64) },
	} {
		var w store.Writer
		write(&w)
		f.Add([]byte(w))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		survives(t, data, writeEvent, func(r *store.Reader, e *model.Event) { *e = readEvent(r) })
		survives(t, data, func(w *store.Writer, p *Payment) { writePayment(w, p, nil) }, func(r *store.Reader, p *Payment) { readPayment(r, p) })
		survives(t, data, func(w *store.Writer, j *job) { writeJob(w, *j) }, func(r *store.Reader, j *job) { j.read(r) })
	})
}

func survives[T any](t *testing.T, data []byte, write func(*store.Writer, *T), read func(*store.Reader, *T)) {
	load := func(data []byte) (record T, err error) {
		err = new(store.Memory).View(func(tx *store.Tx) error {
			tx.Read("key", data, func(r *store.Reader) { read(r, &record) })
			return nil
		})
		return record, err
	}
	first, err := load(data)
	if err != nil {
		return
	}
	var w store.Writer
	write(&w, &first)
	if second, err := load(w); err != nil || !cmp.Equal(first, second, cmpopts.EquateNaNs()) {
		t.Fatalf("%+v came back as %+v, %v", first, second, err)
	}
}
