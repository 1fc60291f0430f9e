package store

import (
	"sync"

	"github.com/tidwall/btree"
)

// Memory is a Store that lasts as long as the process. Its zero value is ready.
type Memory struct {
	mu     sync.RWMutex
	tree   memoryTable
	undo   [32]previous // enough for most transactions, which then allocate none
	closed bool
}

// View implements Store.
func (m *Memory) View(fn func(*Tx) error) error {
	m.mu.RLock()
	defer m.mu.RUnlock()
	if m.closed {
		return ErrClosed
	}
	return view(&m.tree, fn)
}

// Update implements Store.
func (m *Memory) Update(fn func(*Tx) error) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.closed {
		return ErrClosed
	}
	tx := &Tx{table: &m.tree, writable: true, undo: m.undo[:0]}
	defer clear(m.undo[:])
	return tx.Try(func() error { return fn(tx) })
}

// Close implements Store.
func (m *Memory) Close() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.closed = true
	return nil
}

type memoryTable struct {
	btree.Map[string, []byte]
	bytes  int
	buffer Writer
}

func (t *memoryTable) get(key string) ([]byte, bool) { return t.Get(key) }

func (t *memoryTable) put(key string, value []byte) ([]byte, bool, error) {
	old, existed := t.Set(key, value)
	if t.bytes += len(value) - len(old); !existed {
		t.bytes += len(key)
	}
	return old, existed, nil
}

func (t *memoryTable) delete(key string) ([]byte, bool, error) {
	old, existed := t.Delete(key)
	if existed {
		t.bytes -= len(key) + len(old)
	}
	return old, existed, nil
}

func (t *memoryTable) ascend(from string, fn func(string, []byte) bool)  { t.Ascend(from, fn) }
func (t *memoryTable) descend(from string, fn func(string, []byte) bool) { t.Descend(from, fn) }

func (t *memoryTable) size() int        { return t.bytes }
func (t *memoryTable) scratch() *Writer { return &t.buffer }
