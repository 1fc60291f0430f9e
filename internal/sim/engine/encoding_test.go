package engine

import (
	"fmt"
	"reflect"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/sim/store"
)

// A field that is added to one of these types, and not to encoding.go, fails here.
func TestEveryFieldIsStored(t *testing.T) {
	roundTrip(t, writeEvent, readEvent)
	roundTrip(t, writeBarePayment, readBarePayment)
	roundTrip(t, writeJobAt, readJob)
}

// These give every kind of record the signatures that writeEvent and readEvent have.
func writeBarePayment(w *store.Writer, p *Payment) { writePayment(w, p, nil) }
func readBarePayment(r *store.Reader, p *Payment)  { readPayment(r, p) }
func writeJobAt(w *store.Writer, j *job)           { writeJob(w, *j) }
func readJob(r *store.Reader, j *job)              { j.read(r) }

func decode[T any](data []byte, read func(*store.Reader, *T)) (record T, err error) {
	err = new(store.Memory).View(func(tx *store.Tx) error {
		tx.Read("key", data, func(r *store.Reader) { read(r, &record) })
		return nil
	})
	return record, err
}

func roundTrip[T any](t *testing.T, write func(*store.Writer, *T), read func(*store.Reader, *T)) {
	t.Helper()
	var empty, full T
	fill(reflect.ValueOf(&full).Elem(), new(int))
	for _, want := range []T{empty, full} {
		var w store.Writer
		write(&w, &want)
		got, err := decode(w, read)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%T: %v %s", want, err, diff)
		}
	}
}

// fill gives every field a value of its own.
func fill(v reflect.Value, n *int) {
	*n++
	switch kind := v.Kind(); {
	case v.Type() == reflect.TypeFor[time.Time]():
		v.Set(reflect.ValueOf(time.Date(2400, 1, 1, 0, 0, *n, *n, time.UTC)))
	case kind == reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i), n)
		}
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem(), n)
	case kind == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fill(v.Index(0), n)
		fill(v.Index(1), n)
	case kind == reflect.Map:
		key, value := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		fill(key, n)
		fill(value, n)
		v.Set(reflect.MakeMap(v.Type()))
		v.SetMapIndex(key, value)
	case kind == reflect.String:
		v.SetString(fmt.Sprint("\xff", *n))
	case kind == reflect.Bool:
		v.SetBool(true)
	default:
		v.Set(reflect.ValueOf(*n).Convert(v.Type()))
	}
}
