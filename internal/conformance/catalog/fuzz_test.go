package catalog

import (
	"strings"
	"testing"
)

func FuzzTags(f *testing.F) {
	for _, seed := range []string{"@a and not (@b or @c)", "~@a && @b,@c", "a,", "((", "not not a", "& &", "\u00a0", "a b"} {
		f.Add(seed)
	}
	known := []string{"@a", "@b", "@c"}
	f.Fuzz(func(t *testing.T, text string) {
		selects, err := parseTags(text, known)
		if err != nil || strings.TrimSpace(text) == "" {
			return
		}
		opposite, err := parseTags("not ("+text+")", known)
		if err != nil && len(text) < 500 { // a longer one may have passed the limit of nesting
			t.Fatalf("%q is an expression, but its opposite is not: %v", text, err)
		}
		for i := 0; err == nil && i <= len(known); i++ {
			var s Scenario
			s.Tags = known[:i]
			if selects(s) == opposite(s) {
				t.Errorf("%q and its opposite agree on %v", text, s.Tags)
			}
		}
	})
}
