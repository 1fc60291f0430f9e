// Package report writes a run's result: to the terminal, and in each file format.
package report

import (
	"encoding/json"
	"io"
	"maps"
	"slices"

	"paysandbox/internal/conformance/result"
)

// formats has one line for each format of --report.
func formats() map[string]func(io.Writer, *result.Run) error {
	return map[string]func(io.Writer, *result.Run) error{
		"cucumber": Cucumber,
		"html":     HTML,
		"json":     JSON,
		"junit":    JUnit,
		"markdown": Markdown,
	}
}

// Formats lists the formats' names.
func Formats() []string { return slices.Sorted(maps.Keys(formats())) }

// JSON writes the whole result, and the exit code and the coverage that follow from it.
func JSON(w io.Writer, run *result.Run) error {
	return writeJSON(w, struct {
		ExitCode int             `json:"exitCode"`
		Coverage result.Coverage `json:"coverage"`
		*result.Run
	}{run.ExitCode(), run.Coverage(), run})
}

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
