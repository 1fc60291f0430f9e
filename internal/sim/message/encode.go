package message

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"paysandbox/internal/api/model"
)

// JSON writes fields as an object: compact, unless the envelope asks otherwise.
func (e Envelope) JSON(fields Fields) []byte {
	open, colon, comma, end := "{", ":", ",", "}"
	if e.wants(model.EncodingSpaced) {
		// No line breaks: a browser rewrites them in a form, and breaks the signature.
		open, colon, comma, end = "{  ", " : ", " ,  ", " }"
	}
	var members []string
	for _, f := range e.ordered(fields) {
		value := string(f.Value)
		// Quote the string again, since storing a draft changes its escapes.
		if strings.HasPrefix(value, `"`) {
			value = string(quote(f.Text()))
			if e.wants(model.EncodingEscaped) {
				value = escape(value)
			}
		}
		members = append(members, string(quote(f.Name))+colon+value)
	}
	return []byte(open + strings.Join(members, comma) + end)
}

// escape rewrites a JSON string the way PHP and Rails do by default.
func escape(quoted string) string {
	var out strings.Builder
	for _, r := range quoted {
		switch {
		case r == '/':
			out.WriteString(`\/`)
		case r >= utf8.RuneSelf || strings.ContainsRune("&<>", r):
			for _, unit := range utf16.AppendRune(nil, r) {
				fmt.Fprintf(&out, `\u%04x`, unit)
			}
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

// Query writes fields, and then the unsigned ones, as a form body or a query.
func (e Envelope) Query(fields Fields) string {
	var pairs []string
	for _, f := range slices.Concat(e.ordered(fields), e.Unsigned) {
		pairs = append(pairs, url.QueryEscape(f.Name)+"="+url.QueryEscape(f.Text()))
	}
	query := strings.Join(pairs, "&")
	if e.wants(model.EncodingPercent) {
		return strings.ReplaceAll(query, "+", "%20")
	}
	return query
}

// FormPost is the message that posts fields to the envelope's URL as a form.
func (e Envelope) FormPost(fields Fields) model.Message {
	return model.Message{
		Method: http.MethodPost,
		URL:    e.URL,
		Header: http.Header{"Content-Type": {"application/x-www-form-urlencoded"}},
		Body:   model.Body(e.Query(fields)),
	}
}

// Get is the message that adds fields to the query of the envelope's URL.
func (e Envelope) Get(fields Fields) model.Message {
	target, fragment, hasFragment := strings.Cut(e.URL, "#")
	switch {
	case !strings.Contains(target, "?"):
		target += "?"
	case !strings.HasSuffix(target, "?") && !strings.HasSuffix(target, "&"):
		target += "&"
	}
	target += e.Query(fields)
	if hasFragment {
		target += "#" + fragment
	}
	return model.Message{Method: http.MethodGet, URL: target}
}

func (e Envelope) ordered(fields Fields) Fields {
	if e.wants(model.EncodingReordered) {
		fields = slices.Clone(fields)
		slices.Reverse(fields)
	}
	return fields
}
