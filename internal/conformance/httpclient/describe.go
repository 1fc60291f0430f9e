package httpclient

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/PuerkitoBio/goquery"

	"paysandbox/internal/api/model"
)

const maxExcerpt = 200

// ExitCode is the header that holds a command's exit code, since commands are recorded as HTTP exchanges.
const ExitCode = "Command-Exit-Code"

// Acknowledged reports whether an exchange was answered with a 2xx.
func Acknowledged(e model.Exchange) bool { return Status(e)/100 == 2 }

// Status gives the status of an exchange's answer, or 0 if there was none.
func Status(e model.Exchange) int {
	if e.Response == nil {
		return 0
	}
	return e.Response.Status
}

// Answer describes how an exchange ended, for a message.
func Answer(e model.Exchange) string {
	if e.Response == nil {
		return "no answer (" + e.Error + ")"
	}
	answer := strings.TrimSpace(fmt.Sprintf("%d %s", e.Response.Status, http.StatusText(e.Response.Status)))
	if code := e.Response.Header.Get(ExitCode); code != "" {
		answer = "exit code " + code
	}
	text := string(e.Response.Body)
	if strings.HasPrefix(e.Response.Header.Get("Content-Type"), "text/html") {
		if page, err := goquery.NewDocumentFromReader(strings.NewReader(text)); err == nil {
			page.Find("head, script, style, body:has(main) > :not(main):not(:has(main))").Remove()
			text = page.Text()
		}
	}
	if excerpt := Excerpt(text); excerpt != "" {
		answer += " `" + excerpt + "`"
	}
	return answer
}

// Excerpt gives the start of a text on one line. It cuts only between words,
// because half a secret would escape redaction.
func Excerpt(text string) string {
	var words []string
	length := 0
	for word := range strings.FieldsSeq(strings.ToValidUTF8(text, "?")) {
		length += len(word) + 1
		// A first word, such as compact JSON, may be longer, or nothing would be shown.
		if length > 4*maxExcerpt || length > maxExcerpt && len(words) > 0 {
			return strings.Join(append(words, "…"), " ")
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}
