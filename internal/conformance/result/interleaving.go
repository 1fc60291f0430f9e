package result

import (
	"fmt"
	"unicode/utf8"
)

// Longer statements and log lines are cut short, once their secrets are out.
const maxLine = 400

// Interleaving shows what two parts of a shop did, in the order in which they did it.
type Interleaving struct {
	// Step is the id of the step at which the harness stepped in, for --step.
	Step string `json:"step"`
	// Summary tells it in a few sentences.
	Summary string `json:"summary"`
	// A and B say what each column is about.
	A    string `json:"a"`
	B    string `json:"b"`
	Rows []Row  `json:"rows"`
}

// Row is one line of an Interleaving.
type Row struct {
	// Column is "A" or "B".
	Column string `json:"column"`
	// Service is empty for a remark of the harness's own.
	Service string `json:"service,omitempty"`
	Text    string `json:"text"`
	Mark    Mark   `json:"mark,omitempty"`
}

// Mark is why a Row stands out.
type Mark string

// The marks.
const (
	// MarkFault is the remark that says where the harness stepped in.
	MarkFault Mark = "fault"
	// MarkAgain is a change that the other column has already made.
	MarkAgain Mark = "again"
	// MarkWaited is a statement that got no answer until the other column went on.
	MarkWaited Mark = "waited"
)

// Tried counts a shop's steps.
type Tried struct {
	// Steps are those that were really tried, out of All that a clean order had.
	Steps int `json:"steps"`
	All   int `json:"all"`
	// Missed are those that were chosen, and did not come again.
	Missed int `json:"missed,omitempty"`
}

// Plus adds two counts.
func (t Tried) Plus(other Tried) Tried {
	return Tried{Steps: t.Steps + other.Steps, All: t.All + other.All, Missed: t.Missed + other.Missed}
}

func (t Tried) String() string {
	text := fmt.Sprintf("tried %d of %d steps", t.Steps, t.All)
	if t.Missed > 0 {
		text += fmt.Sprintf("; the shop did not come to %d others", t.Missed)
	}
	if t.Steps+t.Missed < t.All {
		text += "; give a higher --max-steps for the rest"
	}
	return text
}

// evidence redacts what the shop's services and logs contributed to s.
func (r Redactor) evidence(s *Scenario) {
	for i, line := range s.Log {
		s.Log[i] = r.line(line)
	}
	if s.Interleaving == nil {
		return
	}
	s.Interleaving.Summary = r.Text(s.Interleaving.Summary)
	for i, row := range s.Interleaving.Rows {
		s.Interleaving.Rows[i].Text = r.line(row.Text)
	}
}

func (r Redactor) line(text string) string {
	text = r.Text(text)
	if utf8.RuneCountInString(text) <= maxLine {
		return text
	}
	return fmt.Sprintf("%.*s…", maxLine, text)
}
