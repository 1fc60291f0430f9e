package openapi

import (
	"maps"
	"slices"
	"strconv"

	"github.com/getkin/kin-openapi/openapi3"
)

// Object is a JSON object of a body, in a place that the schema describes.
type Object struct {
	Members map[string]any
	path    []string
	schema  *openapi3.Schema
}

// Lists reports whether the schema has a key.
func (o Object) Lists(key string) bool { return o.schema.Properties[key] != nil }

// Requires reports whether the schema demands a key.
func (o Object) Requires(key string) bool { return slices.Contains(o.schema.Required, key) }

// Keys returns the keys that the object has now, in order.
func (o Object) Keys() []string { return slices.Sorted(maps.Keys(o.Members)) }

// Path is a member's place in the body.
func (o Object) Path(key string) []string { return append(slices.Clip(o.path), key) }

// Field is Path as a programmer would write it.
func (o Object) Field(key string) string { return Fault{Path: o.Path(key)}.Field() }

// EachObject visits the objects of a body, valid or not, outermost first. visit
// may change their members.
func (op *Operation) EachObject(body any, visit func(Object)) { eachObject(op.body, body, nil, visit) }

func eachObject(schema *openapi3.Schema, value any, path []string, visit func(Object)) {
	switch value := value.(type) {
	case map[string]any:
		if len(schema.Properties) == 0 {
			return
		}
		o := Object{value, path, schema}
		visit(o)
		for _, key := range o.Keys() {
			if o.Lists(key) {
				eachObject(schema.Properties[key].Value, value[key], o.Path(key), visit)
			}
		}
	case []any:
		for i := 0; i < len(value) && schema.Items != nil; i++ {
			eachObject(schema.Items.Value, value[i], append(slices.Clip(path), strconv.Itoa(i)), visit)
		}
	}
}
