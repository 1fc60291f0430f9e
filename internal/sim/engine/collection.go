package engine

import (
	"iter"

	"paysandbox/internal/sim/store"
)

// Collection holds one kind of a provider's own records in an account, by key.
type Collection[T any] struct {
	tx     *store.Tx
	prefix string
}

// History returns a collection of records about past payments. A reset empties it.
func History[T any](tx *Tx, provider, kind string) Collection[T] {
	return Collection[T]{tx.store, historyPrefix(tx.Account.Name) + store.Prefix(provider, kind)}
}

// Get returns the record with a key.
func (c Collection[T]) Get(key string) (record T, ok bool) {
	ok = c.tx.Load(c.prefix+key, &record)
	return record, ok
}

// Put stores a record. A key made from a user's text must go through store.Digest.
func (c Collection[T]) Put(key string, record T) { c.tx.Save(c.prefix+key, record) }

// Delete removes a record, if it is there.
func (c Collection[T]) Delete(key string) { c.tx.Delete(c.prefix + key) }

// Ascend visits the records whose keys start with prefix, lowest first. Do not
// write while ranging over it.
func (c Collection[T]) Ascend(prefix string) iter.Seq2[string, T] {
	return func(yield func(string, T) bool) {
		for key, data := range c.tx.Ascend(c.prefix + prefix) {
			var record T
			if !c.tx.Decode(key, data, &record) || !yield(key[len(c.prefix):], record) {
				return
			}
		}
	}
}
