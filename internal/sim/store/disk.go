package store

import (
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

// maxGroup bounds how long the first writer of a group waits for the others.
const maxGroup = 256

// ErrNotSaved is wrapped by the error of a transaction that could not be written
// to disk. Nothing of that transaction is kept, and all earlier ones are.
var ErrNotSaved = errors.New("nothing was saved")

// Disk is a Store in one bbolt file. Update returns once its changes are synced.
//
// A sync takes far longer than a transaction, so the writers that queue up
// during one share the next. Each runs in the same bbolt transaction, where it
// can be taken back alone, and the last of them commits for all.
type Disk struct {
	db      *bbolt.DB
	queued  atomic.Int64  // writers that wait for mu
	lookups atomic.Uint64 // counts over all transactions; see releaseEvery

	mu    sync.Mutex
	group *group // nil between groups
}

type group struct {
	tx      *bbolt.Tx
	table   *diskTable
	members int
	changed bool
	done    chan struct{}
	err     error // set before done is closed
}

// View implements Store.
func (d *Disk) View(fn func(*Tx) error) error {
	// An I/O error in the memory-mapped file then fails one request, not the process.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	tx, table, err := d.begin(false)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // fails only if it is closed already
	return view(table, fn)
}

// Update implements Store.
func (d *Disk) Update(fn func(*Tx) error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	g, err := d.join()
	if err != nil {
		return err
	}
	// Deferred, so that the group commits even if fn panics. A writer that has
	// failed waits too: it may have read what the group then cannot save.
	defer func() {
		d.leave(g)
		<-g.done
		if g.err != nil {
			err = g.err
		}
	}()
	tx := &Tx{table: g.table, writable: true}
	err = tx.Try(func() error { return fn(tx) })
	g.changed = g.changed || len(tx.undo) > 0
	return err
}

// join returns the open group with mu held, or else an error.
func (d *Disk) join() (*group, error) {
	d.queued.Add(1)
	d.mu.Lock()
	d.queued.Add(-1)
	if d.group == nil {
		tx, table, err := d.begin(true)
		if err != nil {
			d.mu.Unlock()
			return nil, err
		}
		d.group = &group{tx: tx, table: table, done: make(chan struct{})}
	}
	d.group.members++
	return d.group, nil
}

// leave releases mu, and first commits unless a queued writer will.
func (d *Disk) leave(g *group) {
	defer d.mu.Unlock()
	if d.queued.Load() > 0 && g.members < maxGroup {
		return
	}
	d.group = nil
	defer close(g.done)
	defer func() { _ = g.tx.Rollback() }() // does nothing after a commit
	if !g.changed {
		return
	}
	if err := guard(g.tx.Commit); err != nil {
		g.err = fmt.Errorf("%w, because %s cannot be written (is the disk full?): %w", ErrNotSaved, d.db.Path(), err)
	}
}

// begin must not panic: a transaction that is left open keeps bbolt's locks, and
// every later writer, and Close, would wait for ever.
func (d *Disk) begin(writable bool) (tx *bbolt.Tx, table *diskTable, err error) {
	tx, err = d.db.Begin(writable)
	if errors.Is(err, bolterrors.ErrDatabaseNotOpen) {
		return nil, nil, ErrClosed
	} else if err != nil {
		return nil, nil, err
	}
	err = guard(func() error {
		bucket := tx.Bucket([]byte(bucketName))
		if bucket == nil {
			return errNoData
		}
		table = newDiskTable(bucket, &d.lookups)
		return nil
	})
	if err != nil {
		return nil, nil, errors.Join(fmt.Errorf("%s is damaged (%w)", d.db.Path(), err), tx.Rollback())
	}
	return tx, table, nil
}

// Close implements Store. It waits for the transactions that have begun.
func (d *Disk) Close() error {
	// bbolt has two root pages, and silently uses the older if the newer is damaged.
	// An empty commit makes them equal, so nothing is lost then. It may fail on a full disk.
	if g, err := d.join(); err == nil {
		g.changed = true
		d.leave(g)
		<-g.done
	}
	return d.db.Close()
}

// guard turns panics into errors, since bbolt panics on a damaged page.
func guard(fn func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%v", r)
		}
	}()
	return fn()
}
