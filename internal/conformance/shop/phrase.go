package shop

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"paysandbox/internal/conformance/httpclient"
)

// Types of a Parameter. Any other type is a choice, as in "kept|returned".
const (
	TypeString = "string"
	TypeInt    = "int"
	TypeAmount = "amount"
)

var parameter = regexp.MustCompile(`\{(\w+)(?::([^{}]+))?\}`)

// Phrase is a Gherkin step that a shop's team has added, and the hook that carries it out.
type Phrase struct {
	// Text has a {name} or a {name:type} for each parameter.
	Text string
	Hook Hook
	// Checks is set if the hook only looks. Expect then has a template of what each of its values must be.
	Checks bool
	Expect map[string]string
}

// Parameter is a part of a Phrase that each scenario fills in.
type Parameter struct{ Name, Type string }

// Parameters gives them in the order of the text.
func (p Phrase) Parameters() []Parameter {
	var all []Parameter
	for _, m := range parameter.FindAllStringSubmatch(p.Text, -1) {
		if m[2] == "" {
			m[2] = TypeString
		}
		all = append(all, Parameter{m[1], m[2]})
	}
	return all
}

// Unnamed gives the text with only the type of each parameter.
func (p Phrase) Unnamed() string {
	return parameter.ReplaceAllStringFunc(p.Text, func(match string) string {
		return "{" + Phrase{Text: match}.Parameters()[0].Type + "}"
	})
}

// Phrases gives the team's own steps.
func (s *Shop) Phrases() []Phrase { return s.config.Phrases }

// isOwnAction reports whether a hook is one of the team's that acts. Nothing says that it can be repeated.
func (s *Shop) isOwnAction(hook string) bool {
	return slices.ContainsFunc(s.config.Phrases, func(p Phrase) bool { return p.Text == hook && !p.Checks })
}

// Perform runs a phrase's hook on the session's order. For a check, it gives what
// is not as expected, or "". A check that expects no values holds unless it is refused.
func (s *Shop) Perform(ctx context.Context, session *Session, p Phrase, arguments Values) (amiss string, err error) {
	c, err := s.call(ctx, p.Text, p.Hook, session, arguments)
	switch {
	case err != nil:
		return "", err
	case c.refused() && p.Checks && len(p.Expect) == 0:
		return c.lastRequest() + " answered " + httpclient.Answer(c.Exchange), nil
	case c.refused():
		return "", c.unexpected("it to succeed")
	}
	// The hook's own findings are left out, or a value could be compared with itself.
	f := s.newCall(p.Text, session, arguments).filler()
	var differences []string
	for _, name := range slices.Sorted(maps.Keys(p.Expect)) {
		want, got := f.text(p.Expect[name]), c.found.Text(name)
		if !strings.EqualFold(got, want) {
			differences = append(differences, fmt.Sprintf("%s is %q, not %q", name, httpclient.Excerpt(got), want))
		}
	}
	return strings.Join(differences, ", and "), f.err
}
