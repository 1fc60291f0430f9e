package store

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.etcd.io/bbolt"
)

const sampleRecords = 200

// sampleFile returns the bytes of a store that was closed properly.
func sampleFile(t *testing.T, edit func(*bbolt.Tx) error) []byte {
	t.Helper()
	dir := t.TempDir()
	d := openDisk(t, dir)
	must(t, d.Update(func(tx *Tx) error {
		for n := range uint64(sampleRecords) {
			tx.Put("k/"+Num(n), bytes.Repeat([]byte("value "), 50))
		}
		return nil
	}))
	if edit != nil {
		must(t, d.db.Update(edit))
	}
	must(t, d.Close())
	file, err := os.ReadFile(filepath.Join(dir, FileName))
	must(t, err)
	return file
}

// open returns how many records a file has, or else checks that it is untouched.
func open(t *testing.T, file []byte) (records int, err error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), FileName)
	must(t, os.WriteFile(path, file, 0o600))
	d, err := OpenDisk(filepath.Dir(path))
	if err != nil {
		if after, _ := os.ReadFile(path); !bytes.Equal(after, file) {
			t.Error("a file that was refused has been changed")
		}
		return 0, err
	}
	defer d.Close()
	err = d.View(func(tx *Tx) error {
		for range tx.Ascend("k/") {
			records++
		}
		return nil
	})
	return records, err
}

func TestAFileThatCannotBeTrustedIsRefused(t *testing.T) {
	t.Parallel()
	good := sampleFile(t, nil)
	for name, c := range map[string]struct {
		file []byte
		want string
	}{
		"newer": {sampleFile(t, func(tx *bbolt.Tx) error {
			return tx.Bucket([]byte(bucketName)).Put([]byte(formatKey), []byte("2"))
		}), "a newer release wrote it, in format 2"},
		"another program's": {sampleFile(t, func(tx *bbolt.Tx) error {
			if _, err := tx.CreateBucket([]byte("other")); err != nil {
				return err
			}
			return tx.DeleteBucket([]byte(bucketName))
		}), "holds no sandbox's data"},
		"text":           {[]byte("not a database\n"), "is damaged"},
		"long text":      {bytes.Repeat([]byte("not a database\n"), 9000), "is damaged"},
		"cut short":      {good[:5*os.Getpagesize()], "is damaged (it has"},
		"a changed byte": {bytes.Replace(good, []byte("value value"), []byte("value valve"), 1), "fails its check"},
	} {
		_, err := open(t, c.file)
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "left as it is") {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}

func TestNoDamagedPageLosesARecordUnnoticed(t *testing.T) {
	t.Parallel()
	good, size, refused := sampleFile(t, nil), os.Getpagesize(), 0
	for start := 0; start < len(good); start += size {
		if start > 0 && binary.LittleEndian.Uint64(good[start:]) == 0 {
			continue // never written
		}
		// The whole page, or all but the header that bbolt checks.
		for _, spared := range []int{0, 16} {
			file := bytes.Clone(good)
			copy(file[start+spared:start+size], bytes.Repeat([]byte{0xa5}, size))
			if records, err := open(t, file); err != nil {
				refused++
			} else if records != sampleRecords {
				t.Errorf("page %d: opened with %d records", start/size, records)
			}
		}
	}
	if refused == 0 {
		t.Error("no damage was noticed")
	}
}

func TestAFolderServesOneSandboxAtATime(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "made", "on", "demand")
	first := openDisk(t, dir)
	if _, err := OpenDisk(dir); err == nil || !strings.Contains(err.Error(), "in use by another process") {
		t.Fatalf("got %v", err)
	}
	must(t, first.Close())
	openDisk(t, dir)
}
