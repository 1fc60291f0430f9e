package model

import (
	"slices"
	"strings"
)

// CheckChoice refuses a value that is not among the choices, and lists them.
func CheckChoice(field, value string, choices ...string) error {
	switch {
	case slices.Contains(choices, value):
		return nil
	case len(choices) == 0:
		return Invalid("%s is %.100q, and there are none to choose from", field, value)
	}
	return Invalid("%s is %.100q: use %.1000s", field, value, OneOf(choices))
}

// OneOf writes a list of choices so that it can follow "use" or "allows" in an error.
func OneOf(choices []string) string {
	switch len(choices) {
	case 0:
		return "nothing"
	case 1:
		return choices[0]
	}
	return "one of " + strings.Join(choices, ", ")
}
