// Package jsontree reads and writes JSON as maps, slices, strings, json.Number,
// booleans and nil. The results are those of encoding/json, in a fraction of
// its time, which matters because every API call passes through here.
package jsontree

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/go-json-experiment/json/jsontext"
)

// ErrTooDeep is the error of a value that is nested beyond the limit.
var ErrTooDeep = errors.New("nested too deeply")

// Parser decodes JSON. Its zero value is ready, and goroutines may share it.
type Parser struct{ idle sync.Pool }

type parse struct {
	decoder jsontext.Decoder
	input   bytes.Buffer
	text    string // the input, which strings without escapes are slices of
}

// Parse decodes one value from UTF-8, with at most maxDepth objects and arrays
// around anything.
func (p *Parser) Parse(data []byte, maxDepth int) (any, error) {
	s, _ := p.idle.Get().(*parse)
	if s == nil {
		s = &parse{}
	}
	defer p.idle.Put(s)
	s.input, s.text = *bytes.NewBuffer(data), string(data)
	s.decoder.Reset(&s.input, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	value, err := s.value(maxDepth)
	if errors.Is(err, ErrTooDeep) {
		return nil, err
	} else if err != nil {
		// The standard library's wording is the one that people know.
		return nil, cmp.Or(json.NewDecoder(strings.NewReader(s.text)).Decode(new(json.RawMessage)), err)
	}
	if _, err := s.decoder.ReadToken(); !errors.Is(err, io.EOF) {
		return nil, errors.New("something follows the first value")
	}
	return value, nil
}

func (s *parse) value(levels int) (any, error) {
	if levels < 0 {
		return nil, ErrTooDeep
	}
	switch s.decoder.PeekKind() {
	case '{':
		return s.object(levels)
	case '[':
		return s.array(levels)
	case '"':
		return s.string()
	case '0':
		raw, err := s.raw()
		return json.Number(raw), err
	}
	token, err := s.decoder.ReadToken()
	if err != nil || token.Kind() == 'n' {
		return nil, err
	}
	return token.Kind() == 't', nil
}

func (s *parse) object(levels int) (any, error) {
	members := map[string]any{}
	_, err := s.decoder.ReadToken()
	for err == nil && s.decoder.PeekKind() != '}' {
		var name string
		name, err = s.string()
		if err == nil {
			members[name], err = s.value(levels - 1)
		}
	}
	if err == nil {
		_, err = s.decoder.ReadToken()
	}
	return members, err
}

func (s *parse) array(levels int) (any, error) {
	items := []any{}
	_, err := s.decoder.ReadToken()
	for err == nil && s.decoder.PeekKind() != ']' {
		var item any
		item, err = s.value(levels - 1)
		items = append(items, item)
	}
	if err == nil {
		_, err = s.decoder.ReadToken()
	}
	return items, err
}

func (s *parse) raw() (string, error) {
	raw, err := s.decoder.ReadValue()
	if err != nil {
		return "", err
	}
	end := int(s.decoder.InputOffset())
	return s.text[end-len(raw) : end], nil
}

func (s *parse) string() (text string, err error) {
	raw, err := s.raw()
	if err != nil {
		return "", err
	}
	if !strings.Contains(raw, `\`) {
		return raw[1 : len(raw)-1], nil
	}
	// Its only complaint can be half a surrogate pair, which it has replaced.
	unquoted, _ := jsontext.AppendUnquote(nil, raw)
	return string(unquoted), nil
}

// Append writes a value with sorted keys, and leaves HTML's characters alone.
// What is not part of a tree is left to encoding/json.
func Append(out []byte, value any) (_ []byte, err error) {
	switch value := value.(type) {
	case string:
		return appendString(out, value), nil
	case bool:
		return strconv.AppendBool(out, value), nil
	case map[string]any:
		if value != nil {
			return appendObject(out, value)
		}
	case []any:
		if value == nil {
			break
		}
		out = append(out, '[')
		for i, item := range value {
			if i > 0 {
				out = append(out, ',')
			}
			out, err = Append(out, item)
			if err != nil {
				return nil, err
			}
		}
		return append(out, ']'), nil
	}
	return appendOther(out, value)
}

func appendObject(out []byte, members map[string]any) (_ []byte, err error) {
	names := make([]string, 0, 16)
	for name := range members {
		names = append(names, name)
	}
	slices.Sort(names)
	out = append(out, '{')
	for i, name := range names {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(appendString(out, name), ':')
		out, err = Append(out, members[name])
		if err != nil {
			return nil, err
		}
	}
	return append(out, '}'), nil
}

func appendString(out []byte, text string) []byte {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			out, _ = appendOther(out, text) // a string always encodes
			return out
		}
	}
	return append(append(append(out, '"'), text...), '"')
}

func appendOther(out []byte, value any) ([]byte, error) {
	// A buffer of its own, so that the caller's can stay on the stack.
	var buffer bytes.Buffer
	encoder := json.NewEncoder(&buffer)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return nil, err
	}
	return append(out, buffer.Bytes()[:buffer.Len()-1]...), nil // without the encoder's newline
}
