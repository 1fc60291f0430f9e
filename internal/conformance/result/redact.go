package result

import (
	"cmp"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
)

const (
	redacted = "[redacted]"
	// Pages are long, and their start is enough to recognise them.
	maxBody = 8 << 10
	maxPage = 1 << 10
)

var urlPassword = regexp.MustCompile(`(://[^\s/:@"']*:)[^\s/"]+@`)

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

// Text redacts one string: the secrets, and the password of any URL.
func (r Redactor) Text(text string) string {
	text = r.replacer.Replace(text)
	if strings.Contains(text, "@") {
		text = urlPassword.ReplaceAllString(text, "${1}"+redacted+"@")
	}
	return text
}

// Scenario redacts all that a shop or a provider contributed to s, and cuts
// long bodies short.
func (r Redactor) Scenario(s *Scenario) {
	s.Message = r.Text(s.Message)
	s.Remark = r.Text(s.Remark)
	s.Diff = r.Text(s.Diff)
	r.evidence(s)
	for i := range s.Steps {
		s.Steps[i].Message = r.Text(s.Steps[i].Message)
	}
	for i := range s.Exchanges {
		e := &s.Exchanges[i]
		e.Label, e.Error = r.Text(e.Label), r.Text(e.Error)
		e.Request = r.message(e.Request)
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
	header := http.Header{}
	for name, values := range m.Header {
		shown := name
		// net/http capitalises header names, which would hide a lower-case secret in one.
		if lower := strings.ToLower(name); r.Text(lower) != lower {
			shown = r.Text(lower)
		}
		for _, value := range values {
			header[shown] = append(header[shown], r.header(name, value))
		}
	}
	m.Header = header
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
		// The cookies' names are evidence, but their values could be used to log in.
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
