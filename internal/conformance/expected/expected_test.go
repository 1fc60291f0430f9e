package expected

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/result"
)

// runOf makes a run of words such as a/paid=failed. Only a/polite is a SHOULD.
func runOf(outcomes string) *result.Run {
	run := &result.Run{}
	for word := range strings.FieldsSeq(outcomes) {
		id, outcome, _ := strings.Cut(word, "=")
		parts := strings.Split(id, "/")
		s := result.Scenario{ID: id, Provider: parts[0], Rule: parts[0] + "/" + parts[1], Level: result.Must, Outcome: result.Outcome(outcome)}
		if id == "a/polite" {
			s.Level = result.Should
		}
		run.Scenarios = append(run.Scenarios, s)
	}
	return run
}

func read(t *testing.T, text string) (*List, error) {
	t.Helper()
	var all []catalog.Scenario
	for _, s := range runOf("a/paid b/paid a/polite a/forged/x a/forged/y").Scenarios {
		all = append(all, catalog.Scenario{Scenario: s})
	}
	path := filepath.Join(t.TempDir(), "known.txt")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path, all)
}

func TestApply(t *testing.T) {
	for name, c := range map[string]struct{ file, run, want string }{
		"a failure":                        {"a/paid", "a/paid=failed b/paid=failed", "expected a/paid;"},
		"a SHOULD":                         {"a/polite", "a/polite=warned", "expected a/polite;"},
		"a whole rule":                     {"forged", "a/forged/x=failed a/forged/y=passed", "expected a/forged/x;"},
		"a pass":                           {"a/paid", "a/paid=passed", "mended a/paid;"},
		"passed wherever it applies":       {"paid", "a/paid=passed b/paid=skipped", "mended paid;"},
		"a known warning hides no failure": {"a/paid warned", "a/paid=failed", ""},
		"a failure became a warning":       {"a/paid", "a/paid=warned", "mended a/paid;"},
		"not all of it was run":            {"paid", "a/paid=passed", ""},
		"not judged":                       {"a/paid\nb/paid", "a/paid=inconclusive b/paid=skipped", ""},
	} {
		list, err := read(t, c.file)
		if err != nil {
			t.Fatal(err)
		}
		run, got := runOf(c.run), ""
		list.Apply(run)
		for _, s := range run.Scenarios {
			if s.Expected {
				got += "expected " + s.ID + ";"
			}
		}
		for _, entry := range run.Mended {
			got += "mended " + entry.ID + ";"
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestEveryWayOfSavingReadsTheSame(t *testing.T) {
	const plain = "# known\n\na/paid  # Jüri's\nb/paid\n"
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"plain": plain, "BOM": "\ufeff" + plain, "UTF-16": wide, "CRLF": strings.ReplaceAll(plain, "\n", "\r\n"),
		"pasted": "#\n\n\u00a0A/Paid\u200b#Jüri's\n\tb/paid",
	} {
		list, err := read(t, text)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		run := runOf("a/paid=failed b/paid=passed")
		list.Apply(run)
		if run.Scenarios[0].Note != "Jüri's" || len(run.Mended) != 1 || run.Mended[0].Line != 4 {
			t.Errorf("%s: got %+v", name, run)
		}
	}
}

func TestEveryMistakeIsNamedWithItsLine(t *testing.T) {
	_, err := read(t, "a/paid\na/piad\n\na/paid b/paid\n")
	for _, want := range []string{`known.txt, line 2: there is no scenario "a/piad"`, "known.txt, line 4: expected one scenario's id"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestUpdateKeepsWhatTheRunDidNotDisprove(t *testing.T) {
	list, err := read(t, "# ours\na/paid # half done\n\nb/paid # not run\na/forged/x # still\n")
	if err != nil {
		t.Fatal(err)
	}
	run := runOf("a/paid=warned a/polite=warned a/forged/x=failed a/forged/y=failed")
	run.Strict = true
	change, err := list.Update(run)
	if err != nil || change != (Change{Added: 3, Removed: 1}) || run.ExitCode() != result.ExitPassed {
		t.Errorf("got %+v, %v, and exit code %d", change, err, run.ExitCode())
	}
	got, _ := os.ReadFile(list.path)
	if diff := cmp.Diff("# ours\n\nb/paid # not run\na/forged/x # still\na/paid warned\na/polite\na/forged/y\n", string(got)); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
