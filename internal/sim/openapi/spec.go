// Package openapi reads an OpenAPI file, and checks requests against it.
package openapi

import (
	"cmp"
	"fmt"
	"io/fs"
	"maps"
	"slices"

	"github.com/getkin/kin-openapi/openapi3"
)

// Spec is a loaded OpenAPI file.
type Spec struct {
	Source     []byte
	Operations []*Operation
}

// Operation is one method on one path.
type Operation struct {
	ID string
	// Role, from x-role, is what the operation does whatever its version.
	Role         string
	Method, Path string
	// Assumption, from x-guess, is set if the route itself is a sandbox choice.
	Assumption string

	parameters []*openapi3.Parameter
	body       *openapi3.Schema // nil if it takes none
}

// LoadFS parses the openapi.yaml among a simulator's files. Whether the file
// itself is valid is left to tests, which keeps start-up short.
func LoadFS(files fs.FS) (*Spec, error) {
	source, err := fs.ReadFile(files, "openapi.yaml")
	if err != nil {
		return nil, err
	}
	doc, err := openapi3.NewLoader().LoadFromData(source)
	if err != nil {
		return nil, fmt.Errorf("loading an OpenAPI file: %w", err)
	}
	spec := &Spec{Source: source}
	for path, item := range doc.Paths.Map() {
		for method, o := range item.Operations() {
			op := &Operation{ID: o.OperationID, Method: method, Path: path}
			op.Role, _ = o.Extensions["x-role"].(string)
			op.Assumption, _ = o.Extensions["x-guess"].(string)
			for _, ref := range slices.Concat(item.Parameters, o.Parameters) {
				op.parameters = append(op.parameters, ref.Value)
			}
			if o.RequestBody != nil {
				op.body = o.RequestBody.Value.Content.Get("application/json").Schema.Value
			}
			spec.Operations = append(spec.Operations, op)
		}
	}
	slices.SortFunc(spec.Operations, func(a, b *Operation) int { return cmp.Compare(a.ID, b.ID) })
	return spec, nil
}

// Names lists the operations' roles and ids. A fault rule takes either as its target.
func (s *Spec) Names() []string {
	roles := map[string]bool{}
	var ids []string
	for _, op := range s.Operations {
		ids = append(ids, op.ID)
		if op.Role != "" {
			roles[op.Role] = true
		}
	}
	ids = slices.DeleteFunc(ids, func(id string) bool { return roles[id] })
	return append(slices.Sorted(maps.Keys(roles)), ids...)
}

// TakesBody reports whether requests carry a JSON body.
func (op *Operation) TakesBody() bool { return op.body != nil }
