//go:build unix

package process

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// script makes a shop of a shell script. It is ready while the file "up" exists.
func script(t *testing.T, text string, config Config) (shop *Shop, died <-chan error) {
	t.Helper()
	config.Command = []string{"sh", "-c", text}
	if config.Dir == "" {
		config.Dir = t.TempDir()
	}
	probe := func(context.Context) error {
		_, err := os.Stat(filepath.Join(config.Dir, "up"))
		return err
	}
	deaths := make(chan error, 1)
	shop, err := New(config, probe, func(err error) { deaths <- err })
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(shop.Close)
	return shop, deaths
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(fmt.Sprint(err), part) {
			t.Errorf("got %v, want %q in it", err, part)
		}
	}
}

func TestAShopThatDoesNotStartGivesItsLastLines(t *testing.T) {
	t.Parallel()
	shop, _ := script(t, `echo "no table $NAME" >&2; exit 3`, Config{Env: []string{"NAME=orders"}})
	wantError(t, shop.Start(t.Context()), "did not start (exit status 3)", "no table orders")
	shop, _ = script(t, "true", Config{})
	wantError(t, shop.Start(t.Context()), "must stay in the foreground")
}

func TestAShopThatDiesIsReported(t *testing.T) {
	t.Parallel()
	shop, died := script(t, "touch up; while [ -e up ]; do sleep 0.01; done; echo out of memory; exit 1", Config{})
	if err := errors.Join(shop.Start(t.Context()), os.Remove(filepath.Join(shop.config.Dir, "up"))); err != nil {
		t.Fatal(err)
	}
	wantError(t, <-died, "ended by itself", "out of memory")
}

func TestAKillThatLeavesTheShopAnsweringIsAnError(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("it waits for the shop to go")
	}
	shop, _ := script(t, "touch up; sleep 600", Config{})
	if err := shop.Start(t.Context()); err != nil {
		t.Fatal(err)
	}
	wantError(t, shop.Kill(t.Context()), "still answers")
	wantError(t, shop.Start(t.Context()), "something already answers")
}

func TestTheWholeGroupEnds(t *testing.T) {
	t.Parallel()
	for name, end := range map[string]func(*Shop) error{
		"by Close":                 func(s *Shop) error { s.Close(); return nil },
		"when the harness is gone": func(s *Shop) error { s.current.ready.Store(false); return s.current.group.input.Close() },
	} {
		// The pipe ends only when the worker, which ignores SIGTERM, has gone.
		folder := t.TempDir()
		if err := syscall.Mkfifo(filepath.Join(folder, "pipe"), 0o600); err != nil {
			t.Fatal(err)
		}
		pipe, err := os.OpenFile(filepath.Join(folder, "pipe"), os.O_RDONLY|syscall.O_NONBLOCK, 0)
		if err != nil {
			t.Fatal(err)
		}
		defer pipe.Close()
		shop, _ := script(t, `(trap "" TERM; touch up; sleep 6000) >pipe & wait`, Config{Dir: folder})
		if err := shop.Start(t.Context()); err != nil {
			t.Fatal(err)
		}
		if err := end(shop); err != nil {
			t.Fatal(err)
		}
		if _, err := io.ReadAll(pipe); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestOnlyWhatIsLoggedDuringTheRunIsRead(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "a.log"), []byte("earlier\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	config := Config{Dir: folder, Logs: []string{filepath.Join(folder, "*.log")}}
	shop, _ := script(t, "echo out; echo a >>a.log; echo b >b.log; touch up; sleep 600", config)
	if err := shop.Start(t.Context()); err != nil {
		t.Fatal(err)
	}
	var got []string
	for line := range shop.Lines() {
		got = append(got, line.Text)
	}
	if !slices.Equal(got, []string{"out", "a", "b"}) {
		t.Errorf("got %q", got)
	}
}
