package catalog

import (
	"errors"
	"fmt"
	"go/build/constraint"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Selection narrows the catalog. An empty field selects all.
type Selection struct {
	Providers []string
	// Scenarios are ids. One may leave out the provider, the example, or both.
	Scenarios []string
	// Tags is an expression such as "@must and not (@race or @lacent)".
	Tags string
}

// Select gives the scenarios that match. A name that matches nothing is an
// error, so that a typing mistake cannot pass for a clean run.
func (sel Selection) Select(all []Scenario) ([]Scenario, error) {
	providers := distinct(all, func(s Scenario) []string { return []string{s.Provider} })
	for _, name := range sel.Providers {
		if !slices.Contains(providers, name) {
			return nil, fmt.Errorf("there is no provider %q; choose from %s", name, strings.Join(providers, ", "))
		}
	}
	for _, id := range sel.Scenarios {
		if !slices.ContainsFunc(all, func(s Scenario) bool { return s.Is(id) }) {
			return nil, fmt.Errorf("there is no scenario %q; `conformance list` prints them all", id)
		}
	}
	tagged, err := parseTags(sel.Tags, distinct(all, func(s Scenario) []string { return s.Tags }))
	if err != nil {
		return nil, fmt.Errorf("tags %q: %w", sel.Tags, err)
	}
	selected := slices.DeleteFunc(slices.Clone(all), func(s Scenario) bool {
		return len(sel.Providers) > 0 && !slices.Contains(sel.Providers, s.Provider) ||
			len(sel.Scenarios) > 0 && !slices.ContainsFunc(sel.Scenarios, s.Is) || !tagged(s)
	})
	if len(selected) == 0 {
		return nil, errors.New("no scenario matches the providers, ids and tags together; `conformance list` prints them all")
	}
	return selected, nil
}

// Is reports whether an id, perhaps without provider or example, names the scenario.
func (s Scenario) Is(id string) bool {
	full := s.Provider + "/" + id
	return id == s.ID || id == s.Rule || full == s.ID || full == s.Rule
}

func distinct(all []Scenario, of func(Scenario) []string) []string {
	var names []string
	for _, s := range all {
		names = append(names, of(s)...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

var tagToken = regexp.MustCompile(`&&|[(),~]|[^\s(),~&]+|&`)

// parseTags reads Cucumber's tag expressions, and godog's older && , and ~.
// Go's build constraints have the same grammar, so their parser does the work.
func parseTags(text string, known []string) (func(Scenario) bool, error) {
	if strings.TrimSpace(text) == "" {
		return func(Scenario) bool { return true }, nil
	}
	operators := map[string]string{"and": "&&", "&&": "&&", "or": "||", ",": "||", "not": "!", "~": "!", "(": "(", ")": ")"}
	line := "//go:build"
	for _, token := range tagToken.FindAllString(text, -1) {
		word, ok := operators[token]
		if !ok {
			i := slices.Index(known, "@"+strings.TrimPrefix(token, "@"))
			if i < 0 {
				plain := slices.DeleteFunc(slices.Clone(known), func(tag string) bool { return strings.Contains(tag, ":") })
				return nil, fmt.Errorf("no scenario has the tag %s; there are %s", token, strings.Join(plain, " "))
			}
			word = strconv.Itoa(i)
		}
		line += " " + word
	}
	expr, err := constraint.Parse(line)
	if err != nil {
		return nil, errors.New(`not an expression such as "@must and not (@race or @forgery)"`)
	}
	return func(s Scenario) bool {
		return expr.Eval(func(word string) bool {
			i, _ := strconv.Atoi(word)
			return slices.Contains(s.Tags, known[i])
		})
	}, nil
}
