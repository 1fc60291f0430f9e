package blame

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/lib/userfile"
)

// Tag gives the built-in scenarios their blame tags, so that those select and show
// like any other. It also finds a mistyped blame tag, which would silently do nothing.
func Tag(scenarios []catalog.Scenario) error {
	for name, row := range builtIn() {
		if !exists(scenarios, name) {
			return fmt.Errorf("the blame table has a row for %s, which is no scenario", name)
		}
		tags := slices.Concat(asTags(catalog.TagBlockedBy, row.blockedBy), asTags(catalog.TagExplainedBy, row.explainedBy))
		for i, s := range scenarios {
			if s.BuiltIn && s.Is(name) {
				scenarios[i].Tags = slices.Concat(s.Tags, tags)
			}
		}
	}
	for _, s := range scenarios {
		for _, tag := range s.Tags {
			if err := checkTag(scenarios, tag); err != nil {
				return fmt.Errorf("%s:%d: the tag %s %w", s.File, s.Line, tag, err)
			}
		}
	}
	return nil
}

func asTags(kind, names string) []string {
	var tags []string
	for name := range strings.FieldsSeq(names) {
		tags = append(tags, "@"+kind+":"+name)
	}
	return tags
}

func exists(scenarios []catalog.Scenario, name string) bool {
	return slices.ContainsFunc(scenarios, func(s catalog.Scenario) bool { return s.Is(name) })
}

func checkTag(scenarios []catalog.Scenario, tag string) error {
	const typo = 2 // edits
	written, name, hasName := strings.Cut(strings.TrimPrefix(tag, "@"), ":")
	for _, kind := range []string{catalog.TagExplainedBy, catalog.TagBlockedBy} {
		switch {
		case written == kind && !exists(scenarios, name):
			return errors.New("names no scenario; `conformance list` prints them all")
		case written != kind && hasName && userfile.Edits(strings.ToLower(written), kind) <= typo:
			return fmt.Errorf("looks like a mistake for @%s:%s", kind, name)
		}
	}
	return nil
}
