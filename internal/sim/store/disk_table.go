package store

import (
	"encoding/binary"
	"hash/crc32"
	"sync/atomic"

	"go.etcd.io/bbolt"
)

const (
	bucketName = "paysandbox"
	// formatKey holds the format version in decimal, with no checksum, in every
	// version. It sorts before all other keys.
	formatKey = "!format"
	// releaseEvery is how many lookups pass between calls of releasePages. For
	// each page that is read, the system may map its neighbours too.
	releaseEvery = 4096
)

// diskTable ends each value with a checksum, since bbolt has none for its data.
type diskTable struct {
	bucket  *bbolt.Bucket
	finder  *bbolt.Cursor // reused, as Bucket.Get would make one each time
	buffer  Writer
	lookups *atomic.Uint64
}

func newDiskTable(bucket *bbolt.Bucket, lookups *atomic.Uint64) *diskTable {
	bucket.FillPercent = 0.8 // most keys are appended, which by default leaves pages half empty
	return &diskTable{bucket: bucket, finder: bucket.Cursor(), lookups: lookups}
}

func checksum(key, value []byte) uint32 {
	table := crc32.MakeTable(crc32.Castagnoli) // made once, by the library
	return crc32.Update(crc32.Checksum(key, table), table, value)
}

func payload(stored []byte) []byte {
	end := max(len(stored)-crc32.Size, 0)
	return stored[:end:end]
}

func intact(key, stored []byte) bool {
	value := payload(stored)
	return len(stored) >= crc32.Size && binary.BigEndian.Uint32(stored[len(value):]) == checksum(key, value)
}

func (t *diskTable) get(key string) ([]byte, bool) {
	if t.lookups.Add(1)%releaseEvery == 0 {
		releasePages(t.bucket.Tx())
	}
	if found, stored := t.finder.Seek([]byte(key)); found != nil && string(found) == key {
		return payload(stored), true
	}
	return nil, false
}

func (t *diskTable) put(key string, value []byte) ([]byte, bool, error) {
	old, existed := t.get(key)
	raw := []byte(key)
	stored := append(make([]byte, 0, len(value)+crc32.Size), value...)
	return old, existed, t.bucket.Put(raw, binary.BigEndian.AppendUint32(stored, checksum(raw, value)))
}

func (t *diskTable) delete(key string) ([]byte, bool, error) {
	old, existed := t.get(key)
	if !existed {
		return nil, false, nil
	}
	return old, true, t.bucket.Delete([]byte(key))
}

func (t *diskTable) ascend(from string, fn func(string, []byte) bool) {
	c := t.bucket.Cursor()
	key, stored := c.Seek([]byte(max(from, formatKey+"\x00")))
	for key != nil && fn(string(key), payload(stored)) {
		key, stored = c.Next()
	}
}

func (t *diskTable) descend(from string, fn func(string, []byte) bool) {
	c := t.bucket.Cursor()
	key, stored := c.Seek([]byte(max(from, formatKey)))
	if key == nil {
		key, stored = c.Last()
	}
	// Prev gives nil not only at the start, but also on each page that this
	// transaction has emptied. So it is formatKey that marks the start.
	for ; string(key) != formatKey; key, stored = c.Prev() {
		if key != nil && string(key) <= from && !fn(string(key), payload(stored)) {
			return
		}
	}
}

func (t *diskTable) size() int        { return 0 }
func (t *diskTable) scratch() *Writer { return &t.buffer }
