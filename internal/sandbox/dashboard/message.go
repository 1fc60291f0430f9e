package dashboard

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/curl"
	"paysandbox/internal/sim/ui"
)

// largeMessage is the size above which a message is drawn only when asked for.
const largeMessage = 16 << 10

// message is an exchange, laid out for a page.
type message struct {
	ToProvider        bool
	Request, Response *half
	Error             string
	Millis            float64
	Curl              string
	// Unauthorised is set if the request's credentials or signature were refused. AsSent
	// then repeats it with the shop's own signature, if Curl would make a new one.
	Unauthorised bool
	AsSent       string
	// Whole, if set, is the link that draws a large message. All else is empty.
	Whole string
}

type half struct {
	Head, Body, Signed string
	Size               int
	Expected           bool   // Signed is what the sandbox expected, and perhaps not what the sender signed
	Escaped            bool   // Body or Signed had bytes that a page cannot hold
	Readable           string // the body or the query, laid out
}

// message lays out an exchange. path and id say where it is shown, for the link to a large one.
func (d *dashboard) message(
	r *ui.Request, provider string, x model.Exchange, unauthorised bool, path, id string,
) *message {
	size := len(x.Request.Body) + len(x.Request.URL)
	if x.Response != nil {
		size += len(x.Response.Body)
	}
	if size > largeMessage && r.Value("whole") != id {
		return &message{Whole: path + "?all&whole=" + id + "#event-" + id}
	}
	m := &message{Request: halfOf(x.Request, x.Request.Method+" "+x.Request.URL), Error: x.Error, Millis: x.Millis}
	if x.Response != nil {
		m.Response = halfOf(*x.Response, statusLine(x.Response.Status))
	}
	// History has no absolute address of the sandbox, and no credentials.
	var credentials curl.Credentials
	m.ToProvider = strings.HasPrefix(x.Request.URL, "/")
	if m.ToProvider {
		if guide, ok := d.guides[provider]; ok {
			credentials = guide.Authenticate(r.Account, x.Request)
		}
		x.Request.URL = d.gateway.BaseURL(r.Request) + x.Request.URL
	}
	m.Curl = curl.Command(x.Request, credentials)
	if m.ToProvider && unauthorised {
		m.Unauthorised, m.Request.Expected = true, true
		m.AsSent = withOwnSignature(x.Request, credentials)
	}
	return m
}

// withOwnSignature is the command that replaces only the header which history does
// not keep. It is empty unless the credentials would replace another too.
func withOwnSignature(request model.Message, credentials curl.Credentials) string {
	const redacted = "Authorization"
	word, has := credentials.Headers[redacted]
	if !has || len(credentials.Headers) == 1 {
		return ""
	}
	return curl.Command(request, curl.Credentials{Headers: map[string]string{redacted: word}})
}

func halfOf(m model.Message, firstLine string) *half {
	lines := []string{firstLine}
	for _, name := range slices.Sorted(maps.Keys(m.Header)) {
		for _, value := range m.Header[name] {
			lines = append(lines, name+": "+value)
		}
	}
	h := &half{
		Head: visible(strings.Join(lines, "\n")), Body: visible(string(m.Body)), Signed: visible(m.Signed),
		Size: len(m.Body), Readable: visible(readable(m)),
	}
	h.Escaped = h.Body != string(m.Body) || h.Signed != m.Signed
	return h
}

// visible writes as \xNN the bytes that a browser would hide or change.
func visible(text string) string {
	var shown strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if r == '\n' || r == '\t' || unicode.IsPrint(r) && (r != utf8.RuneError || size > 1) {
			shown.WriteString(text[:size])
		} else {
			for _, b := range []byte(text[:size]) {
				fmt.Fprintf(&shown, `\x%02x`, b)
			}
		}
		text = text[size:]
	}
	return shown.String()
}

// readable indents JSON, and decodes a form or a query.
func readable(m model.Message) string {
	// Indenting deep nesting would multiply its size.
	const mostBrackets = 200
	var indented bytes.Buffer
	brackets := bytes.Count(m.Body, []byte("[")) + bytes.Count(m.Body, []byte("{"))
	if brackets <= mostBrackets && json.Indent(&indented, m.Body, "", "  ") == nil {
		return indented.String()
	}
	_, pairs, _ := strings.Cut(m.URL, "?")
	if strings.HasPrefix(m.Header.Get("Content-Type"), "application/x-www-form-urlencoded") {
		pairs = string(m.Body)
	}
	var lines []string
	for pair := range strings.SplitSeq(pairs, "&") {
		decoded, err := url.QueryUnescape(strings.Replace(pair, "=", " = ", 1))
		if err != nil {
			decoded = pair
		}
		lines = append(lines, decoded)
	}
	return strings.Join(lines, "\n")
}
