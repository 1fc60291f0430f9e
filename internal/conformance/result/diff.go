package result

import (
	"fmt"
	"reflect"
	"regexp"
	"strings"
)

var capitalInside = regexp.MustCompile(`\B[A-Z]`)

// diff writes a line for each field of two values of one type. A field that differs
// has two lines: - for what was wanted, and + for what was found.
func diff(want, got any) string {
	var text strings.Builder
	found := fieldLines(got)
	for i, wanted := range fieldLines(want) {
		if wanted == found[i] {
			fmt.Fprintf(&text, "  %s\n", wanted)
		} else {
			fmt.Fprintf(&text, "- %s\n+ %s\n", wanted, found[i])
		}
	}
	return text.String()
}

func fieldLines(value any) []string {
	v := reflect.ValueOf(value)
	if v.Kind() != reflect.Struct {
		return []string{inWords(v)}
	}
	var lines []string
	for field, content := range v.Fields() {
		name := strings.ToLower(capitalInside.ReplaceAllString(field.Name, " $0"))
		lines = append(lines, name+": "+inWords(content))
	}
	return lines
}

func inWords(v reflect.Value) string {
	switch {
	case v.Kind() == reflect.Bool && v.Bool():
		return "yes"
	case v.Kind() == reflect.Bool:
		return "no"
	case (v.Kind() == reflect.Slice || v.Kind() == reflect.String) && v.Len() == 0:
		return "nothing"
	case v.Kind() == reflect.Slice:
		var items []string
		for _, item := range v.Seq2() {
			items = append(items, inWords(item))
		}
		return strings.Join(items, "; ")
	}
	// A line break in the shop's text would start a line of the diff.
	return strings.ReplaceAll(fmt.Sprint(v), "\n", `\n`)
}
