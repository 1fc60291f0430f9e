package inbank

import (
	"encoding/json"
	"fmt"
	"strconv"

	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/openapi"
)

// maxFieldDepth is how deep this package reads into a body.
const maxFieldDepth = 5

// field is a place in a request's body. Reading it is safe whatever its value.
// So an invalid request is checked to its end, and one answer lists every fault.
type field struct {
	call    *gateway.Call
	version version
	parts   [maxFieldDepth]string // an array, so that reading a field allocates nothing
	depth   int
	value   any
}

func bodyOf(call *gateway.Call) field {
	return field{call: call, version: versionOf(call), value: call.JSON}
}

func (f field) child(part string, value any) field {
	f.parts[f.depth] = part
	f.depth++
	f.value = value
	return f
}

func (f field) path() []string { return append([]string(nil), f.parts[:f.depth]...) }

// get returns a member. The key is given in snake_case, whatever the request's version.
func (f field) get(key string) field {
	key = f.version.key(key)
	members, _ := f.value.(object)
	return f.child(key, members[key])
}

func (f field) items() (items []field) {
	list, _ := f.value.([]any)
	for i, item := range list {
		items = append(items, f.child(strconv.Itoa(i), item))
	}
	return items
}

func (f field) present() bool { return f.value != nil }
func (f field) name() string  { return openapi.Fault{Path: f.path()}.Field() }

// text reads a string or a number.
func (f field) text() string {
	if number, ok := f.value.(json.Number); ok {
		return number.String()
	}
	text, _ := f.value.(string)
	return text
}

// whole reads a whole number, and gives 0 for anything else.
func (f field) whole() int {
	cents, err := money.Parse(f.text())
	if err != nil || cents%100 != 0 {
		return 0
	}
	return int(cents / 100)
}

// amount reads money. An absent field gives 0, and any other value that is not an amount is a fault.
func (f field) amount() money.Cents {
	if !f.present() {
		return 0
	}
	cents, exact, err := money.ParseRounded(f.text())
	if err != nil || cents < 0 {
		f.fail(openapi.RuleValue, "must be an amount from 0 to %s, written like 1499.95", money.Max)
		return 0
	}
	if !exact {
		f.call.Warn("%s has more than two decimals, and was rounded to %s", f.name(), cents)
	}
	return cents
}

func (f field) fail(rule, format string, args ...any) { f.failAssuming("", rule, format, args...) }

// failAssuming adds a fault that rests on a choice of the sandbox's, which assumption names.
func (f field) failAssuming(assumption, rule, format string, args ...any) {
	f.call.Fail(openapi.Fault{Path: f.path(), Rule: rule, Assumption: assumption, Message: fmt.Sprintf(format, args...)})
}
