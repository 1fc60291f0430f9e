//go:build unix

package shop

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"paysandbox/internal/conformance/httpclient"
)

func shopThatRuns(timeout time.Duration, command ...string) *Shop {
	return New(Config{Read: Hook{{Run: command}}}, httpclient.NewClient(httpclient.Guard{}, timeout, false))
}

func TestAnInterruptedCommandLeavesNoChildren(t *testing.T) {
	// The child holds a pipe open, so the pipe ends when the child does.
	path := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	shop := shopThatRuns(time.Minute, "sh", "-c", `(sleep 10; echo survived) > "$0" & wait`, path)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	go func() { _, _ = shop.Read(ctx, &Session{}) }()
	pipe, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer pipe.Close()
	interrupt()
	if said, _ := io.ReadAll(pipe); len(said) > 0 {
		t.Errorf("the child %s", said)
	}
}

func TestSlowCommandsDoNotMeanThatTheShopIsDown(t *testing.T) {
	shop := shopThatRuns(10*time.Millisecond, "sleep", "60")
	for range silentRequests + 1 {
		_, err := shop.Read(t.Context(), &Session{})
		if !errors.Is(err, httpclient.ErrNoAnswer) || errors.Is(err, ErrDown) {
			t.Fatalf("got %v, want only a timeout", err)
		}
	}
}
