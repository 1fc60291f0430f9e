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
		Request:  model.Message{URL: "/a", Header: http.Header{"A": {"b", "c"}}, Body: model.Body("x")},
		Response: &model.Message{Status: 200},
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
		survives(t, data, writeEvent, readEvent)
		survives(t, data, writeBarePayment, readBarePayment)
		survives(t, data, writeJobAt, readJob)
	})
}

func survives[T any](t *testing.T, data []byte, write func(*store.Writer, *T), read func(*store.Reader, *T)) {
	first, err := decode(data, read)
	if err != nil {
		return
	}
	var w store.Writer
	write(&w, &first)
	if second, err := decode(w, read); err != nil || !cmp.Equal(first, second, cmpopts.EquateNaNs()) {
		t.Fatalf("%+v came back as %+v, %v", first, second, err)
	}
}
