package userfile

import (
	"bytes"
	"cmp"
	"encoding"
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"paysandbox/internal/lib/money"
	"paysandbox/internal/lib/strictjson"
)

var (
	jsonNumber = regexp.MustCompile(`^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?$`)
	// A thousand and one in some countries, and just over one in others.
	ambiguousAmount = regexp.MustCompile(`^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$`)
	cutDigits       = regexp.MustCompile(`^[0-9]+(\.[0-9]+)?$`)
	curlyQuotes     = regexp.MustCompile(`^[“”„‘’].*[“”‘’]$`)
)

// Decode reads the value into what target points to, by its json tags. What the
// file does not name stays as it is.
func (v *Value) Decode(target any) error {
	data, err := v.JSON(reflect.TypeOf(target))
	if err != nil {
		return err
	}
	if err := strictjson.Decode(data, target); err != nil {
		return v.Errorf("%w", err)
	}
	return nil
}

// JSON writes the value as encoding/json would want it for a type.
func (v *Value) JSON(t reflect.Type) (json.RawMessage, error) {
	converted, err := v.convert(t)
	if err != nil {
		return nil, err
	}
	return json.Marshal(converted)
}

func (v *Value) convert(t reflect.Type) (any, error) {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	switch {
	case v.kind == null && v.text != "":
		return nil, nil
	case t.Kind() == reflect.Interface:
		return v.untyped(), nil
	case readsItself(t):
		return v.custom(t)
	}
	switch t.Kind() {
	case reflect.Struct, reflect.Map:
		return v.convertObject(t)
	case reflect.Slice, reflect.Array:
		return v.convertList(t)
	}
	return v.convertScalar(t)
}

func readsItself(t reflect.Type) bool {
	pointer := reflect.PointerTo(t)
	return pointer.Implements(reflect.TypeFor[json.Unmarshaler]()) ||
		pointer.Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
}

// custom runs the type's own unmarshaller now, so that its error can name the line.
func (v *Value) custom(t reflect.Type) (any, error) {
	if t == reflect.TypeFor[money.Cents]() && ambiguousAmount.MatchString(v.text) {
		return nil, v.ambiguous(v.text)
	}
	converted, target := v.untyped(), reflect.New(t).Interface()
	if _, takesJSON := target.(json.Unmarshaler); v.kind == null || v.kind == scalar && !takesJSON {
		converted = v.text
	}
	data, err := json.Marshal(converted)
	if err := cmp.Or(err, strictjson.Decode(data, target)); err != nil {
		return nil, v.Errorf("%w", err)
	}
	switch target.(type) {
	case *money.Cents, *money.Rate: // one spelling, whichever the file has
		return target, nil
	}
	return converted, nil
}

func (v *Value) ambiguous(amount string) error {
	if !ambiguousAmount.MatchString(amount) {
		return v.Errorf("%s is not a number here: write it like 1499.95, with a dot and no separators", amount)
	}
	whole, part, _ := strings.Cut(strings.ReplaceAll(amount, ",", "."), ".")
	return v.Errorf("the amount %s is ambiguous: write %s%s, or %[2]s.%.2[3]s with two decimals", amount, whole, part)
}

func (v *Value) convertObject(t reflect.Type) (any, error) {
	keys, types := fields(t)
	members, err := v.Members(keys...)
	if err != nil || v.kind == null {
		return nil, err
	}
	converted := make(pairs, len(members))
	for i, member := range members {
		memberType := types[member.key]
		if t.Kind() == reflect.Map {
			memberType = t.Elem()
		} else if memberType == nil {
			return nil, member.Errorf("unknown key: this place takes none")
		}
		converted[i].key = member.key
		converted[i].value, err = member.convert(memberType)
		if err != nil {
			return nil, err
		}
	}
	return converted, nil
}

// pairs is a JSON object that keeps the file's order.
type pairs []struct {
	key   string
	value any
}

