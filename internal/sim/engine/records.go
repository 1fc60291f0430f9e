package engine

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"

	"paysandbox/internal/sim/store"
)

// Record is a payment together with its provider's own data.
//
// A simulator gets one from Open or Load, and changes its fields. The
// transaction saves every such record that has changed, so no caller has to.
type Record[T any] struct {
	Payment
	Data T `json:"data"`
}

// Open enters a new payment. Its ID, Provider, Reference and first State must
// be set. Of these, only the state may change later.
func Open[T any](tx *Tx, r *Record[T]) error {
	if err := tx.open(&r.Payment); err != nil {
		return err
	}
	tx.records = append(tx.records, &trackedRecord{payment: &r.Payment, data: &r.Data, record: r})
	return nil
}

// Load reads a provider's payment. Another account's payment is not found.
// A transaction that may write gets the same record each time that it asks.
func Load[T any](tx *Tx, provider, id string) (*Record[T], error) {
	for _, tracked := range tx.records {
		if tracked.payment.ID != id || tracked.payment.Provider != provider {
			continue
		}
		if r, ok := tracked.record.(*Record[T]); ok {
			return r, nil
		}
		// The caller reads the record as another type, so it needs the store up to date.
		tx.saveIfChanged(tracked)
	}
	r := &Record[T]{}
	data, found := findRecord(tx.store, id, &r.Payment)
	if !found || r.Account != tx.Account.Name || r.Provider != provider || !tx.store.Decode(id, data, &r.Data) {
		return nil, tx.engine.unknownPayment(id)
	}
	if tx.store.Writable() {
		tracked := &trackedRecord{payment: &r.Payment, data: &r.Data, record: r}
		tracked.markSaved(tx.encodeData(tracked))
		tx.records = append(tx.records, tracked)
	}
	return r, nil
}

// LoadByAlias is Load for an id that was given to Tx.Alias.
func LoadByAlias[T any](tx *Tx, provider, alias string) (*Record[T], error) {
	id, ok := tx.store.Get(aliasKey(provider, alias))
	if !ok {
		return nil, tx.engine.unknownPayment(alias)
	}
	return Load[T](tx, provider, string(id))
}

// trackedRecord is a Record that the transaction has handed out.
type trackedRecord struct {
	record  any      // the *Record[T]
	payment *Payment // its Payment
	data    any      // a pointer to its Data

	// These tell whether the record has changed. They are empty for a new one.
	savedPayment Payment
	savedData    []byte
}

func (t *trackedRecord) markSaved(data []byte) {
	t.savedPayment = *t.payment
	t.savedData = append(t.savedData[:0], data...)
}

// saving runs fn, and then saves the records that have changed. It stops
// tracking those that fn loaded, so that a long run of jobs stays cheap.
func (tx *Tx) saving(fn func() error) error {
	earlier := len(tx.records)
	err := fn()
	if err == nil {
		tx.saveRecords()
	}
	tx.records = slices.Delete(tx.records, earlier, len(tx.records))
	return err
}

func (tx *Tx) saveRecords() {
	for _, tracked := range tx.records {
		tx.saveIfChanged(tracked)
	}
}

func (tx *Tx) saveIfChanged(t *trackedRecord) {
	data := tx.encodeData(t)
	if bytes.Equal(data, t.savedData) && reflect.DeepEqual(t.payment, &t.savedPayment) {
		return
	}
	t.payment.UpdatedAt = tx.Now
	tx.store.Write(recordKey(t.payment.Seq), func(w *store.Writer) { writePayment(w, t.payment, data) })
	tx.unpin(t.payment)
	t.markSaved(data)
}

// reloadRecords undoes in memory what a rollback has undone in the store.
func (tx *Tx) reloadRecords() {
	for _, t := range tx.records {
		data, _ := findRecord(tx.store, t.payment.ID, t.payment)
		reflect.ValueOf(t.data).Elem().SetZero()
		tx.store.Decode(t.payment.ID, data, t.data)
		t.markSaved(tx.encodeData(t))
	}
}

// encodeData returns the provider's data as JSON, which is valid until the next call.
func (tx *Tx) encodeData(t *trackedRecord) []byte {
	buffer := &tx.engine.encoding
	buffer.Reset()
	if err := json.NewEncoder(buffer).Encode(t.data); err != nil {
		tx.store.Fail(fmt.Errorf("encoding payment %s: %w", t.payment.ID, err))
	}
	return bytes.TrimSpace(buffer.Bytes())
}
