package store

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func openDisk(t *testing.T, dir string) *Disk {
	t.Helper()
	d, err := OpenDisk(dir)
	must(t, err)
	t.Cleanup(func() { must(t, d.Close()) })
	return d
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func onBoth(t *testing.T, test func(*testing.T, Store)) {
	t.Parallel()
	t.Run("memory", func(t *testing.T) { test(t, &Memory{}) })
	t.Run("disk", func(t *testing.T) { test(t, openDisk(t, t.TempDir())) })
}

// The runs of deletions empty whole pages, where bbolt's cursors need care.
func TestAStoreBehavesAsASortedMap(t *testing.T) {
	onBoth(t, func(t *testing.T, s Store) {
		random, want := rand.New(rand.NewPCG(1, 2)), map[string]string{}
		errUndo := errors.New("undo")
		change := func(tx *Tx, model map[string]string) {
			prefix, first, remove := Prefix(string(rune('a'+random.IntN(3)))), random.Uint64N(150), random.IntN(2) == 0
			for n := range random.Uint64N(80) {
				if key := prefix + Num(first+n); remove {
					tx.Delete(key)
					delete(model, key)
				} else {
					model[key] = strings.Repeat(string(rune('a'+random.IntN(26))), random.IntN(3)*200)
					tx.Put(key, []byte(model[key]))
				}
			}
		}
		for range 60 {
			next, keep := maps.Clone(want), random.IntN(4) > 0
			err := s.Update(func(tx *Tx) error {
				change(tx, next)
				_ = tx.Try(func() error {
					change(tx, maps.Clone(next))
					return errUndo
				})
				change(tx, next)
				compare(t, tx, next)
				if !keep {
					return errUndo
				}
				return nil
			})
			if keep {
				must(t, err)
				want = next
			}
		}
		must(t, s.View(func(tx *Tx) error {
			compare(t, tx, want)
			return nil
		}))
	})
}

func compare(t *testing.T, tx *Tx, model map[string]string) {
	t.Helper()
	for _, prefix := range []string{"a/", "b/", "c/", "d/"} {
		var want, up, down []string
		for _, key := range slices.Sorted(maps.Keys(model)) {
			if strings.HasPrefix(key, prefix) {
				want = append(want, key)
			}
		}
		for key, value := range tx.Ascend(prefix) {
			if got, ok := tx.Get(key); !ok || string(got) != model[key] || string(value) != model[key] {
				t.Fatalf("%s has the wrong value", key)
			}
			up = append(up, key)
		}
		for key := range tx.Descend(prefix, "") {
			down = append(down, key)
		}
		slices.Reverse(down)
		if !slices.Equal(want, up) || !slices.Equal(want, down) {
			t.Fatalf("ascending: %s\ndescending: %s", cmp.Diff(want, up), cmp.Diff(want, down))
		}
	}
}

func TestAWriterThatPanicsOrFailsCostsOthersNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, s Store) {
		var writers sync.WaitGroup
		for i := range 90 {
			writers.Go(func() {
				defer func() {
					if panicked := recover() != nil; panicked != (i%3 == 1) {
						t.Errorf("writer %d: panicked is %t", i, panicked)
					}
				}()
				err := s.Update(func(tx *Tx) error {
					tx.Next("n")
					switch i % 3 {
					case 1:
						panic("on purpose")
					case 2:
						tx.Fail(fmt.Errorf("writer %d", i))
					}
					return nil
				})
				if (err != nil) != (i%3 == 2) {
					t.Errorf("writer %d: %v", i, err)
				}
			})
		}
		writers.Wait()
		must(t, s.View(func(tx *Tx) error {
			if n := tx.Last("n"); n != 30 {
				t.Errorf("%d writes were kept, want 30", n)
			}
			return nil
		}))
		must(t, s.Close())
		if err := s.Update(func(*Tx) error { return nil }); !errors.Is(err, ErrClosed) {
			t.Errorf("after Close: %v", err)
		}
	})
}

func TestABinaryRecordMayGainFieldsButNotLoseBytes(t *testing.T) {
	var w Writer
	w.Text("one")
	read := func(data []byte) (first, added string, err error) {
		err = new(Memory).View(func(tx *Tx) error {
			tx.Read("k", data, func(r *Reader) { r.Text(&first, &added) })
			return nil
		})
		return first, added, err
	}
	if first, added, err := read(w); first != "one" || added != "" || err != nil {
		t.Errorf("got %q, %q, %v", first, added, err)
	}
	if _, _, err := read(w[:2]); err == nil {
		t.Error("half a field was read")
	}
}
