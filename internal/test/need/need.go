// Package need skips the tests whose programs are not installed.
package need

import (
	"os"
	"os/exec"
	"testing"
)

// Skip skips a test because a program is missing. CI installs every program,
// so there it fails the test instead.
func Skip(t testing.TB, format string, args ...any) {
	t.Helper()
	if os.Getenv("PAYSANDBOX_NO_SKIP") != "" {
		t.Fatalf(format, args...)
	}
	t.Skipf(format, args...)
}

// Programs skips a test unless the programs are on the PATH.
func Programs(t testing.TB, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			Skip(t, "this test needs %s: %v", program, err)
		}
	}
}
