package engine

// Save stores a record that was entered with Tx.Open. One from Open or Load needs no such call.
func (r *Record[T]) Save(tx *Tx) {
	tx.saveIfChanged(&trackedRecord{payment: &r.Payment, data: &r.Data})
}

// Change loads a payment, and passes it to change.
func Change[T any](tx *Tx, provider, id string, change func(*Record[T]) error) error {
	r, err := Load[T](tx, provider, id)
	if err != nil {
		return err
	}
	return change(r)
}
