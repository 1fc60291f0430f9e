package sandboxtest

import (
	"os"
	"path/filepath"
	"testing"

	"paysandbox/internal/test/need"
)

// Simulators returns the names of the folders in simulators/. Tests take their
// lists from here, so that a new simulator cannot go unchecked. The suite's
// providers are another list: providers.All.
func Simulators(t testing.TB) (names []string) {
	t.Helper()
	entries, err := os.ReadDir(filepath.Join(need.Root(t), "simulators"))
	for _, entry := range entries {
		if entry.IsDir() {
			names = append(names, entry.Name())
		}
	}
	if len(names) == 0 {
		t.Fatalf("there are no simulators: %v", err)
	}
	return names
}

// BySimulator returns a test's table, and fails the test if it lacks a simulator.
func BySimulator[Row any](t testing.TB, table map[string]Row) map[string]Row {
	t.Helper()
	for _, name := range Simulators(t) {
		if _, listed := table[name]; !listed {
			t.Fatalf("this table has no row for the simulator %s", name)
		}
	}
	return table
}
