// Package expected reads and updates the file of expected failures, which lets
// a team run the suite in CI before every fault is mended.
package expected

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"unicode"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/lib/userfile"
)

// List is a file of expected failures. The zero List expects nothing.
type List struct {
	path    string
	lines   []string
	entries []entry
}

// entry is a line of the form: ID [warned] [# note].
type entry struct {
	line     int
	id, note string
	// warned means that only a MUST scenario's warning is expected. A known warning
	// must not hide a new failure of the same scenario.
	warned bool
	names  []string // the full ids that id stands for
}

// Read reads a file, and checks its ids against all the scenarios there are,
// whichever of them a run selects.
func Read(path string, all []catalog.Scenario) (*List, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("reading the expected failures: %w", err)
	}
	text, err := userfile.Text(path, data)
	if err != nil {
		return nil, err
	}
	list := &List{path: path}
	var errs []error
	for line := range strings.Lines(text) {
		list.lines = append(list.lines, strings.TrimSuffix(line, "\n"))
		if err := list.parse(line, all); err != nil {
			errs = append(errs, fmt.Errorf("%s, line %d: %w", path, len(list.lines), err))
		}
	}
	return list, errors.Join(errs...)
}

func (l *List) parse(line string, all []catalog.Scenario) error {
	line, note, _ := strings.Cut(line, "#")
	// An id that was copied from a page may bring an invisible character along.
	blank := func(r rune) bool { return unicode.In(r, unicode.White_Space, unicode.Cf) }
	words := strings.FieldsFunc(strings.ToLower(line), blank)
	if len(words) == 0 {
		return nil
	}
	e := entry{line: len(l.lines), id: words[0], note: strings.TrimSpace(note)}
	e.warned = len(words) == 2 && words[1] == string(result.Warned)
	if len(words) > 1 && !e.warned {
		return fmt.Errorf("expected one scenario's id, then perhaps the word warned and a # comment, not %q", strings.TrimSpace(line))
	}
	for _, s := range all {
		if s.Is(e.id) {
			e.names = append(e.names, s.ID)
		}
	}
	if e.names == nil {
		return fmt.Errorf("there is no scenario %q; `conformance list` prints them all", e.id)
	}
	l.entries = append(l.entries, e)
	return nil
}

func (e entry) covers(s result.Scenario) bool {
	want := result.Failed
	if e.warned || s.Level == result.Should {
		want = result.Warned
	}
	return s.Outcome == want && slices.Contains(e.names, s.ID)
}

// mended reports whether the run proves that the entry is no longer needed. A
// scenario that was left out or inconclusive proves nothing.
func (e entry) mended(run *result.Run) bool {
	clean, skipped := 0, 0
	for _, s := range run.Scenarios {
		switch {
		case !slices.Contains(e.names, s.ID) || e.covers(s):
		case s.Outcome == result.Passed || s.Outcome == result.Warned:
			clean++
		case s.Outcome == result.Skipped:
			skipped++
		}
	}
	return clean > 0 && clean+skipped == len(e.names)
}

// Mark marks a scenario as expected if the list has its finding.
func (l *List) Mark(s result.Scenario) result.Scenario {
	if i := slices.IndexFunc(l.entries, func(e entry) bool { return e.covers(s) }); i >= 0 {
		s.Expected, s.Note = true, l.entries[i].note
	}
	return s
}

// Apply marks a run's expected findings, and notes the entries that are mended.
func (l *List) Apply(run *result.Run) {
	for i, s := range run.Scenarios {
		run.Scenarios[i] = l.Mark(s)
	}
	run.Mended = nil
	for _, e := range l.entries {
		if e.mended(run) {
			run.Mended = append(run.Mended, result.Entry{File: l.path, Line: e.line, ID: e.id})
		}
	}
}
