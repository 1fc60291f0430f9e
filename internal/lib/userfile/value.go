// Package userfile reads YAML and JSON as people type and save them. A value is
// read by the type that it is meant for, so 007 stays text where text is
// wanted, and every error names its file, line and key.
package userfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

type kind int

const (
	null kind = iota
	scalar
	list
	object
)

// Value is a part of a file that knows where it stands.
type Value struct {
	file, path string
	line       int // of its key, if it has one

	kind     kind
	text     string
	quoted   bool
	key      string
	children []*Value
}

// Errorf makes an error that says where the value is.
func (v *Value) Errorf(format string, args ...any) error {
	where := fmt.Sprintf("%s, line %d", v.file, v.line)
	if v.path != "" {
		where += ": " + v.path
	}
	return fmt.Errorf("%s: %w", where, fmt.Errorf(format, args...))
}

// Key is the name that the value has in its object.
func (v *Value) Key() string { return v.key }

// Get returns an object's member, or nil.
func (v *Value) Get(key string) *Value {
	if i := slices.IndexFunc(v.children, func(c *Value) bool { return c.key == key }); v.kind == object && i >= 0 {
		return v.children[i]
	}
	return nil
}

// At follows a path such as "bands[1].outcome" as far as the file has it.
func (v *Value) At(path string) *Value {
	for _, step := range strings.FieldsFunc(path, func(r rune) bool { return strings.ContainsRune(".[]", r) }) {
		next := v.Get(step)
		if i, err := strconv.Atoi(step); err == nil && v.kind == list && i >= 0 && i < len(v.children) {
			next = v.children[i]
		}
		if next == nil {
			break
		}
		v = next
	}
	return v
}

// Items returns a list's items. One object on its own counts as a list of one.
func (v *Value) Items() ([]*Value, error) {
	switch v.kind {
	case object:
		return []*Value{v}, nil
	case scalar:
		return nil, v.Errorf("must be a list, such as [a, b], not %s", v.describe())
	}
	return v.children, nil
}

// Members returns an object's members in the file's order. If keys are given,
// any other key is an error.
func (v *Value) Members(keys ...string) ([]*Value, error) {
	if v.kind != object && v.kind != null {
		return nil, v.Errorf("must be keys and values, not %s", v.describe())
	}
	for i, member := range v.children {
		if len(keys) == 0 || slices.Contains(keys, member.key) {
			continue
		}
		// Between braces, the comma of "from: 1,001" starts another key.
		onlyDigits := member.kind == null && cutDigits.MatchString(member.key)
		if onlyDigits && i > 0 && cutDigits.MatchString(v.children[i-1].text) {
			return nil, v.children[i-1].ambiguous(v.children[i-1].text + "," + member.key)
		}
		return nil, member.Errorf("unknown key %.100q; the nearest is %q (this place takes %s)", member.key, Nearest(member.key, keys), strings.Join(keys, ", "))
	}
	return v.children, nil
}

func (v *Value) describe() string {
	switch v.kind {
	case list:
		return "a list"
	case object:
		return "keys and values"
	case null:
		return "empty"
	}
	return fmt.Sprintf("%.60q", v.text)
}

// child makes the value that stands under a key, or at the end of a list.
func (v *Value) child(key string, line int) *Value {
	path := strings.TrimPrefix(v.path+"."+key, ".")
	if v.kind == list {
		path = fmt.Sprintf("%s[%d]", v.path, len(v.children))
	}
	return &Value{file: v.file, path: path, line: line, key: key}
}
