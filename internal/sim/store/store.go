// Package store keeps serialised records under ordered keys, and changes them
// in atomic transactions.
package store

import "errors"

// Store runs transactions. Writers see each other's changes in one order, and
// fn runs exactly once.
type Store interface {
	// View runs fn on a consistent state, which it must not change.
	View(fn func(*Tx) error) error
	// Update keeps all of fn's changes if it returns nil, and otherwise none.
	Update(fn func(*Tx) error) error
	Close() error
}

// ErrClosed is returned by a store that has been closed.
var ErrClosed = errors.New("the store is closed")

// table is the ordered map beneath a transaction. Its values are never changed
// in place.
type table interface {
	get(key string) (value []byte, ok bool)
	// put and delete return what the key held before.
	put(key string, value []byte) (old []byte, existed bool, err error)
	delete(key string) (old []byte, existed bool, err error)
	// ascend visits keys >= from, and descend keys <= from, until fn says stop.
	// They may stop early, at the first key whose first part differs from from's.
	ascend(from string, fn func(key string, value []byte) bool)
	descend(from string, fn func(key string, value []byte) bool)
	// size is how many bytes of memory the keys and values take.
	size() int
	// scratch is a buffer that writers, who run one at a time, can share.
	scratch() *Writer
}
