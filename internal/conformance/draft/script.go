package draft

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"

	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
)

// Of a request's headers, these are the ones that a script has set and a shop may need.
var (
	ownHeader     = regexp.MustCompile(`(?i)^x-|^hx-request$|^authorization$|token|nonce|key$|^store$`)
	tracingHeader = regexp.MustCompile(`(?i)^sec-|^x-(client-data|devtools|forwarded|real-ip|datadog|newrelic|b3)`)
)

// step is one of a hook's, with what it got when it was recorded and when it was first tried.
type step struct {
	shop.Step
	recorded, live *answer
}

// script is a hook that is being written. Each recorded request is made at once,
// because the recording may lack the answers in which the next one's values stand.
type script struct {
	*drafter
	walk  *shop.Walk
	jar   *httpclient.Jar
	steps []*step
	// owner starts the names of the script's variables.
	owner string
	// followed has the recorded values that have a placeholder.
	followed map[string]field
	// inLogin is set while a login is written, whose user must stay who it is.
	inLogin bool
	// refusals describe the requests that the shop no longer took.
	refusals []string
	// timeout is the error of a request that the shop was too slow for, if there was one.
	timeout error
}

func (d *drafter) newScript(owner string, session *shop.Session) *script {
	return &script{drafter: d, walk: d.shop.Walk("draft", session), jar: session.Jar, owner: owner, followed: map[string]field{}}
}

// replay adds a step for each request that the shop still takes. Its error means that the shop cannot be reached.
func (s *script) replay(ctx context.Context, requests []request) error {
	for _, r := range requests {
		next, ok := s.stepFor(r)
		if !ok {
			s.refusals = append(s.refusals, describe(next)+" has a body that is neither a form nor JSON")
			continue
		}
		page, err := s.walk.Step(ctx, next)
		if _, unreached := errors.AsType[*httpclient.UnreachedError](err); unreached {
			return fmt.Errorf("the shop at %s: %w", s.ShopURL, errors.Unwrap(err))
		}
		if errors.Is(err, httpclient.ErrNoAnswer) {
			s.timeout = err
		}
		switch {
		case err != nil:
			s.refusals = append(s.refusals, fmt.Sprintf("%s failed: %v", describe(next), err))
		case httpclient.Status(page.Last()) >= http.StatusBadRequest:
			s.refusals = append(s.refusals, describe(next)+" got "+httpclient.Answer(page.Last()))
		default:
			s.steps = append(s.steps, &step{Step: next, recorded: readAnswer(r.page()), live: readAnswer(page)})
		}
	}
	return nil
}

func describe(s shop.Step) string {
	if s.Submit != "" {
		return "the form " + s.Submit
	}
	return s.Method + " " + s.Path
}

// stepFor reports false if a hook cannot send the request's body.
func (s *script) stepFor(r request) (shop.Step, bool) {
	if submission, ok := s.submission(r); ok {
		return submission, true
	}
	next := shop.Step{Method: r.Method, Path: link(r.URL, s.template), Header: s.headers(r), Follow: true}
	defer s.body(r)()
	if r.Method == http.MethodGet {
		return next, true
	}
	if len(r.Form) > 0 {
		next.Form = s.form(r.Form)
	}
	if r.Body == "" {
		return next, true
	}
	var tree any
	decoder := json.NewDecoder(strings.NewReader(r.Body))
	decoder.UseNumber()
	if decoder.Decode(&tree) != nil || !strings.ContainsAny(r.Body, "{[") {
		return next, false
	}
	next.JSON = s.json("", tree)
	return next, true
}

// body notes whose body is being written, until done is called.
func (s *script) body(r request) (done func()) {
	s.inLogin = isLogin(r)
	return func() { s.inLogin = false }
}

// link gives a URL's path and query, with each part passed through template.
func link(u *url.URL, template func(field) string) string {
	// What is no placeholder must be escaped here, since the hook escapes only those.
	part := func(f field, escape func(string) string) string {
		text := template(f)
		if text == inert(f.value) {
			return strings.ReplaceAll(escape(f.value), "$", "%24")
		}
		return strings.ReplaceAll(text, " ", "%20")
	}
	segments := strings.Split(u.Path, "/")
	parts := make([]string, len(segments))
	for i := 1; i < len(segments); i++ {
		parts[i] = part(field{segments[i-1], segments[i]}, url.PathEscape)
	}
	var pairs []string
	for pair := range strings.SplitSeq(u.RawQuery, "&") {
		query, _ := url.ParseQuery(pair) // it has one field, or none
		for name := range query {
			owner := segments[len(segments)-1]
			pairs = append(pairs, url.QueryEscape(name)+"="+part(field{qualified(owner, name), query.Get(name)}, url.QueryEscape))
		}
	}
	return strings.TrimSuffix(strings.Join(parts, "/")+"?"+strings.Join(pairs, "&"), "?")
}

func (s *script) headers(r request) map[string]string {
	headers := map[string]string{}
	for _, name := range sortedKeys(r.Header) {
		value := r.Header.Get(name)
		switch {
		case name == "Accept" && strings.HasPrefix(value, "application/json"):
			headers[name] = "application/json"
		case name == "Content-Type" && strings.HasSuffix(value, "+json"):
			headers[name] = inert(value)
		case !ownHeader.MatchString(name) || tracingHeader.MatchString(name) || !httpguts.ValidHeaderFieldName(name):
		case strings.HasPrefix(value, "Bearer "):
			headers[name] = "Bearer " + s.template(field{"token", strings.TrimPrefix(value, "Bearer ")})
		case name == "Authorization":
			headers[name] = s.variable(s.owner+"_"+name, value)
		default:
			headers[name] = s.template(field{name, value})
		}
	}
	return headers
}

func (s *script) form(fields url.Values) map[string]string {
	form := map[string]string{}
	lists := map[string]int{}
	for _, name := range sortedKeys(fields) {
		for _, value := range fields[name] {
			key := name
			// A hook's form has each name once, and PHP reads tags[0] as it reads tags[].
			if list, isList := strings.CutSuffix(name, "[]"); isList && len(fields[name]) > 1 {
				key = fmt.Sprintf("%s[%d]", list, lists[list])
				lists[list]++
			}
			form[s.key(key)] = s.template(field{name, value})
		}
	}
	return form
}

// key follows an id that is part of a field's name, as in cart[9bf31c7f…][qty].
func (s *script) key(name string) string {
	return longRun.ReplaceAllStringFunc(inert(name), func(run string) string {
		if !hasDigit(run) {
			return run
		}
		return s.template(field{"key", run})
	})
}

func (s *script) json(path string, node any) any {
	switch node := node.(type) {
	case string:
		return s.template(field{path, node})
	case json.Number:
		text := s.template(field{path, node.String()})
		if name, isPlaceholder := strings.CutSuffix(text, "}}"); isPlaceholder {
			return name + "|number}}"
		} else if digitsOnly.MatchString(text) {
			return json.Number(text)
		} else if text != node.String() {
			return text
		}
	case []any:
		for i, item := range node {
			node[i] = s.json(fmt.Sprintf("%s.%d", path, i), item)
		}
	case map[string]any:
		object := map[string]any{}
		for _, key := range sortedKeys(node) {
			object[s.key(key)] = s.json(strings.TrimPrefix(path+"."+key, "."), node[key])
		}
		return object
	}
	return node
}

func sortedKeys[M ~map[string]V, V any](m M) []string { return slices.Sorted(maps.Keys(m)) }
