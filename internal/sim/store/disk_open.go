package store

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

// Format is the version of all that a Disk holds: its keys, and the encoding of
// every record. Raise it for any change that an older release would misread,
// and have OpenDisk upgrade the older files.
const Format = 1

// FileName is the store's file within its folder.
const FileName = "sandbox.db"

// lockPatience is how long to wait for the file's lock, in case its holder is just exiting.
const lockPatience = time.Second

// damage is what is wrong with a file's content.
type damage struct{ error }

var errNoData = errors.New("it holds no sandbox's data")

// OpenDisk opens the store in a folder, and makes both if need be. It reads the
// whole file first, and writes nothing to one that it refuses.
func OpenDisk(dir string) (*Disk, error) {
	path := filepath.Join(dir, FileName)
	db, err := openChecked(path)
	_, damaged := errors.AsType[damage](err)
	switch {
	case err == nil:
		return &Disk{db: db}, nil
	case errors.Is(err, bolterrors.ErrTimeout):
		return nil, fmt.Errorf("the data folder %s is in use by another process: stop that sandbox, or give this one a folder of its own", dir)
	case damaged:
		return nil, fmt.Errorf("%s is damaged (%w). It was left as it is: restore a copy, or move it away to start afresh", path, err)
	}
	return nil, fmt.Errorf("cannot use the data folder %s: %w", dir, err)
}

func openChecked(path string) (*bbolt.DB, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	info, err := os.Stat(path)
	fresh := err != nil || info.Size() == 0
	if !fresh {
		if err := inspect(path); err != nil {
			return nil, err
		}
	}
	db, err := openBolt(path, false)
	if err != nil {
		if fresh && (errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EFBIG)) {
			_ = os.Remove(path) // half of an empty file would pass for a damaged one
		}
		return nil, err
	}
	err = db.View(checkPages)
	if err == nil {
		err = db.Update(stamp)
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	syncFolder(filepath.Dir(path))
	return db, nil
}

func openBolt(path string, readOnly bool) (db *bbolt.DB, err error) {
	err = guard(func() error {
		db, err = bbolt.Open(path, 0o600, &bbolt.Options{
			ReadOnly: readOnly, Timeout: lockPatience, FreelistType: bbolt.FreelistMapType, NoStatistics: true,
		})
		return err
	})
	_, ofPath := errors.AsType[*fs.PathError](err)
	_, ofSystem := errors.AsType[syscall.Errno](err)
	if err != nil && !ofPath && !ofSystem && !errors.Is(err, bolterrors.ErrTimeout) {
		return nil, damage{err}
	}
	return db, err
}

// inspect checks the file in read-only mode. Opening it for writing would read
// pages that a damaged file may lack.
func inspect(path string) error {
	db, err := openBolt(path, true)
	if err != nil {
		return err
	}
	defer db.Close()
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	format := Format
	err = guard(func() error {
		return db.View(func(tx *bbolt.Tx) (err error) {
			if info.Size() < tx.Size() {
				return fmt.Errorf("it has %d of its %d bytes", info.Size(), tx.Size())
			}
			if first, _ := tx.Cursor().First(); first == nil {
				return nil // the process that made it was killed before the first commit
			}
			bucket := tx.Bucket([]byte(bucketName))
			if bucket == nil {
				return errNoData
			}
			format, err = strconv.Atoi(string(bucket.Get([]byte(formatKey))))
			if err != nil || format < 1 {
				return errors.New("it has no format version")
			}
			if format > Format {
				return nil
			}
			return checkRecords(bucket)
		})
	})
	if err != nil {
		return damage{err}
	}
	if format > Format {
		return fmt.Errorf("a newer release wrote it, in format %d, and this one reads up to format %d. It was left as it is: upgrade the sandbox, or choose another folder", format, Format)
	}
	return nil
}

func checkRecords(bucket *bbolt.Bucket) error {
	c, count := bucket.Cursor(), 0
	previous, _ := c.First()
	if string(previous) != formatKey {
		return errors.New("it does not start with its format version")
	}
	for key, stored := c.Next(); key != nil; key, stored = c.Next() {
		if !intact(key, stored) || bytes.Compare(previous, key) >= 0 {
			return fmt.Errorf("the record %.100q fails its check", key)
		}
		previous = key
		count++
		if count%(4*releaseEvery) == 0 {
			releasePages(bucket.Tx())
		}
	}
	return nil
}

// checkPages detects a damaged list of free pages, which would make a write
// overwrite a page that is in use.
func checkPages(tx *bbolt.Tx) (first error) {
	defer releasePages(tx)
	// Check reads every page, in a goroutine of its own.
	tick := time.NewTicker(5 * time.Millisecond)
	defer tick.Stop()
	for faults := tx.Check(); ; {
		select {
		case <-tick.C:
			releasePages(tx)
		case err, more := <-faults:
			if !more {
				return first
			}
			if first == nil {
				first = damage{err}
			}
		}
	}
}

func stamp(tx *bbolt.Tx) error {
	bucket, err := tx.CreateBucketIfNotExists([]byte(bucketName))
	if err != nil {
		return err
	}
	return bucket.Put([]byte(formatKey), []byte(strconv.Itoa(Format)))
}

// syncFolder makes a new file's name outlast a power cut, where the system can.
func syncFolder(dir string) {
	if folder, err := os.Open(dir); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}
