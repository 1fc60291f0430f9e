package catalog

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
)

const feature = `Feature: F
  Background:
    Given a start

  @id:paid @must
  Scenario: Paid
    Ground: Two
    lines.
    Cost: Money.
    Fix: Mend it.

    When one thing
    And another

  @id:forged @should @needs:return
  Scenario Outline: Forged
    Then <how>

    Examples:
      | how       |
      | Wrong key |
      | empty     |

  @id:own @must @b
  Scenario: Only for b
    Then so
`

func load(text string) ([]Scenario, error) {
	return Load([]Provider{{Name: "a"}, {Name: "b", Lacks: []string{"return"}}}, fstest.MapFS{"f.feature": {Data: []byte(text)}})
}

func TestLoadReadsGroundFixAndPhases(t *testing.T) {
	all, err := load(feature)
	if err != nil {
		t.Fatal(err)
	}
	got := []string{all[0].Cost, all[0].Ground, all[0].Fix, all[0].Steps[2].Keyword, fmt.Sprint(all[0].Phases)}
	if diff := cmp.Diff([]string{"Money.", "Two lines.", "Mend it.", "And", "[Given When When]"}, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestLoadNamesTheLineOfAMistake(t *testing.T) {
	for _, c := range [][3]string{
		{"@id:paid", "", "f.feature:6: a scenario needs one tag"},
		{"@id:paid @must", "@id:paid", "f.feature:6: a scenario needs either"},
		{"| empty ", `| em\npty`, `f.feature:16: an example puts a line break into the step "<how>"`},
		{"@id:own", "@id:paid", "already has the id b/paid"},
	} {
		if _, err := load(strings.Replace(feature, c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("got %v, want %q", err, c[2])
		}
	}
}

func TestSelect(t *testing.T) {
	all, err := load(feature)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		selection Selection
		want      string
	}{
		{Selection{}, "a/paid a/forged/wrong-key a/forged/empty b/paid b/own"},
		{Selection{Providers: []string{"b"}}, "b/paid b/own"},
		{Selection{Scenarios: []string{"paid", "a/forged/empty"}}, "a/paid a/forged/empty b/paid"},
		{Selection{Scenarios: []string{"a/forged"}}, "a/forged/wrong-key a/forged/empty"},
		{Selection{Tags: "@must and not (@b or @should)"}, "a/paid"},
		{Selection{Tags: "~@a && must"}, "b/paid b/own"},
		{Selection{Tags: "@id:own,@should"}, "a/forged/wrong-key a/forged/empty b/own"},
		{Selection{Providers: []string{"c"}}, `there is no provider "c"`},
		{Selection{Scenarios: []string{"paid", "pai"}}, `there is no scenario "pai"`},
		{Selection{Tags: "not @mast"}, `tags "not @mast": no scenario has the tag @mast`},
		{Selection{Tags: "@must,"}, `tags "@must,": not an expression`},
		{Selection{Providers: []string{"a"}, Scenarios: []string{"own"}}, "no scenario matches"},
	} {
		selected, err := c.selection.Select(all)
		var ids []string
		for _, s := range selected {
			ids = append(ids, s.ID)
		}
		if got := strings.Join(ids, " "); err == nil && got != c.want || err != nil && !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%+v gives %q, %v; want %q", c.selection, got, err, c.want)
		}
	}
}
