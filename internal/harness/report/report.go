// Package report writes a run's result: to the terminal, and in each file format.
package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"paysandbox/internal/harness/result"
)

// formats has one line for each format of --report.
func formats() map[string]func(io.Writer, *result.Run) error {
	return map[string]func(io.Writer, *result.Run) error{
		"json": JSON,
	}
}

// Formats lists the formats' names.
func Formats() []string { return slices.Sorted(maps.Keys(formats())) }

// File is a report that the user asked for.
type File struct {
	Format, Path string
}

// Parse reads FORMAT:FILE.
func Parse(text string) (File, error) {
	format, path, _ := strings.Cut(text, ":")
	if formats()[format] == nil || path == "" {
		return File{}, fmt.Errorf("--report %q: write FORMAT:FILE, such as json:report.json; the formats are %s", text, strings.Join(Formats(), ", "))
	}
	return File{format, path}, nil
}

// Write writes the report, and makes its folder if need be.
func (f File) Write(run *result.Run) error {
	var content bytes.Buffer
	err := formats()[f.Format](&content, run)
	if err == nil {
		err = os.MkdirAll(filepath.Dir(f.Path), 0o755)
	}
	if err == nil {
		err = os.WriteFile(f.Path, content.Bytes(), 0o644)
	}
	if err != nil {
		return fmt.Errorf("writing the %s report: %w", f.Format, err)
	}
	return nil
}

// JSON writes the whole result, and the exit code that follows from it.
func JSON(w io.Writer, run *result.Run) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(struct {
		ExitCode int `json:"exitCode"`
		*result.Run
	}{run.ExitCode(), run})
}
