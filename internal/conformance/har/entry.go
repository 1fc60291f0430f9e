package har

import (
	"cmp"
	"encoding/base64"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"
)

// The harness reads no more of a live answer either.
const maxAnswer = 4 << 20

var (
	assetType = regexp.MustCompile(`^(image|font|audio|video)/|css|script|font|wasm|pdf|event-stream`)
	assetPath = regexp.MustCompile(`(?i)\.(css|m?js|map|png|jpe?g|gif|svg|webp|avif|ico|woff2?|[ot]tf|mp[34]|webm|webmanifest)$`)
)

type pair struct{ Name, Value string }

// savedEntry is an entry as the file has it.
type savedEntry struct {
	StartedDateTime string
	ResourceType    string `json:"_resourceType"` // only Chrome's
	Request         struct {
		Method, URL string
		Headers     []pair
		PostData    postData
	}
	Response struct {
		Status      int
		Headers     []pair
		RedirectURL string
		Content     struct{ MimeType, Text, Encoding string }
	}
}

type postData struct {
	MimeType, Text, Encoding string
	Params                   []pair
}

// entry reports false for an asset, and for anything that is not HTTP.
func (s savedEntry) entry() (Entry, bool) {
	address, err := url.Parse(s.Request.URL)
	if err != nil || address.Scheme != "http" && address.Scheme != "https" || address.Hostname() == "" {
		return Entry{}, false
	}
	address.User, address.Fragment, address.Path = nil, "", cmp.Or(address.Path, "/")
	e := Entry{
		Method: strings.ToUpper(s.Request.Method), URL: address, Header: header(s.Request.Headers),
		Status: max(s.Response.Status, 0), AnswerHeader: header(s.Response.Headers),
	}
	answerType := cmp.Or(e.AnswerHeader.Get("Content-Type"), s.Response.Content.MimeType)
	use := strings.ToLower(cmp.Or(s.ResourceType, e.Header.Get("Sec-Fetch-Dest")))
	if !slices.Contains([]string{"GET", "POST", "PUT", "PATCH", "DELETE"}, e.Method) || isAsset(e, use, answerType) {
		return Entry{}, false
	}
	e.IsPage = use == "document" || use == "" && strings.HasPrefix(cmp.Or(e.Header.Get("Accept"), answerType), "text/html")
	e.started, _ = time.Parse(time.RFC3339, s.StartedDateTime) // without a time, the file's order counts
	e.Form, e.Body = s.Request.PostData.read(e.Header.Get("Content-Type"))
	if answer := decoded(s.Response.Content.Text, s.Response.Content.Encoding); len(answer) <= maxAnswer {
		e.Answer = []byte(answer)
	}
	if e.AnswerHeader.Get("Location") == "" && s.Response.RedirectURL != "" {
		e.AnswerHeader.Set("Location", s.Response.RedirectURL)
	}
	return e, true
}

func isAsset(e Entry, use, answerType string) bool {
	if !slices.Contains([]string{"", "document", "iframe", "xhr", "fetch", "empty"}, use) {
		return true
	}
	looksLikeOne := assetType.MatchString(answerType) || assetPath.MatchString(e.URL.Path) && !strings.Contains(answerType, "json")
	return e.Method == http.MethodGet && looksLikeOne
}

func header(pairs []pair) http.Header {
	h := http.Header{}
	for _, p := range pairs {
		// Firefox joins repeated headers with line breaks.
		for value := range strings.SplitSeq(p.Value, "\n") {
			h.Add(p.Name, value)
		}
	}
	return h
}

func decoded(text, encoding string) string {
	if encoding != "base64" {
		return text
	}
	data, _ := base64.StdEncoding.DecodeString(text) // a damaged body is as good as a short one
	return string(data)
}

// read prefers the text, because browsers differ on whether the params are decoded.
func (p postData) read(contentType string) (form url.Values, body string) {
	text := decoded(p.Text, p.Encoding)
	mediaType, parameters, _ := mime.ParseMediaType(cmp.Or(contentType, p.MimeType))
	switch {
	case text == "" && len(p.Params) > 0:
		form = url.Values{}
		for _, field := range p.Params {
			form.Add(unescaped(field.Name), unescaped(field.Value))
		}
		return form, ""
	case mediaType == "multipart/form-data":
		return multipartFields(text, parameters["boundary"]), ""
	case mediaType == "application/x-www-form-urlencoded" && !strings.HasPrefix(text, "{"):
		form, _ = url.ParseQuery(strings.ReplaceAll(text, ";", "%3B")) // it gives the fields that it could read
		return form, ""
	}
	return nil, text
}

// unescaped leaves a text alone that has a character which encoding would have removed.
func unescaped(text string) string {
	if plain, err := url.QueryUnescape(text); err == nil && !strings.ContainsAny(text, " @[/:") {
		return plain
	}
	return text
}

// multipartFields leaves out files, which a hook cannot send.
func multipartFields(text, boundary string) url.Values {
	form := url.Values{}
	parts := multipart.NewReader(strings.NewReader(text), boundary)
	for {
		part, err := parts.NextPart()
		if err != nil {
			return form
		}
		if value, err := io.ReadAll(part); err == nil && part.FileName() == "" {
			form.Add(part.FormName(), string(value))
		}
	}
}
