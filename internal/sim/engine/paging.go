package engine

// pageSize is how many records one transaction handles when work grows with the
// store. It bounds the memory used, and how long other requests have to wait.
const pageSize = 500

// inPages calls page in one transaction after another. Each call gets the key
// that the previous one returned, and an empty key ends the run.
func (e *Engine) inPages(account string, page func(tx *Tx, after string) (last string)) error {
	for after := ""; ; {
		err := e.Update(account, func(tx *Tx) error {
			after = page(tx, after)
			return nil
		})
		if err != nil || after == "" {
			return err
		}
	}
}

// pageOfKeys returns the next keys under a prefix, and the last of them if more
// may follow.
func (tx *Tx) pageOfKeys(prefix, after string) (keys []string, last string) {
	for key := range tx.store.AscendAfter(prefix, after) {
		keys = append(keys, key)
		if len(keys) == pageSize {
			return keys, key
		}
	}
	return keys, ""
}

// pageOfPayments is pageOfKeys for an index, and loads each payment once.
func (tx *Tx) pageOfPayments(prefix, after string) (payments []*Payment, last string) {
	keys, last := tx.pageOfKeys(prefix, after)
	previous := ""
	for _, key := range keys {
		if id, _ := tx.store.Get(key); string(id) != previous {
			previous = string(id)
			if p, ok := tx.payment(previous); ok {
				payments = append(payments, p)
			}
		}
	}
	return payments, last
}
