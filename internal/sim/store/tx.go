package store

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
)

const sequencePrefix = "sequence/"

// Tx is one transaction. Its methods return no errors: the first failure is
// remembered, and fails the transaction as a whole.
//
// Values that it returns are valid until the transaction ends. Do not write
// while ranging over Ascend or Descend. A prefix holds at least a key's first
// part, with its slash.
type Tx struct {
	table    table
	writable bool
	undo     []previous
	err      error
}

type previous struct {
	key     string
	value   []byte
	existed bool
}

// Get returns a key's value.
func (tx *Tx) Get(key string) ([]byte, bool) { return tx.table.get(key) }

// Put stores value, which the caller must not change afterwards.
func (tx *Tx) Put(key string, value []byte) {
	if tx.mayWrite() {
		old, existed, err := tx.table.put(key, value)
		tx.remember(previous{key, old, existed}, err)
	}
}

// Delete removes a key, if it is there.
func (tx *Tx) Delete(key string) {
	if tx.mayWrite() {
		old, existed, err := tx.table.delete(key)
		if existed || err != nil {
			tx.remember(previous{key, old, existed}, err)
		}
	}
}

// DeletePrefix removes every key that starts with prefix.
func (tx *Tx) DeletePrefix(prefix string) {
	var keys []string
	for key := range tx.Ascend(prefix) {
		keys = append(keys, key)
	}
	for _, key := range keys {
		tx.Delete(key)
	}
}

// Save stores v as JSON.
func (tx *Tx) Save(key string, v any) {
	data, err := json.Marshal(v)
	if err != nil {
		tx.Fail(fmt.Errorf("encoding record %s: %w", key, err))
		return
	}
	tx.Put(key, data)
}

// Load reads what Save stored, and reports whether it was there.
func (tx *Tx) Load(key string, v any) bool {
	data, ok := tx.Get(key)
	return ok && tx.Decode(key, data, v)
}

// Decode reads a value that Save stored and an iterator found.
func (tx *Tx) Decode(key string, data []byte, v any) bool {
	err := json.Unmarshal(data, v)
	if err != nil {
		tx.Fail(fmt.Errorf("record %s is damaged: %w", key, err))
	}
	return err == nil
}

// All loads the records under a prefix, in the order of their keys.
func All[T any](tx *Tx, prefix string) []T {
	records := []T{}
	for key, data := range tx.Ascend(prefix) {
		var record T
		if tx.Decode(key, data, &record) {
			records = append(records, record)
		}
	}
	return records
}

// Next counts a sequence up, from 1.
func (tx *Tx) Next(sequence string) uint64 {
	next := tx.Last(sequence) + 1
	tx.SetLast(sequence, next)
	return next
}

// Last returns where a sequence stands.
func (tx *Tx) Last(sequence string) uint64 {
	raw, _ := tx.Get(sequencePrefix + sequence)
	last, _ := binary.Uvarint(raw)
	return last
}

// SetLast moves a sequence.
func (tx *Tx) SetLast(sequence string, last uint64) {
	tx.Put(sequencePrefix+sequence, binary.AppendUvarint(nil, last))
}

// Size is how many bytes of memory all keys and values take; on disk, none.
func (tx *Tx) Size() int { return tx.table.size() }

// Ascend visits the keys that start with prefix, lowest first.
func (tx *Tx) Ascend(prefix string) iter.Seq2[string, []byte] { return tx.AscendAfter(prefix, "") }

// AscendAfter is Ascend for the keys above after, which is a whole key.
func (tx *Tx) AscendAfter(prefix, after string) iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		tx.table.ascend(max(prefix, after), func(key string, value []byte) bool {
			return key == after || strings.HasPrefix(key, prefix) && yield(key, value)
		})
	}
}

// Descend visits the keys that start with prefix, highest first. If before is
// not empty, it starts below prefix+before.
func (tx *Tx) Descend(prefix, before string) iter.Seq2[string, []byte] {
	if before == "" {
		before = "\xff"
	}
	from := prefix + before
	return func(yield func(string, []byte) bool) {
		tx.table.descend(from, func(key string, value []byte) bool {
			return key == from || strings.HasPrefix(key, prefix) && yield(key, value)
		})
	}
}

// First returns the lowest key that starts with prefix.
func (tx *Tx) First(prefix string) (key string, value []byte, ok bool) {
	for key, value := range tx.Ascend(prefix) {
		return key, value, true
	}
	return "", nil, false
}

// LastNum returns the highest Num that follows prefix in a key, or 0.
func (tx *Tx) LastNum(prefix string) uint64 {
	for key := range tx.Descend(prefix, "") {
		return LastNum(key)
	}
	return 0
}

// Try runs fn and, if it fails or panics, takes back its changes only.
func (tx *Tx) Try(fn func() error) error {
	mark, kept := len(tx.undo), false
	defer func() {
		if !kept {
			tx.rollBack(mark)
		}
	}()
	err := fn()
	if tx.err != nil {
		// fn's own result cannot be trusted, since one of its reads or writes failed.
		return tx.err
	}
	kept = err == nil
	return err
}

func (tx *Tx) rollBack(mark int) {
	for _, p := range slices.Backward(tx.undo[mark:]) {
		var err error
		if p.existed {
			_, _, err = tx.table.put(p.key, p.value)
		} else {
			_, _, err = tx.table.delete(p.key)
		}
		tx.Fail(err)
	}
	tx.undo = tx.undo[:mark]
}

// Writable reports whether the transaction may write.
func (tx *Tx) Writable() bool { return tx.writable }

func (tx *Tx) mayWrite() bool {
	if !tx.writable {
		tx.Fail(errors.New("a write in a read-only transaction"))
	}
	return tx.err == nil
}

func (tx *Tx) remember(p previous, err error) {
	tx.Fail(err)
	if err == nil {
		tx.undo = append(tx.undo, p)
	}
}

// Fail makes the whole transaction fail, unless err is nil.
func (tx *Tx) Fail(err error) {
	if tx.err == nil {
		tx.err = err
	}
}

func view(t table, fn func(*Tx) error) error {
	tx := &Tx{table: t}
	return tx.Try(func() error { return fn(tx) })
}

// Err returns the transaction's first failure, if there has been one.
// From then on writes do nothing.
func (tx *Tx) Err() error { return tx.err }
