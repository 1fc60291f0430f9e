// Package need lets a test say what it needs: installed programs, the project's
// own programs, or more time than the quick tier has.
package need

import (
	"os"
	"os/exec"
	"path/filepath"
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

// FullRun leaves a slow test out of `make quick`, which passes -short.
// PAYSANDBOX_NO_SKIP does not apply, since nothing is missing.
func FullRun(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("this test is too slow for -short")
	}
}

// Built returns the path of one of the project's programs, "sandbox" or
// "conformance". `make test` builds both once, and names their folder in
// PAYSANDBOX_BIN. Without that the program is built here, which is slow.
func Built(t testing.TB, program string) string {
	t.Helper()
	FullRun(t)
	folder := os.Getenv("PAYSANDBOX_BIN")
	if folder == "" {
		folder = t.TempDir()
		build := exec.CommandContext(t.Context(), "go", "build", "-o", folder, "paysandbox/cmd/"+program)
		if output, err := build.CombinedOutput(); err != nil {
			t.Fatalf("building %s: %v\n%s", program, err, output)
		}
	}
	path, err := exec.LookPath(filepath.Join(folder, program))
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// Root returns the repository's folder, from the folder of any package in it.
func Root(t testing.TB) string {
	t.Helper()
	folder, err := os.Getwd()
	for err == nil && folder != filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			return folder
		}
		folder = filepath.Dir(folder)
	}
	t.Fatalf("no folder above the test has a go.mod: %v", err)
	return ""
}
