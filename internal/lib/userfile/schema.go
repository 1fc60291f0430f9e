package userfile

import (
	"encoding/json"
	"reflect"
	"strings"
)

// Schema makes a JSON Schema from the type that a file is decoded into. It goes by
// the same keys as Decode, and allows the other spellings that Decode takes.
// Its maps are keyed by a struct's name and a key, as in "step.get".
type Schema struct {
	Title        string
	Descriptions map[string]string
	// Choices limit the words of a key: its own, its list's or its map's.
	Choices map[string][]string
	// Types replace those of keys that are decoded later.
	Types map[string]reflect.Type

	definitions node
}

type node = map[string]any

// Of writes the schema in draft 7, which editors know best.
func (s Schema) Of(t reflect.Type) ([]byte, error) {
	s.definitions = node{}
	root := s.object(t)
	root["$schema"] = "http://json-schema.org/draft-07/schema#"
	root["title"] = s.Title
	root["definitions"] = s.definitions
	data, err := json.MarshalIndent(root, "", "  ")
	return append(data, '\n'), err
}

func (s Schema) describe(t reflect.Type, choices []string) node {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	text := node{"type": []string{"string", "number", "boolean", "null"}}
	if choices != nil {
		text = node{"enum": choices}
	}
	switch {
	case t.Kind() == reflect.Interface || t == reflect.TypeFor[json.RawMessage]():
		return node{}
	case readsItself(t) && t.Kind() == reflect.Slice:
		return listOrOne(text)
	case readsItself(t) || t.Kind() == reflect.String:
		return text
	}
	switch t.Kind() {
	case reflect.Struct:
		return s.reference(t)
	case reflect.Map:
		return node{"type": []string{"object", "null"}, "additionalProperties": s.describe(t.Elem(), choices)}
	case reflect.Slice, reflect.Array:
		if t.Elem().Kind() == reflect.Struct {
			return listOrOne(s.describe(t.Elem(), choices))
		}
		return node{"type": []string{"array", "null"}, "items": s.describe(t.Elem(), choices)}
	case reflect.Bool:
		return node{"enum": []any{true, false, "true", "false", "yes", "no", "on", "off", nil}}
	case reflect.Float32, reflect.Float64:
		return node{"type": []string{"number", "string", "null"}, "pattern": jsonNumber.String()}
	}
	return node{"type": []string{"integer", "string", "null"}, "pattern": `^[-+]?[0-9]+(\.0)?$`}
}

func listOrOne(item node) node {
	return node{"anyOf": []node{{"type": "array", "items": item}, item}}
}

// reference defines a named struct once, however often it is used.
func (s Schema) reference(t reflect.Type) node {
	if t.Name() == "" {
		return s.object(t)
	}
	name := strings.ReplaceAll(t.PkgPath(), "/", ".") + "." + t.Name()
	if s.definitions[name] == nil {
		s.definitions[name] = node{} // This ends the descent into a type that holds itself.
		s.definitions[name] = s.object(t)
	}
	// Draft 7 ignores a description that stands beside a $ref.
	return node{"allOf": []node{{"$ref": "#/definitions/" + name}}}
}

func (s Schema) object(t reflect.Type) node {
	properties := node{}
	_, types := fields(t)
	for key, keyType := range types {
		name := t.Name() + "." + key
		if other, replaced := s.Types[name]; replaced {
			keyType = other
		}
		property := s.describe(keyType, s.Choices[name])
		if description := s.Descriptions[name]; description != "" {
			property["description"] = description
		}
		properties[key] = property
	}
	return node{"type": []string{"object", "null"}, "properties": properties, "additionalProperties": false}
}
