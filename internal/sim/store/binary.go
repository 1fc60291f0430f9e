package store

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"time"
)

// Writer builds a binary record: fields in a fixed order, without names. It is
// for records that every request writes, where JSON would cost most of the time.
type Writer []byte

// Write stores the binary record that fn builds.
func (tx *Tx) Write(key string, fn func(*Writer)) {
	w := tx.table.scratch()
	*w = (*w)[:0]
	fn(w)
	tx.Put(key, bytes.Clone(*w)) // so that it takes no more room than it needs
}

// Int appends a number.
func (w *Writer) Int(n int64) { *w = binary.AppendVarint(*w, n) }

// Bool appends a flag.
func (w *Writer) Bool(b bool) {
	if b {
		w.Int(1)
	} else {
		w.Int(0)
	}
}

// Time appends an instant, without its zone.
func (w *Writer) Time(t time.Time) {
	w.Int(t.Unix())
	w.Int(int64(t.Nanosecond()))
}

// Bytes appends bytes with their length.
func (w *Writer) Bytes(b []byte) {
	w.Int(int64(len(b)))
	*w = append(*w, b...)
}

// Text appends each string with its length.
func (w *Writer) Text(texts ...string) {
	for _, text := range texts {
		w.Int(int64(len(text)))
		*w = append(*w, text...)
	}
}

// List appends any number of strings.
func (w *Writer) List(texts []string) {
	w.Int(int64(len(texts)))
	w.Text(texts...)
}

// Reader reads what a Writer wrote. Past the record's end every field is zero,
// so a field that is added last needs no upgrade of older records.
type Reader struct {
	rest   []byte
	broken bool
}

// NewReader reads a record that never left memory, and so cannot be damaged.
func NewReader(data []byte) *Reader { return &Reader{rest: data} }

// Read passes a binary record to fn, and reports whether the record was intact.
func (tx *Tx) Read(key string, data []byte, fn func(*Reader)) bool {
	r := Reader{rest: data}
	fn(&r)
	if r.broken {
		tx.Fail(fmt.Errorf("record %s is damaged: a field runs past its end", key))
	}
	return !r.broken
}

// Int reads a number.
func (r *Reader) Int() int64 {
	if len(r.rest) == 0 {
		return 0
	}
	n, size := binary.Varint(r.rest)
	if size <= 0 {
		r.rest, r.broken = nil, true
		return 0
	}
	r.rest = r.rest[size:]
	return n
}

// Count reads how many bytes or fields follow.
func (r *Reader) Count() int {
	n := r.Int()
	if n < 0 || n > int64(len(r.rest)) {
		r.rest, r.broken = nil, true
		return 0
	}
	return int(n)
}

// Bool reads a flag.
func (r *Reader) Bool() bool { return r.Int() != 0 }

// Time reads an instant, in UTC.
func (r *Reader) Time() time.Time { return time.Unix(r.Int(), r.Int()).UTC() }

// Bytes reads bytes, which are valid until the transaction ends.
func (r *Reader) Bytes() []byte {
	n := r.Count()
	b := r.rest[:n:n]
	r.rest = r.rest[n:]
	return b
}

// Text reads a string into each target.
func (r *Reader) Text(targets ...*string) {
	for _, target := range targets {
		*target = string(r.Bytes())
	}
}

// List reads any number of strings.
func (r *Reader) List() (texts []string) {
	for range r.Count() {
		texts = append(texts, string(r.Bytes()))
	}
	return texts
}
