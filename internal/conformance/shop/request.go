package shop

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"unicode"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
)

// message makes the step's request for a shop at base. last is the page that
// the same visitor saw before, or nil.
func (s Step) message(base string, f *filler, last *page) (model.Message, error) {
	m, err := s.bare(base, f, last)
	if err != nil {
		return m, err
	}
	if m.Header == nil {
		m.Header = http.Header{}
	}
	// Frameworks check these beside the CSRF token.
	if last != nil && last.at != nil && m.Method != http.MethodGet {
		origin := last.at.Scheme + "://" + last.at.Host
		m.Header.Set("Origin", origin)
		m.Header.Set("Referer", origin+last.at.RequestURI())
	}
	for name, values := range f.header(s.Header) {
		m.Header[name] = values
	}
	return m, f.err
}

func (s Step) bare(base string, f *filler, last *page) (model.Message, error) {
	if s.Submit != "" {
		return s.submission(f, last)
	}
	m := model.Message{Method: s.Method, URL: f.url(base, s.Path, last), Header: http.Header{}}
	var err error
	switch {
	case s.JSON != nil:
		m.Body, err = json.Marshal(f.json(s.JSON))
		m.Header.Set("Content-Type", "application/json")
	case s.Form != nil:
		form := url.Values{}
		for name, value := range f.each(s.Form) {
			form.Set(name, value)
		}
		m.Body = model.Body(form.Encode())
		m.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	return m, err
}

func (s Step) submission(f *filler, last *page) (model.Message, error) {
	if last == nil || last.at == nil {
		return model.Message{}, errors.New("there is no page to submit yet; get one first, with the same `as`")
	}
	selector := f.escaped(s.Submit, escapeCSS)
	control := last.document().Find(selector).First()
	if control.Length() == 0 {
		return model.Message{}, &missingError{fmt.Sprintf("nothing matches %q", selector)}
	}
	m, err := httpclient.Press(last.document(), last.at, control, f.each(s.Form))
	if err != nil {
		return m, fmt.Errorf("submitting %q: %w", selector, err)
	}
	return m, nil
}

// url appends a path to base. A template that is only a placeholder holds a link,
// which is resolved against the last page.
func (f *filler) url(base, template string, last *page) string {
	base = strings.TrimRight(base, "/")
	if whole(template) {
		from, err := url.Parse(base + "/")
		if last != nil && last.at != nil {
			from = last.at
		}
		if err == nil {
			from, err = from.Parse(f.text(template))
		}
		if err != nil {
			f.fail(err)
			return ""
		}
		return from.String()
	}
	if !strings.HasPrefix(template, "/") {
		base = ""
	}
	path, query, hasQuery := strings.Cut(template, "?")
	address := base + f.escaped(path, escapeSegment)
	if hasQuery {
		address += "?" + f.escaped(query, url.QueryEscape)
	}
	return address
}

func escapeSegment(text string) string {
	if strings.Trim(text, ".") == "" {
		return strings.Repeat("%2E", len(text))
	}
	return url.PathEscape(text)
}

// escapeCSS escapes a text so that it is safe both as a name and inside quotes.
func escapeCSS(text string) string {
	var escaped strings.Builder
	for _, r := range text {
		if r < unicode.MaxASCII && unicode.IsLetter(r) {
			escaped.WriteRune(r)
		} else {
			fmt.Fprintf(&escaped, `\%x `, r)
		}
	}
	return escaped.String()
}

// header fills in headers. It refuses a line break, since HTTP cannot escape one.
func (f *filler) header(templates map[string]string) http.Header {
	header := http.Header{}
	for name, value := range f.each(templates) {
		if strings.ContainsAny(value, "\r\n\x00") {
			f.fail(fmt.Errorf("the value for the header %s holds a line break or a NUL", name))
		}
		header.Set(name, value)
	}
	return header
}
