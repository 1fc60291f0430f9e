package store

import (
	"strings"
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

// memoryTable has a tree for each first part of a key. Most lookups are for
// settings, rules and counters, and those trees stay tiny.
type memoryTable struct {
	trees  map[string]*tree
	bytes  int
	buffer Writer
}

type tree = btree.Map[string, []byte]

func firstPart(key string) string { return key[:strings.IndexByte(key, '/')+1] }

func (t *memoryTable) get(key string) ([]byte, bool) {
	if tree := t.trees[firstPart(key)]; tree != nil {
		return tree.Get(key)
	}
	return nil, false
}

func (t *memoryTable) put(key string, value []byte) ([]byte, bool, error) {
	into := t.trees[firstPart(key)]
	if into == nil {
		if t.trees == nil {
			t.trees = map[string]*tree{}
		}
		into = &tree{}
		t.trees[firstPart(key)] = into
	}
	old, existed := into.Set(key, value)
	t.bytes += len(value) - len(old)
	if !existed {
		t.bytes += len(key)
	}
	return old, existed, nil
}

func (t *memoryTable) delete(key string) ([]byte, bool, error) {
	if tree := t.trees[firstPart(key)]; tree != nil {
		if old, existed := tree.Delete(key); existed {
			t.bytes -= len(key) + len(old)
			return old, true, nil
		}
	}
	return nil, false, nil
}

func (t *memoryTable) ascend(from string, fn func(string, []byte) bool) {
	if tree := t.trees[firstPart(from)]; tree != nil {
		tree.Ascend(from, fn)
	}
}

func (t *memoryTable) descend(from string, fn func(string, []byte) bool) {
	if tree := t.trees[firstPart(from)]; tree != nil {
		tree.Descend(from, fn)
	}
}

func (t *memoryTable) size() int        { return t.bytes }
func (t *memoryTable) scratch() *Writer { return &t.buffer }