func (p pairs) MarshalJSON() ([]byte, error) {
	members := make([][]byte, len(p))
	for i, pair := range p {
		key, keyErr := json.Marshal(pair.key)
		value, valueErr := json.Marshal(pair.value)
		if err := cmp.Or(keyErr, valueErr); err != nil {
			return nil, err
		}
		members[i] = fmt.Appendf(nil, "%s:%s", key, value)
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(members, []byte(","))), nil
}

// fields lists a struct's keys, including those of embedded structs. A field of raw
// JSON has no useful type. If another field is named like its key, that
// field's type is used instead.
func fields(t reflect.Type) (keys []string, types map[string]reflect.Type) {
	if t.Kind() != reflect.Struct {
		return nil, nil
	}
	types = map[string]reflect.Type{}
	for field := range t.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		inner := field.Type
		if inner.Kind() == reflect.Pointer {
			inner = inner.Elem()
		}
		if field.Anonymous && name == "" && inner.Kind() == reflect.Struct {
			innerKeys, innerTypes := fields(inner)
			for _, key := range innerKeys {
				if types[key] == nil {
					keys = append(keys, key)
					types[key] = innerTypes[key]
				}
			}
		} else if field.IsExported() && name != "-" {
			name = cmp.Or(name, strings.ToLower(field.Name[:1])+field.Name[1:])
			isTwin := func(other string) bool { return other != field.Name && strings.EqualFold(other, name) }
			if twin, ok := t.FieldByNameFunc(isTwin); ok && isRaw(field.Type) {
				field = twin
			}
			keys = append(keys, name)
			types[name] = field.Type
		}
	}
	return keys, types
}

func isRaw(t reflect.Type) bool {
	isContainer := t.Kind() == reflect.Map || t.Kind() == reflect.Slice
	return t == reflect.TypeFor[json.RawMessage]() || isContainer && isRaw(t.Elem())
}

func (v *Value) convertList(t reflect.Type) (any, error) {
	items, err := v.Items()
	if err != nil || v.kind == null {
		return nil, err
	}
	converted := make([]any, len(items))
	for i, item := range items {
		converted[i], err = item.convert(t.Elem())
		if err != nil {
			return nil, err
		}
	}
	return converted, nil
}

func (v *Value) convertScalar(t reflect.Type) (any, error) {
	wanted := "a whole number"
	switch t.Kind() {
	case reflect.String:
		if !v.quoted && curlyQuotes.MatchString(v.text) {
			return nil, v.Errorf(`curly quotes would become part of the text: use straight ones (")`)
		}
		wanted = "text"
		if v.kind == scalar || v.kind == null {
			return v.text, nil
		}
	case reflect.Bool:
		wanted = "true or false"
		switch strings.ToLower(v.text) {
		case "true", "yes", "on":
			return true, nil
		case "false", "no", "off":
			return false, nil
		}
	case reflect.Float32, reflect.Float64:
		wanted = "a number"
		if jsonNumber.MatchString(v.text) {
			return json.Number(v.text), nil
		}
	default:
		// In base 10, where YAML would take 012 for octal.
		if n, err := strconv.ParseInt(strings.TrimSuffix(v.text, ".0"), 10, 64); err == nil {
			return n, nil
		}
	}
	return nil, v.Errorf("must be %s, not %s", wanted, v.describe())
}

// untyped converts a value whose type is unknown. Only JSON's spellings count as
// numbers and booleans, so 007 and yes stay text.
func (v *Value) untyped() any {
	switch {
	case v.kind == object:
		converted := make(pairs, len(v.children))
		for i, member := range v.children {
			converted[i].key, converted[i].value = member.key, member.untyped()
		}
		return converted
	case v.kind == list:
		converted := make([]any, len(v.children))
		for i, item := range v.children {
			converted[i] = item.untyped()
		}
		return converted
	case v.kind == null:
		return nil
	case !v.quoted && jsonNumber.MatchString(v.text):
		return json.Number(v.text)
	case !v.quoted && (v.text == "true" || v.text == "false"):
		return v.text == "true"
	}
	return v.text
}
