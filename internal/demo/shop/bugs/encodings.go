package bugs

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// Reserialise writes a JSON object again as a shop's own model would: compact,
// with as few escapes as possible, and with the member that first names in front.
func Reserialise(object, first string) string {
	decoder := json.NewDecoder(strings.NewReader(object))
	decoder.UseNumber()
	if _, err := decoder.Token(); err != nil {
		return object
	}
	var members []string
	for decoder.More() {
		var value any
		key, err := decoder.Token()
		if err != nil || decoder.Decode(&value) != nil {
			return object
		}
		at := len(members)
		if key == first {
			at = 0
		}
		members = slices.Insert(members, at, compact(key)+":"+compact(value))
	}
	return "{" + strings.Join(members, ",") + "}"
}

// KeepKeys drops the members of a JSON object that are not listed. An object
// with no such member stays as it is.
func KeepKeys(object string, keys ...string) string {
	var members map[string]json.RawMessage
	if json.Unmarshal([]byte(object), &members) != nil {
		return object
	}
	before := len(members)
	maps.DeleteFunc(members, func(key string, _ json.RawMessage) bool { return !slices.Contains(keys, key) })
	if len(members) == before {
		return object
	}
	return compact(members)
}

// SwapPlusAndSpace does what decoding once too often and once too seldom do.
func SwapPlusAndSpace(text string) string {
	return strings.NewReplacer("+", " ", " ", "+").Replace(text)
}

// StripSlashes removes every backslash, as PHP's stripslashes does to JSON.
func StripSlashes(text string) string { return strings.ReplaceAll(text, `\`, "") }

// AsLatin1 takes each byte of UTF-8 for a letter of its own.
func AsLatin1(text string) string {
	var letters []rune
	for _, b := range []byte(text) {
		letters = append(letters, rune(b))
	}
	return string(letters)
}

func compact(value any) string {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // it was decoded from JSON, so it encodes
	return strings.TrimSuffix(text.String(), "\n")
}
