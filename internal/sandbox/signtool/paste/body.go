package paste

import (
	"fmt"
	"io"
	"net/http/httputil"
	"slices"
	"strconv"
	"strings"

	"paysandbox/internal/api/model"
)

// bodies lists what a pasted body may have been when it was sent. A
// Content-Length settles that; without one, the end of the text is in doubt.
func bodies(m model.Message, pasted string) (readings []Reading) {
	add := func(body string, notes ...string) {
		if !slices.ContainsFunc(readings, func(r Reading) bool { return string(r.Body) == body }) {
			m.Body = model.Body(body)
			notes = slices.DeleteFunc(notes, func(n string) bool { return n == "" })
			readings = append(readings, Reading{m, strings.Join(notes, "; ")})
		}
	}
	trimmed := strings.Trim(pasted, blanks)
	if body, ok := unchunk(m, pasted); ok {
		add(body)
		return readings
	}
	if isForm := !isJSON(trimmed) && strings.Contains(trimmed, "=") && !lineEnd.MatchString(trimmed); isForm {
		add(trimmed)
		return readings
	}

	unix := lineEnd.ReplaceAllString(pasted, "\n")
	endings := []struct{ text, note string }{
		{pasted, ""},
		{unix, "the body's line ends were read as LF"},
		{strings.ReplaceAll(unix, "\n", "\r\n"), "the body's line ends were read as CRLF"},
	}
	var wrongLength string
	if length, err := strconv.Atoi(m.Header.Get("Content-Length")); err == nil && length >= 0 {
		for _, e := range endings {
			if len(e.text) >= length && strings.Trim(e.text[length:], blanks) == "" {
				add(e.text[:length], e.note)
			}
		}
		if len(readings) > 0 {
			return readings
		}
		wrongLength = fmt.Sprintf("Content-Length is %d, but the body has %d bytes, so it has been changed or cut", length, len(strings.TrimRight(pasted, blanks)))
	}
	for _, e := range endings {
		withoutLastLineEnd := strings.TrimSuffix(strings.TrimSuffix(e.text, "\n"), "\r")
		for _, body := range []string{strings.TrimRight(e.text, blanks), e.text, withoutLastLineEnd, strings.Trim(e.text, blanks)} {
			var cut string
			if body != e.text && body != "" {
				cut = "whitespace around the body, such as its last line break, was left out; a Content-Length or --body settles its bytes"
			}
			add(body, wrongLength, e.note, cut)
		}
	}
	return readings
}

// unchunk decodes a chunked body. It reports false for curl's output, which keeps
// the Transfer-Encoding header but has joined the chunks already.
func unchunk(m model.Message, pasted string) (string, bool) {
	if !strings.EqualFold(m.Header.Get("Transfer-Encoding"), "chunked") {
		return "", false
	}
	for _, text := range []string{pasted, lineEnd.ReplaceAllString(pasted, "\r\n")} {
		if body, err := io.ReadAll(httputil.NewChunkedReader(strings.NewReader(text + "\r\n"))); err == nil {
			return string(body), true
		}
	}
	return "", false
}
