package inbank

import (
	"strings"
	"unicode"

	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/gateway"
)

// version is one form of the API. The two differ in spelling and little else,
// so the code names every key as v2 does.
type version string

const (
	v2 version = "v2" // snake_case
	v3 version = "v3" // camelCase
)

type object = map[string]any

func versionOf(call *gateway.Call) version {
	if strings.HasPrefix(call.Request.URL.Path, "/partner/v3/") {
		return v3
	}
	return v2
}

// key spells a snake_case key as this version does.
func (v version) key(snake string) string {
	if v == v2 {
		return snake
	}
	words := strings.Split(snake, "_")
	for i, word := range words {
		if i > 0 && word != "" && word[0] < unicode.MaxASCII {
			words[i] = strings.ToUpper(word[:1]) + word[1:]
		}
	}
	return strings.Join(words, "")
}

// spell gives all the keys of a value this version's spelling, from either.
func (v version) spell(value any) any {
	switch value := value.(type) {
	case object:
		spelt := make(object, len(value))
		for key, member := range value {
			spelt[v.key(snakeCase(key))] = v.spell(member)
		}
		return spelt
	case []any:
		spelt := make([]any, len(value))
		for i, item := range value {
			spelt[i] = v.spell(item)
		}
		return spelt
	}
	return value
}

// amount writes money as v2 does, a string such as "1640.0", or as v3's number.
func (v version) amount(c money.Cents) any {
	if v == v3 {
		return c
	}
	return strings.TrimSuffix(c.String(), "0")
}

func snakeCase(key string) string {
	var snake strings.Builder
	for i, r := range key {
		if r == '-' {
			r = '_'
		} else if unicode.IsUpper(r) && i > 0 && unicode.IsLower(rune(key[i-1])) {
			snake.WriteByte('_')
		}
		snake.WriteRune(unicode.ToLower(r))
	}
	return snake.String()
}
