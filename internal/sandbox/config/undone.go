package config

import (
	"encoding/json"
	"reflect"
	"slices"

	"github.com/tidwall/gjson"
)

// undoneEdits names the settings that the file gave last time, that were edited
// since, and that applying the file has changed again. It gives no values, which may be secrets.
func undoneEdits(lastFile, stored, patched map[string]json.RawMessage) (paths []string) {
	was, is := leavesOf(stored), leavesOf(patched)
	for path, given := range leavesOf(lastFile) {
		if given != nil && !reflect.DeepEqual(was[path], given) && !reflect.DeepEqual(was[path], is[path]) {
			paths = append(paths, path)
		}
	}
	slices.Sort(paths)
	return paths
}

// leavesOf returns every value that is no object, by its dotted path.
func leavesOf(sections map[string]json.RawMessage) map[string]any {
	leaves := map[string]any{}
	var walk func(path string, value any)
	walk = func(path string, value any) {
		object, isObject := value.(map[string]any)
		if !isObject {
			leaves[path] = value
		}
		for key, member := range object {
			walk(path+"."+key, member)
		}
	}
	for name, section := range sections {
		walk(name, gjson.ParseBytes(section).Value())
	}
	return leaves
}
