package openapi

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
)

// Rules that a Fault can break, besides the other keywords of a schema.
const (
	RuleRequired    = "required"
	RuleEnum        = "enum"
	RuleMinLength   = "minLength"
	RuleMinItems    = "minItems"
	RuleValue       = "value"        // a check that a schema cannot express
	RuleSyntax      = "syntax"       // the body is not JSON
	RuleContentType = "content-type" // the body is not declared as JSON
)

// Fault is one thing wrong with a request.
type Fault struct {
	Path    []string // keys and indexes; empty for the body as a whole
	Rule    string
	Message string // follows the field's name: "is required"
	// Assumption names the sandbox choice, if the rule is not the provider's own.
	Assumption string
	// Tolerated is set if the fault earns only a warning.
	Tolerated bool
}

// Field writes the path as a programmer would: lines[0].description.
func (f Fault) Field() string {
	var field strings.Builder
	for i, part := range f.Path {
		if _, err := strconv.Atoi(part); err == nil {
			field.WriteString("[" + part + "]")
		} else if i > 0 {
			field.WriteString("." + part)
		} else {
			field.WriteString(part)
		}
	}
	return field.String()
}

func (f Fault) String() string {
	if len(f.Path) == 0 {
		return "the body " + f.Message
	}
	return f.Field() + " " + f.Message
}

// CheckParameters lists what is wrong with the path and query parameters, all
// of which are strings.
func (op *Operation) CheckParameters(path map[string]string, rawQuery string) (faults []Fault) {
	query, _ := url.ParseQuery(rawQuery) // a pair that is damaged counts as missing
	for _, p := range op.parameters {
		var value string
		switch p.In {
		case openapi3.ParameterInPath:
			value = path[p.Name]
		case openapi3.ParameterInQuery:
			value = query.Get(p.Name)
		default:
			continue
		}
		if value != "" {
			faults = append(faults, check(p.Schema.Value, value, p.Name)...)
		} else if p.Required {
			faults = append(faults, Fault{Path: []string{p.Name}, Rule: RuleRequired, Message: "is required in the query"})
		}
	}
	return faults
}

// CheckBody lists what is wrong with a decoded body. If a schema has x-guess,
// that text becomes the Assumption of the faults which the schema finds.
// x-tolerated does the same for all faults at or below a schema, and marks them Tolerated.
func (op *Operation) CheckBody(body any) []Fault {
	faults := check(op.body, body)
	for i, fault := range faults {
		path := fault.Path
		if fault.Rule == RuleRequired {
			path = path[:len(path)-1] // the rule belongs to the object that lacks the key
		}
		if assumption := toleratedAt(op.body, path); assumption != "" {
			faults[i].Assumption, faults[i].Tolerated = assumption, true
		}
	}
	return faults
}

// toleratedAt returns the first x-tolerated on the way down a path, if there is one.
func toleratedAt(schema *openapi3.Schema, path []string) string {
	assumption, _ := schema.Extensions["x-tolerated"].(string)
	if assumption != "" || len(path) == 0 {
		return assumption
	}
	next := cmp.Or(schema.Items, schema.Properties[path[0]])
	if next == nil {
		return ""
	}
	return toleratedAt(next.Value, path[1:])
}

func check(schema *openapi3.Schema, value any, path ...string) []Fault {
	faults := flatten(schema.VisitJSON(value, openapi3.MultiErrors()), path)
	slices.SortStableFunc(faults, func(a, b Fault) int { return slices.Compare(a.Path, b.Path) })
	return faults
}

func flatten(err error, path []string) (faults []Fault) {
	// errors.As would match the causes of an error too, and their paths would be lost.
	switch err := err.(type) { //nolint:errorlint // as above
	case nil:
	case openapi3.MultiError:
		for _, each := range err {
			faults = append(faults, flatten(each, path)...)
		}
	case *openapi3.SchemaError:
		path = slices.Concat(path, err.JSONPointer())
		if parts, ok := errors.AsType[openapi3.MultiError](err.Origin); ok && err.SchemaField == "allOf" {
			return flatten(parts, path)
		}
		guess, _ := err.Schema.Extensions["x-guess"].(string)
		faults = append(faults, Fault{Path: path, Rule: err.SchemaField, Message: explain(err), Assumption: guess})
	default:
		faults = append(faults, Fault{Path: path, Rule: RuleValue, Message: "is not valid: " + err.Error()})
	}
	return faults
}

// explain describes a failure. It prefers the schema's title, such as "a date like
// 2019-05-21", because a pattern or a list of types is hard to read.
func explain(err *openapi3.SchemaError) string {
	s := err.Schema
	switch err.SchemaField {
	case RuleRequired:
		return "is required"
	case "nullable":
		return "must not be null"
	case RuleEnum:
		var choices []string
		for _, choice := range s.Enum {
			if choice != nil {
				choices = append(choices, fmt.Sprint(choice))
			}
		}
		if len(choices) == 1 {
			return "must be " + choices[0]
		}
		return "must be one of " + strings.Join(choices, ", ")
	case RuleMinLength, RuleMinItems:
		if max(s.MinLength, s.MinItems) == 1 {
			return "must not be empty"
		}
	case "maxLength":
		return fmt.Sprintf("must have at most %d characters", *s.MaxLength)
	}
	if s.Title != "" {
		return "must be " + s.Title
	}
	for _, subject := range []string{"value ", "number "} {
		if reason, ok := strings.CutPrefix(err.Reason, subject); ok {
			return reason
		}
	}
	return "is not valid: " + err.Reason
}
