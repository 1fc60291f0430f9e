package signature

import (
	"net/url"
	"strings"

	"paysandbox/internal/api/model"
)

// Target is a URL in pieces that keep their bytes.
type Target struct {
	Origin   string // scheme and host, if the URL has them
	Path     string
	Query    string
	fragment string
}

// TargetOf cuts a message's URL up. If there is no URL, the body is taken for its query.
func TargetOf(m model.Message) (t Target) {
	if m.URL == "" {
		return Target{Query: strings.TrimSpace(string(m.Body))}
	}
	rest := m.URL
	if i := strings.IndexByte(rest, '#'); i >= 0 {
		rest, t.fragment = rest[:i], rest[i:]
	}
	t.Path, t.Query, _ = strings.Cut(rest, "?")
	if scheme, rest, absolute := strings.Cut(t.Path, "://"); absolute && !strings.Contains(scheme, "/") {
		host, _, _ := strings.Cut(rest, "/")
		t.Origin, t.Path = scheme+"://"+host, rest[len(host):]
	}
	return t
}

// WithQuery returns the message with another query where TargetOf found one.
func WithQuery(m model.Message, query string) model.Message {
	if t := TargetOf(m); m.URL == "" {
		m.Body = model.Body(query)
	} else {
		m.URL = t.Origin + t.Path + "?" + query + t.fragment
	}
	return m
}

// QueryOf reads the query that TargetOf finds.
func QueryOf(m model.Message) Pairs { return ParsePairs(TargetOf(m).Query) }

// FormOf reads a message's body as a form.
func FormOf(m model.Message) Pairs {
	if body := strings.TrimSpace(string(m.Body)); !strings.HasPrefix(body, "{") {
		return ParsePairs(body)
	}
	return nil
}

// Origins lists what a sender may have had in front of a path: the base URLs
// that are known, and its host under either scheme.
func Origins(host string, known ...string) (origins []string) {
	for _, base := range known {
		if u, err := url.Parse(base); err == nil && u.Host != "" {
			origins = append(origins, base)
		}
	}
	if host != "" && len(host) < 300 {
		origins = append(origins, "http://"+host, "https://"+host)
	}
	return origins
}
