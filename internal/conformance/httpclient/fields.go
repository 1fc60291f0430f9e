package httpclient

import (
	"strings"

	"paysandbox/internal/api/model"
)

// FieldsOf gives a message's encoded fields, from its body or else its query.
func FieldsOf(m model.Message) string {
	if len(m.Body) > 0 {
		return string(m.Body)
	}
	_, query, _ := cutQuery(m.URL)
	return query
}

// WithFields gives the message with other fields in their place.
func WithFields(m model.Message, form string) model.Message {
	if len(m.Body) > 0 {
		m.Body = model.Body(form)
		return m
	}
	path, _, fragment := cutQuery(m.URL)
	m.URL = strings.TrimSuffix(path+"?"+form+"#"+fragment, "#")
	return m
}

func cutQuery(address string) (path, query, fragment string) {
	address, fragment, _ = strings.Cut(address, "#")
	path, query, _ = strings.Cut(address, "?")
	return path, query, fragment
}
