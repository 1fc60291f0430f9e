// Package message holds a message from a provider to a shop before it is signed,
// and the encodings that providers write such messages in. What is signed, and
// how, is each provider's own.
package message

import (
	"bytes"
	"encoding/json"
	"slices"
	"strconv"
)

// Draft is what a message says. It is stored with a queued callback, so that
// every attempt says the same, with a fresh signature.
type Draft struct {
	Channel string `json:"channel"`
	URL     string `json:"url"`
	State   string `json:"state"` // the state or event announced
	Fields  Fields `json:"fields"`
	// Setting names the account setting that the URL comes from, if the shop did not send it with the payment.
	Setting string `json:"setting,omitempty"`
	// Format is set if the message has a format of its own, whatever the account's settings say.
	Format string `json:"format,omitempty"`
}

// Envelope is a draft plus the values that differ each time it is sent.
type Envelope struct {
	Draft
	Timestamp int64 // real time, in Unix seconds
	Nonce     string
	Encodings []string // model.Encoding…
	Unsigned  Fields   // appended to a form or a query, outside the signature
	WrongKey  bool
	OtherKey  *string // the wrong key, if a test has chosen it
}

// Key returns the key to sign with, given the account's secret.
func (e Envelope) Key(secret string) []byte {
	if e.OtherKey != nil {
		return []byte(*e.OtherKey)
	}
	if e.WrongKey {
		return []byte("not-" + secret)
	}
	return []byte(secret)
}

func (e Envelope) wants(encoding string) bool { return slices.Contains(e.Encodings, encoding) }

// Field is a name and a JSON value.
type Field struct {
	Name  string          `json:"name"`
	Value json.RawMessage `json:"value"`
}

// Fields keep their order.
type Fields []Field

// Text makes a field that holds a string.
func Text(name, value string) Field { return Field{name, quote(value)} }

// Int makes a field that holds a whole number.
func Int(name string, value int64) Field {
	return Field{name, strconv.AppendInt(nil, value, 10)}
}

// Text returns the value as a form or a query carries it.
func (f Field) Text() string {
	var text string
	if json.Unmarshal(f.Value, &text) != nil {
		return string(f.Value)
	}
	return text
}

// With returns a copy in which a field is replaced or added, or removed if
// value is null.
func (fields Fields) With(name string, value json.RawMessage) Fields {
	changed := slices.Clone(fields)
	i := slices.IndexFunc(changed, func(f Field) bool { return f.Name == name })
	switch remove := string(value) == "null"; {
	case remove && i >= 0:
		return slices.Delete(changed, i, i+1)
	case remove:
	case i >= 0:
		changed[i].Value = value
	default:
		changed = append(changed, Field{name, value})
	}
	return changed
}

// quote writes a JSON string with no more escapes than JSON demands.
func quote(text string) []byte {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // a string always encodes
	return bytes.TrimSpace(out.Bytes())
}
