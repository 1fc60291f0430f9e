package report

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"paysandbox/internal/conformance/result"
)

// File is a report that the user asked for.
type File struct {
	Format, Path string
}

// Parse reads each FORMAT:FILE. No report may go to the same file as another,
// or to one of the run's inputs.
func Parse(texts []string, inputs ...string) ([]File, error) {
	var files []File
	for _, text := range texts {
		format, path, _ := strings.Cut(text, ":")
		switch {
		case formats()[format] == nil || path == "":
			return nil, fmt.Errorf("--report %q: write FORMAT:FILE, such as html:report.html; the formats are %s", text, strings.Join(Formats(), ", "))
		case slices.ContainsFunc(files, func(f File) bool { return sameFile(f.Path, path) }):
			return nil, fmt.Errorf("--report %q: another report goes to that file; give each its own", text)
		case slices.ContainsFunc(inputs, func(input string) bool { return sameFile(input, path) }):
			return nil, fmt.Errorf("--report %q: the run reads that file, and the report would replace it; choose another", text)
		}
		files = append(files, File{format, path})
	}
	return files, nil
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return os.SameFile(infoA, infoB)
	}
	a, errA = filepath.Abs(a)
	b, errB = filepath.Abs(b)
	return errA == nil && errB == nil && a == b
}

// Reserve writes the report of a run that has not ended. That shows that the path
// can be written, and a run that is killed then leaves no earlier run's pass behind.
func (f File) Reserve(unfinished *result.Run) error {
	// A pipe or /dev/stdout cannot take back what was written to it.
	info, err := os.Stat(f.Path)
	if err == nil && !info.IsDir() && (!info.Mode().IsRegular() || strings.HasPrefix(f.Path, "/dev/")) {
		return nil
	}
	return f.Write(unfinished)
}

// Write writes the report, and makes its folder if need be.
func (f File) Write(run *result.Run) error {
	var content bytes.Buffer
	err := formats()[f.Format](&content, run)
	if err == nil && os.IsPathSeparator(f.Path[len(f.Path)-1]) {
		err = errors.New("that names a folder; add the file's name")
	}
	if err == nil {
		err = os.MkdirAll(filepath.Dir(f.Path), 0o755)
	}
	if err == nil {
		err = os.WriteFile(f.Path, content.Bytes(), 0o644)
	}
	if err != nil {
		return fmt.Errorf("cannot write the %s report to %s: %w", f.Format, f.Path, err)
	}
	return nil
}
