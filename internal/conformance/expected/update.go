package expected

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"paysandbox/internal/conformance/result"
)

const header = `# Expected failures: findings that are known, and do not fail the run.
# One scenario's id a line. Remove a line once its fault is mended.
`

// Create makes the file if there is none, and checks that it can be written.
func Create(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		return file.Close()
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = os.MkdirAll(filepath.Dir(path), 0o755)
	}
	if err == nil {
		err = os.WriteFile(path, []byte(header), 0o644)
	}
	if err != nil {
		return fmt.Errorf("cannot write the expected failures: %w", err)
	}
	return nil
}

// Change counts the lines that an update added and removed.
type Change struct{ Added, Removed int }

// Update rewrites the file to expect the run's findings: it adds the new ones,
// removes what is mended, and keeps every other line. Then it applies the list.
func (l *List) Update(run *result.Run) (Change, error) {
	var change Change
	next := &List{path: l.path}
	for i, line := range l.lines {
		at := slices.IndexFunc(l.entries, func(e entry) bool { return e.line == i+1 })
		if at >= 0 && l.entries[at].mended(run) {
			change.Removed++
			continue
		}
		next.lines = append(next.lines, line)
		if at >= 0 {
			next.add(l.entries[at])
		}
	}
	for _, s := range run.Scenarios {
		if !s.Finding() || next.Mark(s).Expected {
			continue
		}
		e := entry{id: s.ID, names: []string{s.ID}, warned: s.Level == result.Must && s.Outcome == result.Warned}
		line := s.ID
		if e.warned {
			line += " " + string(result.Warned)
		}
		next.lines = append(next.lines, line)
		next.add(e)
		change.Added++
	}
	if change != (Change{}) {
		if err := replace(l.path, strings.Join(append(next.lines, ""), "\n")); err != nil {
			return Change{}, fmt.Errorf("writing the expected failures: %w", err)
		}
	}
	*l = *next
	l.Apply(run)
	return change, nil
}

// add makes e the entry of the last line.
func (l *List) add(e entry) {
	e.line = len(l.lines)
	l.entries = append(l.entries, e)
}

// replace writes a new file and renames it, so that a full disk cannot destroy the user's notes.
func replace(path, text string) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a regular file", path)
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".expected-*")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	_, err = draft.WriteString(text)
	if err := errors.Join(err, draft.Chmod(info.Mode()), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}
