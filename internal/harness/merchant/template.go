package merchant

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"

	"paysandbox/internal/model"
)

var placeholder = regexp.MustCompile(`\{\{\s*(\w+)\s*\}\}`)

// Values fill a template's placeholders.
type Values map[string]any

// Text gives a value as text, and "" if there is none.
func (v Values) Text(name string) string {
	if value, ok := v[name]; ok {
		return fmt.Sprint(value)
	}
	return ""
}

// filler fills templates, and remembers a placeholder that had no value.
type filler struct {
	values Values
	err    error
}

func (f *filler) text(template string, escape func(string) string) string {
	return placeholder.ReplaceAllStringFunc(template, func(match string) string {
		name := placeholder.FindStringSubmatch(match)[1]
		if _, ok := f.values[name]; !ok {
			f.err = fmt.Errorf("nothing gave %s a value", match)
		}
		return escape(f.values.Text(name))
	})
}

func verbatim(text string) string { return text }

func (f *filler) json(template any) any {
	switch t := template.(type) {
	case string:
		if m := placeholder.FindStringSubmatch(t); m != nil && m[0] == t && f.values[m[1]] != nil {
			return f.values[m[1]]
		}
		return f.text(t, verbatim)
	case []any:
		list := make([]any, len(t))
		for i, item := range t {
			list[i] = f.json(item)
		}
		return list
	case map[string]any:
		object := map[string]any{}
		for key, item := range t {
			if value := f.json(item); value != "" || item == "" {
				object[key] = value
			}
		}
		return object
	}
	return template
}

// message makes the request for a shop at base.
func (r Request) message(base string, values Values) (model.Message, error) {
	f := filler{values: values}
	path, query, hasQuery := strings.Cut(r.Path, "?")
	m := model.Message{Method: r.Method, URL: strings.TrimRight(base, "/") + f.text(path, url.PathEscape), Header: http.Header{}}
	if hasQuery {
		m.URL += "?" + f.text(query, url.QueryEscape)
	}
	switch {
	case r.JSON != nil:
		body, err := json.Marshal(f.json(r.JSON))
		if err != nil {
			return m, err
		}
		m.Body = body
		m.Header.Set("Content-Type", "application/json")
	case r.Form != nil:
		form := url.Values{}
		for name, value := range r.Form {
			form.Set(name, f.text(value, verbatim))
		}
		m.Body = model.Body(form.Encode())
		m.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	// net/http refuses a value that would break out of its header.
	for name, value := range r.Header {
		m.Header.Set(name, f.text(value, verbatim))
	}
	return m, f.err
}

// find gives the value in an answer, if it is there.
func (s Source) find(answer *model.Message) (string, bool) {
	if s.Header != "" {
		value := answer.Header.Get(s.Header)
		return value, value != ""
	}
	body := withoutBOM(answer.Body)
	if !gjson.ValidBytes(body) {
		return "", false
	}
	value := gjson.GetBytes(body, s.JSON)
	return value.String(), value.Type != gjson.Null
}

// withoutBOM drops the byte-order mark that an editor can leave in a PHP file.
func withoutBOM(body []byte) []byte {
	return []byte(strings.TrimPrefix(string(body), "\ufeff"))
}
