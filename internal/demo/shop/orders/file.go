package orders

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"go.etcd.io/bbolt"
)

// format is the version of the file's layout. The orders in it are JSON, under the
// names of their Go fields, so renaming a field needs a new format and a migration.
const format = "1"

const (
	metaBucket   = "meta"
	ordersBucket = "orders" // by row number
	inboxBucket  = "inbox"
	formatKey    = "format"
)

// record is a row as the file has it.
type record struct {
	Order    Order
	Payments []string
}

// Open returns a store that also keeps its orders in a file, which it makes if
// there is none. A file that it cannot read is left untouched.
func Open(path string) (_ *Store, err error) {
	// bbolt maps the file into memory, and panics on pages that are damaged or missing.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the shop's orders in %s are damaged: %v", path, cause)
		}
	}()
	file, err := bbolt.Open(path, 0o600, &bbolt.Options{Timeout: time.Second})
	if err != nil {
		return nil, fmt.Errorf("opening the shop's orders in %s: %w", path, err)
	}
	s := NewStore()
	s.file = file
	empty := false
	err = file.View(func(tx *bbolt.Tx) error {
		first, _ := tx.Cursor().First()
		empty = first == nil
		if empty {
			return nil
		}
		return s.load(tx)
	})
	if err == nil && empty {
		err = file.Update(initialise)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("reading the shop's orders in %s: %w", path, err), file.Close())
	}
	return s, nil
}

func initialise(tx *bbolt.Tx) error {
	for _, name := range []string{metaBucket, ordersBucket, inboxBucket} {
		if _, err := tx.CreateBucket([]byte(name)); err != nil {
			return err
		}
	}
	return bucket(tx, metaBucket).Put([]byte(formatKey), []byte(format))
}

func (s *Store) load(tx *bbolt.Tx) error {
	meta := bucket(tx, metaBucket)
	if meta == nil {
		return errors.New("the file is another program's")
	}
	if found := string(meta.Get([]byte(formatKey))); found != format {
		return fmt.Errorf("the file has format %q, and this release reads format %q", found, format)
	}
	return bucket(tx, ordersBucket).ForEach(func(key, data []byte) error {
		var saved record
		if err := json.Unmarshal(data, &saved); err != nil {
			return fmt.Errorf("an order is damaged: %w", err)
		}
		s.lastNumber = binary.BigEndian.Uint64(key)
		s.insertLocked(&row{number: s.lastNumber, order: saved.Order, payments: saved.Payments})
		return nil
	})
}

// Saved returns nil once every change is synced to the file. The shop calls it
// before it acknowledges anything. It tries again a write that has failed.
func (s *Store) Saved() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.saveLocked()
}

// changedLocked writes at once, so that what is read from the store is on disk.
// If that fails, the row stays unsaved, and Saved reports it.
func (s *Store) changedLocked(r *row) {
	if s.file != nil {
		s.unsaved[r] = true
		_ = s.saveLocked()
	}
}

func (s *Store) saveLocked() error {
	if len(s.unsaved) == 0 {
		return nil
	}
	err := s.file.Update(func(tx *bbolt.Tx) error {
		for r := range s.unsaved {
			if err := put(bucket(tx, ordersBucket), r.number, record{r.order, r.payments}); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return fmt.Errorf("the shop cannot write its orders to disk: %w", err)
	}
	clear(s.unsaved)
	return nil
}

// Keep saves a message that the shop acknowledges before it has handled it. Without
// a file it does nothing.
func (s *Store) Keep(message any) (number uint64, err error) {
	if s.file == nil {
		return 0, nil
	}
	err = s.file.Update(func(tx *bbolt.Tx) error {
		inbox := bucket(tx, inboxBucket)
		number, err = inbox.NextSequence()
		if err != nil {
			return err
		}
		return put(inbox, number, message)
	})
	return number, err
}

// Handled drops a kept message, once all that it has changed is saved.
func (s *Store) Handled(number uint64) error {
	if err := s.Saved(); err != nil || s.file == nil {
		return err
	}
	return s.file.Update(func(tx *bbolt.Tx) error { return bucket(tx, inboxBucket).Delete(keyOf(number)) })
}

// Kept returns the JSON of the messages that are not yet handled, by their numbers.
func (s *Store) Kept() (map[uint64]string, error) {
	kept := map[uint64]string{}
	if s.file == nil {
		return kept, nil
	}
	err := s.file.View(func(tx *bbolt.Tx) error {
		return bucket(tx, inboxBucket).ForEach(func(key, data []byte) error {
			kept[binary.BigEndian.Uint64(key)] = string(data)
			return nil
		})
	})
	return kept, err
}

// Close lets go of the file.
func (s *Store) Close() error {
	if s.file == nil {
		return nil
	}
	return errors.Join(s.Saved(), s.file.Close())
}

func bucket(tx *bbolt.Tx, name string) *bbolt.Bucket { return tx.Bucket([]byte(name)) }

func keyOf(number uint64) []byte { return binary.BigEndian.AppendUint64(nil, number) }

func put(b *bbolt.Bucket, number uint64, value any) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return b.Put(keyOf(number), data)
}
