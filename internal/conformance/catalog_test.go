package conformance_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/catalog"
)

// withOwn reads the catalog with a user's scenario, whose id is own.
func withOwn(t *testing.T, tags string, steps ...string) ([]catalog.Scenario, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "own.feature")
	text := "Feature: Own\n@id:own @must " + tags + "\nScenario: Own\n" + strings.Join(steps, "\n")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	files, err := catalog.Files(path)
	if err != nil {
		t.Fatal(err)
	}
	return conformance.Catalog(files...)
}

func ownScenario(t *testing.T, tags string, steps ...string) []catalog.Scenario {
	t.Helper()
	all, err := withOwn(t, tags, steps...)
	if err != nil {
		t.Fatal(err)
	}
	return slices.DeleteFunc(all, func(s catalog.Scenario) bool { return s.BuiltIn })
}

func TestBlameTagsStillSelect(t *testing.T) {
	t.Parallel()
	chosen := choose(t, catalog.Selection{Tags: "@explained-by:cancelled"})
	if len(chosen) != 1 || chosen[0].ID != "lacent/pending-then-cancelled" {
		t.Errorf("got %v", chosen)
	}
}

func TestAMistypedBlameTagIsAnError(t *testing.T) {
	t.Parallel()
	for tags, want := range map[string]string{
		"@explained-by:paid @blocked-by:lacent/fresh-nonce @ticket:12": "<nil>",
		"@explained-by:piad": "own.feature:3: the tag @explained-by:piad names no scenario",
		"@blocked_by:paid":   "own.feature:3: the tag @blocked_by:paid looks like a mistake for @blocked-by:paid",
	} {
		if _, err := withOwn(t, tags, "Then the order becomes paid"); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gives %v, want %s", tags, err, want)
		}
	}
}
