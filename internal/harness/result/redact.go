package result

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"paysandbox/internal/model"
)

const (
	redacted = "[redacted]"
	// Pages are long, and their start is enough to recognise them.
	maxBody = 8 << 10
	maxPage = 1 << 10
)

// Spellings gives the forms in which a secret may stand in a URL, a page or JSON.
func Spellings(secret string) []string {
	if secret == "" {
		return nil
	}
	quoted, _ := json.Marshal(secret)
	forms := []string{
		secret, url.QueryEscape(secret), url.PathEscape(secret), html.EscapeString(secret),
		string(quoted[1 : len(quoted)-1]), base64.RawStdEncoding.EncodeToString([]byte(secret)),
	}
	slices.Sort(forms)
	return slices.Compact(forms)
}

// Redactor takes secrets out of results.
type Redactor struct{ replacer *strings.Replacer }

// NewRedactor makes a Redactor for every spelling of the secrets.
func NewRedactor(secrets ...string) Redactor {
	var forms, pairs []string
	for _, secret := range secrets {
		forms = append(forms, Spellings(secret)...)
	}
	// Longest first, since one secret may start with another.
	slices.SortFunc(forms, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	for _, form := range forms {
		pairs = append(pairs, form, redacted)
	}
	return Redactor{strings.NewReplacer(pairs...)}
}

// Text redacts one string.
func (r Redactor) Text(text string) string { return r.replacer.Replace(text) }

// Scenario redacts all that a shop or a provider contributed to s, and cuts
// long bodies short.
func (r Redactor) Scenario(s *Scenario) {
	s.Message, s.Diff = r.Text(s.Message), r.Text(s.Diff)
	for i := range s.Steps {
		s.Steps[i].Message = r.Text(s.Steps[i].Message)
	}
	for i := range s.Exchanges {
		e := &s.Exchanges[i]
		e.Label, e.Error, e.Request = r.Text(e.Label), r.Text(e.Error), r.message(e.Request)
		if e.Response != nil {
			e.Response = new(r.message(*e.Response))
		}
	}
}

func (r Redactor) message(m model.Message) model.Message {
	m.URL, m.Signed = r.Text(m.URL), r.Text(m.Signed)
	limit := maxBody
	if strings.HasPrefix(m.Header.Get("Content-Type"), "text/html") {
		limit = maxPage
	}
	body := r.Text(string(m.Body))
	if len(body) > limit {
		body = fmt.Sprintf("%s… (%d bytes)", strings.ToValidUTF8(body[:limit], ""), len(m.Body))
	}
	m.Body = model.Body(body)
	m.Header = m.Header.Clone()
	for name, values := range m.Header {
		for i, value := range values {
			values[i] = r.header(name, value)
		}
	}
	return m
}

func (r Redactor) header(name, value string) string {
	switch http.CanonicalHeaderKey(name) {
	case "Authorization", "Proxy-Authorization":
		if scheme, _, ok := strings.Cut(value, " "); ok {
			return r.Text(scheme) + " " + redacted
		}
		return redacted
	case "Cookie":
		// Which cookies were sent is evidence; their values are sessions.
		cookies := strings.Split(value, ";")
		for i, cookie := range cookies {
			cookies[i] = hideCookie(cookie)
		}
		value = strings.Join(cookies, ";")
	case "Set-Cookie":
		parts := strings.SplitN(value, ";", 2)
		parts[0] = hideCookie(parts[0])
		value = strings.Join(parts, ";")
	}
	return r.Text(value)
}

func hideCookie(pair string) string {
	name, _, _ := strings.Cut(pair, "=")
	return name + "=" + redacted
}
