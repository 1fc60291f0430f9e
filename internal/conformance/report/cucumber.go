package report

import (
	"cmp"
	"io"
	"slices"
	"strings"
	"time"

	"paysandbox/internal/conformance/result"
)

type cucumberFeature struct {
	URI         string             `json:"uri"`
	ID          string             `json:"id"`
	Keyword     string             `json:"keyword"`
	Name        string             `json:"name"`
	Description string             `json:"description"`
	Line        int                `json:"line"`
	Elements    []cucumberScenario `json:"elements"`
}

type cucumberScenario struct {
	ID          string         `json:"id"`
	Type        string         `json:"type"`
	Keyword     string         `json:"keyword"`
	Name        string         `json:"name"`
	Description string         `json:"description"`
	Line        int            `json:"line"`
	Started     string         `json:"start_timestamp"`
	Tags        []cucumberTag  `json:"tags,omitempty"`
	Steps       []cucumberStep `json:"steps"`
}

type cucumberTag struct {
	Name string `json:"name"`
	Line int    `json:"line"`
}

type cucumberStep struct {
	Keyword string         `json:"keyword"`
	Name    string         `json:"name"`
	Line    int            `json:"line"`
	Result  cucumberResult `json:"result"`
}

type cucumberResult struct {
	Status   string        `json:"status"`
	Duration time.Duration `json:"duration"`
	Error    string        `json:"error_message,omitempty"`
}

// Cucumber writes Cucumber's JSON format, with each feature once for each provider.
func Cucumber(w io.Writer, run *result.Run) error {
	var features []cucumberFeature
	key := func(s result.Scenario) string { return s.Provider + "/" + s.File }
	for _, scenarios := range group(cases(run), key) {
		first := scenarios[0]
		// Viewers merge features that share a URI, so it holds the provider.
		feature := cucumberFeature{URI: key(first), ID: key(first), Keyword: "Feature", Name: first.Provider + ": " + first.Feature, Line: 1}
		for _, s := range scenarios {
			feature.Elements = append(feature.Elements, cucumberScenarioOf(run, s))
		}
		features = append(features, feature)
	}
	return writeJSON(w, features)
}

func cucumberScenarioOf(run *result.Run, s result.Scenario) cucumberScenario {
	scenario := cucumberScenario{
		ID: s.ID, Type: "scenario", Keyword: "Scenario", Name: s.ID + ": " + s.Title, Line: s.Line,
		Description: strings.TrimSpace(s.Cost + "\n" + s.Ground + "\n" + s.Fix),
		Started:     cmp.Or(s.StartedAt, run.StartedAt).UTC().Format("2006-01-02T15:04:05.000Z"),
	}
	for _, tag := range s.Tags {
		scenario.Tags = append(scenario.Tags, cucumberTag{tag, s.Line})
	}
	// The format has no status for a scenario, so one step carries the verdict.
	statuses := map[mark]string{markSkipped: "skipped", markPending: "pending", markFailed: "failed", markError: "failed"}
	verdict, decisive := markOf(run, s), decisiveStep(s.Steps)
	for i, step := range s.Steps {
		took := time.Duration(step.Millis * float64(time.Millisecond))
		r := cucumberResult{Status: "pending", Duration: took, Error: visible(step.Message)}
		switch {
		case i == decisive && verdict != markPassed:
			r.Status, r.Error = statuses[verdict], details(s)
		case step.Outcome == result.Passed || step.Outcome == result.Skipped:
			r.Status = string(step.Outcome)
		}
		scenario.Steps = append(scenario.Steps, cucumberStep{step.Keyword + " ", step.Text, step.Line, r})
	}
	return scenario
}

// decisiveStep gives the index of the last step that went wrong. If none did, it
// gives the first skipped step, or else the last step.
func decisiveStep(steps []result.Step) int {
	for i, step := range slices.Backward(steps) {
		if step.Outcome != result.Passed && step.Outcome != result.Skipped {
			return i
		}
	}
	if i := slices.IndexFunc(steps, func(step result.Step) bool { return step.Outcome == result.Skipped }); i >= 0 {
		return i
	}
	return len(steps) - 1
}
