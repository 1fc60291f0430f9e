package config

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/userfile"
)

// YAML writes accounts as a config file.
func YAML(accounts []model.Account) ([]byte, error) { return userfile.YAML(document(accounts)) }

// JSON writes accounts as a config file.
func JSON(accounts []model.Account) ([]byte, error) {
	data, err := json.MarshalIndent(document(accounts), "", "  ")
	return append(data, '\n'), err
}

// document puts each account's name before its sections, where a reader looks for it.
func document(accounts []model.Account) map[string][]json.RawMessage {
	list := make([]json.RawMessage, len(accounts))
	for i, a := range accounts {
		// Names and sections are plain ASCII, which Go and JSON quote alike.
		object := fmt.Appendf(nil, `{"name":%q`, a.Name)
		for _, section := range slices.Sorted(maps.Keys(a.Sections)) {
			object = fmt.Appendf(object, `,%q:%s`, section, a.Sections[section])
		}
		list[i] = append(object, '}')
	}
	return map[string][]json.RawMessage{"accounts": list}
}
