package catalog

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	messages "github.com/cucumber/messages/go/v34"

	"paysandbox/internal/conformance/result"
)

var notInID = regexp.MustCompile(`[^a-z0-9.]+`)

// read turns a pickle into a Scenario whose id still lacks the provider.
func read(doc *messages.GherkinDocument, pickle *messages.Pickle) (Scenario, error) {
	outline, steps := find(doc.Feature, pickle.AstNodeIds[0])
	s := Scenario{Scenario: result.Scenario{
		Title: pickle.Name, Feature: doc.Feature.Name, File: doc.Uri, Line: int(outline.Location.Line),
		Cost:   paragraph(outline.Description, "Cost:"),
		Ground: paragraph(outline.Description, "Ground:"),
		Fix:    paragraph(outline.Description, "Fix:"),
	}}
	for _, tag := range pickle.Tags {
		s.Tags = append(s.Tags, tag.Name)
	}
	ids := s.Values(TagID)
	switch {
	case len(ids) != 1:
		return s, errors.New("a scenario needs one tag that names it, such as @id:duplicate-callback")
	case s.Has(string(result.Must)) == s.Has(string(result.Should)):
		return s, errors.New("a scenario needs either @must or @should")
	case len(pickle.Steps) == 0:
		return s, errors.New("a scenario needs steps")
	}
	s.Rule, s.ID, s.Level = ids[0], ids[0], result.Should
	if s.Has(string(result.Must)) {
		s.Level = result.Must
	}
	for _, examples := range outline.Examples {
		for _, row := range examples.TableBody {
			if slices.Contains(pickle.AstNodeIds, row.Id) && len(row.Cells) > 0 {
				s.ID += "/" + strings.Trim(notInID.ReplaceAllString(strings.ToLower(row.Cells[0].Value), "-"), "-")
			}
		}
	}
	for _, step := range pickle.Steps {
		written := steps[slices.IndexFunc(steps, func(w *messages.Step) bool { return w.Id == step.AstNodeIds[0] })]
		if step.Argument != nil {
			return s, errors.New("no step takes a table or a doc string")
		}
		if strings.ContainsAny(step.Text, "\r\n") {
			return s, fmt.Errorf("an example puts a line break into the step %q; a step is one line", written.Text)
		}
		s.Steps = append(s.Steps, result.Step{
			Keyword: strings.TrimSpace(written.Keyword), Text: step.Text, Line: int(written.Location.Line), Outcome: result.Skipped,
		})
		s.Phases = append(s.Phases, phase(step.Type))
	}
	return s, nil
}

func phase(t messages.PickleStepType) result.Phase {
	switch t {
	case messages.PickleStepType_CONTEXT:
		return result.Given
	case messages.PickleStepType_ACTION:
		return result.When
	case messages.PickleStepType_OUTCOME:
		return result.Then
	}
	return ""
}

// find gives the scenario with an id, and all the steps that its pickles may use.
func find(feature *messages.Feature, id string) (found *messages.Scenario, steps []*messages.Step) {
	visit := func(background *messages.Background, scenario *messages.Scenario) {
		if background != nil {
			steps = append(steps, background.Steps...)
		}
		if scenario != nil && scenario.Id == id {
			found, steps = scenario, append(steps, scenario.Steps...)
		}
	}
	for _, child := range feature.Children {
		visit(child.Background, child.Scenario)
		if child.Rule != nil {
			for _, inner := range child.Rule.Children {
				visit(inner.Background, inner.Scenario)
			}
		}
	}
	return found, steps
}

var anyLabel = regexp.MustCompile(`^(Cost|Ground|Fix):`)

// paragraph gives the part of a description from a label to the next label or
// blank line.
func paragraph(description, label string) string {
	var words []string
	inside := false
	for line := range strings.Lines(description) {
		line = strings.TrimSpace(line)
		if line == "" || anyLabel.MatchString(line) {
			line, inside = strings.CutPrefix(line, label)
		}
		if inside {
			words = append(words, strings.Fields(line)...)
		}
	}
	return strings.Join(words, " ")
}
