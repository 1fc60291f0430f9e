// Package paste reads an HTTP message, a form or a URL as people copy and save
// them, and writes one back in the same shape.
package paste

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/userfile"
)

// blanks are the characters that copying and pasting may add around a text.
const blanks = " \t\r\n\u00a0\u200b"

var (
	requestLine = regexp.MustCompile(`^([A-Z]{3,7}) +(\S+)(?: +HTTP/[0-9.]+)?$`)
	statusLine  = regexp.MustCompile(`^HTTP/[0-9.]+ +([1-5][0-9][0-9])\b`)
	headerLine  = regexp.MustCompile("^([A-Za-z0-9!#$%&'*+.^_`|~-]+):[ \t\u00a0]*(.*)$")
	lineEnd     = regexp.MustCompile(`\r*\n|\r`)
	address     = regexp.MustCompile(`^(?i:https?://|/|\?|[^=&\s{]+\?)`)
)

// Reading is one thing that a pasted text may have been.
type Reading struct {
	model.Message
	// Note says how the body differs from the pasted one, if that matters.
	Note string
}

// Parse returns at least one reading, the likeliest first. They differ only in
// their bodies, since saving a text changes its line ends.
func Parse(name string, data []byte) ([]Reading, error) {
	text, err := userfile.Decode(name, data)
	if err != nil {
		return nil, err
	}
	readings, err := parse(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if !utf8.ValidString(text) {
		for i := range readings {
			readings[i].Note = "the text is not UTF-8, and its bytes were taken as they are; if an editor chose its encoding, save it as UTF-8"
		}
	}
	return readings, nil
}

func parse(text string) ([]Reading, error) {
	whole := strings.Trim(text, blanks)
	first, rest := cutLine(whole)
	switch {
	case whole == "":
		return nil, errors.New("it is empty")
	case isJSON(whole):
		return bodies(model.Message{}, text), nil
	case strings.HasPrefix(first, "curl "), strings.HasPrefix(first, "> "), strings.HasPrefix(first, "* "):
		return nil, errors.New("it is a curl command or its trace, which lacks the bytes sent: give the message itself, as curl --include prints an answer")
	case requestLine.MatchString(first), statusLine.MatchString(first),
		headerLine.MatchString(first) && !address.MatchString(first):
		return parseHTTP(strings.TrimLeft(text, blanks))
	}
	if len(first) > 2 && slices.Contains([]string{`""`, "''", "<>"}, first[:1]+first[len(first)-1:]) {
		first = first[1 : len(first)-1]
	}
	switch {
	case !address.MatchString(first) && !strings.Contains(first, "="):
		return nil, errors.New("it is no HTTP message, form, JSON body or URL")
	case rest != "":
		return nil, errors.New("a URL or a form must be on one line, with nothing after it")
	case strings.Contains(first, "&amp;"):
		return nil, errors.New("it has &amp; between its parameters, as if copied from HTML: write each as &")
	case address.MatchString(first):
		return []Reading{{Message: model.Message{URL: first}}}, nil
	}
	return []Reading{{Message: model.Message{Body: model.Body(first)}}}, nil
}

func isJSON(text string) bool { return strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[") }

func cutLine(text string) (line, rest string) {
	if end := lineEnd.FindStringIndex(text); end != nil {
		text, rest = text[:end[0]], text[end[1]:]
	}
	return strings.Trim(text, blanks), rest
}

// parseHTTP does not use net/http, since a pasted message may lack its first
// line or its version, and have a length that is no longer true.
func parseHTTP(text string) ([]Reading, error) {
	m := model.Message{Header: http.Header{}}
	for text != "" && !isJSON(text) {
		first := m.Method == "" && m.Status == 0 && len(m.Header) == 0
		var line string
		line, text = cutLine(text)
		request := requestLine.FindStringSubmatch(line)
		status := statusLine.FindStringSubmatch(line)
		header := headerLine.FindStringSubmatch(line)
		switch {
		case line == "" && m.Status/100 == 1: // the real answer follows
			m = model.Message{Header: http.Header{}}
		case line == "":
			return bodies(m, text), nil
		case first && request != nil:
			m.Method, m.URL = request[1], request[2]
		case first && status != nil:
			m.Status, _ = strconv.Atoi(status[1])
		case header != nil:
			m.Header.Add(header[1], header[2])
		default:
			return nil, fmt.Errorf("the line that starts with %.12q is no header: keep each header on one line, and leave an empty line before the body", line)
		}
	}
	return bodies(m, text), nil
}

// Write is the reverse of Parse. A body under headers gets its length, so that
// a line break after it cannot be taken for a part of it.
func Write(m model.Message) string {
	var out strings.Builder
	switch {
	case m.Status != 0:
		fmt.Fprintf(&out, "HTTP/1.1 %d %s\n", m.Status, http.StatusText(m.Status))
	case m.Method != "":
		fmt.Fprintf(&out, "%s %s HTTP/1.1\n", m.Method, m.URL)
	case len(m.Header) == 0 && (m.URL == "" || len(m.Body) == 0):
		return m.URL + string(m.Body) + "\n"
	case m.URL != "" && len(m.Body) == 0:
		fmt.Fprintf(&out, "GET %s HTTP/1.1\n", m.URL)
	case m.URL != "":
		fmt.Fprintf(&out, "POST %s HTTP/1.1\n", m.URL)
	}
	for _, name := range slices.Sorted(maps.Keys(m.Header)) {
		for _, value := range m.Header[name] {
			if name != "Content-Length" && name != "Transfer-Encoding" {
				fmt.Fprintf(&out, "%s: %s\n", name, value)
			}
		}
	}
	if len(m.Body) == 0 {
		return out.String() + "\n"
	}
	return fmt.Sprintf("%sContent-Length: %d\n\n%s\n", &out, len(m.Body), m.Body)
}
