package settings

import (
	"fmt"
	"maps"
	"slices"

	"paysandbox/internal/api/model"
)

const maxObjects = 1000 // of each kind that the portal has

func checkIfSet(key, value string, check func(string) error) error {
	if value == "" {
		return nil
	}
	if err := check(value); err != nil {
		return fmt.Errorf("%s %w", key, err)
	}
	return nil
}

// checkKnown is model.CheckChoice for a reference to another object.
func checkKnown[T any](key, token string, objects map[string]T) error {
	if _, known := objects[token]; known {
		return nil
	}
	return model.CheckChoice(key, token, Names(objects)...)
}

// Names lists the keys of a map, in order.
func Names[T any](objects map[string]T) []string { return slices.Sorted(maps.Keys(objects)) }

// checkEach checks the objects of one kind, and names the first that is wrong.
func checkEach[T any](kind string, objects map[string]*T, check func(*T) error) error {
	if len(objects) > maxObjects {
		return fmt.Errorf("there would be %d %s, and the most is %d: delete some", len(objects), kind, maxObjects)
	}
	for _, token := range Names(objects) {
		if !plainToken.MatchString(token) {
			return fmt.Errorf("%s: a token must be 1 to 64 letters, digits, dashes or underscores, not %.100q",
				kind, token)
		}
		if objects[token] == nil {
			return fmt.Errorf("%s.%s must be an object", kind, token)
		}
		if err := check(objects[token]); err != nil {
			return fmt.Errorf("%s.%s: %w", kind, token, err)
		}
	}
	return nil
}
