//go:build unix

package exampleshop

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"paysandbox/internal/test/sandboxtest"
)

// serve runs a shop until the test ends, and returns the first URL that it prints.
func serve(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	output, input, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	cmd.Stdout, cmd.Stderr = input, input
	// PHP's workers outlive their parent, so the whole group is ended.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	err = cmd.Start()
	input.Close()
	if err != nil {
		output.Close()
		t.Fatal(err)
	}

	address, log := make(chan string, 1), make(chan string, 1)
	go func() {
		defer output.Close()
		log <- watch(output, address)
	}()
	t.Cleanup(func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
		_ = cmd.Wait()
		if text := <-log; t.Failed() {
			t.Logf("the shop's output:\n%s", text)
		}
	})

	select {
	case url, ok := <-address:
		if !ok {
			t.Fatal("the shop ended before it printed its address")
		}
		return url
	case <-time.After(sandboxtest.Patience):
		t.Fatal("the shop printed no address")
		return ""
	}
}

// watch sends the first URL in the output, and returns all of the output.
func watch(output io.Reader, address chan<- string) string {
	defer close(address)
	pattern := regexp.MustCompile(`http://127\.0\.0\.1:\d+`)
	var all strings.Builder
	for lines := bufio.NewScanner(io.TeeReader(output, &all)); lines.Scan(); {
		if url := pattern.FindString(lines.Text()); url != "" {
			address <- url
			break
		}
	}
	_, _ = io.Copy(&all, output)
	return all.String()
}
