package shop

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"paysandbox/internal/lib/money"
)

const variablePattern = `\$\$\{|\$\{(\w+)(:-[^}]*)?\}`

var (
	variable = regexp.MustCompile(variablePattern)
	// Placeholders and variables are replaced in one pass, so that no value is read as a template.
	placeholder = regexp.MustCompile(`\{\{([^{}]*)\}\}|` + variablePattern)
)

// Values fill a template's placeholders.
type Values map[string]any

// Text gives a value as text, and "" if there is none.
func (v Values) Text(name string) string {
	if value, ok := v[name]; ok {
		return fmt.Sprint(value)
	}
	return ""
}

// Filters are what may follow a placeholder's name, as in {{amount|decimal}}.
func Filters() []string { return []string{"decimal", "comma", "text", "number"} }

func filter(name string, value any) (any, error) {
	text := fmt.Sprint(value)
	if name == "text" {
		return text, nil
	}
	n, err := strconv.ParseInt(text, 10, 64)
	switch {
	case err != nil:
		return nil, fmt.Errorf("|%s needs a whole number, not %q", name, text)
	case name == "number":
		return n, nil
	case name == "decimal":
		return json.Number(money.Cents(n).String()), nil
	case name == "comma":
		return strings.Replace(money.Cents(n).String(), ".", ",", 1), nil
	}
	return nil, fmt.Errorf("there is no filter %q", name)
}

// Placeholder is one {{name|filter}} of a template.
type Placeholder struct {
	Name    string
	Filters []string
}

func parsePlaceholder(match string) Placeholder {
	parts := strings.Split(strings.Trim(match, "{}"), "|")
	for i := range parts {
		parts[i] = strings.TrimSpace(parts[i])
	}
	return Placeholder{parts[0], parts[1:]}
}

// Placeholders lists those of a template.
func Placeholders(template string) []Placeholder {
	var all []Placeholder
	for _, match := range placeholder.FindAllString(template, -1) {
		if match[0] == '{' {
			all = append(all, parsePlaceholder(match))
		}
	}
	return all
}

// Expand replaces each ${NAME} and ${NAME:-default} by what value gives for it,
// and $${ by ${.
func Expand(text string, value func(match, name, fallback string, hasFallback bool) string) string {
	return variable.ReplaceAllStringFunc(text, func(match string) string {
		m := variable.FindStringSubmatch(match)
		if m[1] == "" {
			return "${"
		}
		fallback, hasFallback := strings.CutPrefix(m[2], ":-")
		return value(match, m[1], fallback, hasFallback)
	})
}

// missingError says that the last page lacks what a step needs.
type missingError struct{ what string }

func (e *missingError) Error() string { return e.what }

// filler fills templates, and remembers the first thing that went wrong.
type filler struct {
	values    Values
	variables map[string]string
	err       error
}

func (f *filler) fail(err error) {
	if f.err == nil {
		f.err = err
	}
}

func (f *filler) value(match string) any {
	if match == "$${" {
		return "${"
	} else if match[0] == '$' {
		return f.variables[match]
	}
	p := parsePlaceholder(match)
	value, ok := f.values[p.Name]
	if !ok {
		f.fail(&missingError{fmt.Sprintf("no earlier step found a value for {{%s}}", p.Name)})
		return ""
	}
	for _, name := range p.Filters {
		var err error
		value, err = filter(name, value)
		if err != nil {
			f.fail(fmt.Errorf("%s: %w", match, err))
			return ""
		}
	}
	return value
}

func (f *filler) escaped(template string, escape func(string) string) string {
	return placeholder.ReplaceAllStringFunc(template, func(match string) string {
		return escape(fmt.Sprint(f.value(match)))
	})
}

func (f *filler) text(template string) string {
	return f.escaped(template, func(text string) string { return text })
}

func (f *filler) each(templates map[string]string) map[string]string {
	filled := map[string]string{}
	for name, template := range templates {
		filled[f.text(name)] = f.text(template)
	}
	return filled
}

// whole reports whether a template is one placeholder and nothing else.
func whole(template string) bool {
	return template != "" && placeholder.FindString(template) == template
}

func (f *filler) json(template any) any {
	switch t := template.(type) {
	case string:
		if whole(t) {
			return f.value(t)
		}
		return f.text(t)
	case []any:
		list := make([]any, len(t))
		for i, item := range t {
			list[i] = f.json(item)
		}
		return list
	case map[string]any:
		object := map[string]any{}
		for key, item := range t {
			if value := f.json(item); value != "" || item == "" {
				object[f.text(key)] = value
			}
		}
		return object
	}
	return template
}

// applies reports whether the step is for an order with these values.
func (s Step) applies(values Values) bool {
	for name, allowed := range s.When {
		if !slices.Contains(allowed, values.Text(name)) {
			return false
		}
	}
	return true
}
