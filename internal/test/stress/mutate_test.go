package stress

import (
	"encoding/json"
	"maps"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"
)

// oddValues go into a JSON body as JSON if they are that, and as text otherwise.
// The empty one removes what it replaces.
func oddValues() []string {
	return append(strings.Fields(`null true 0 -1 1 0.001 -0.0 1e2 1e-400 1e400 999999999.99 99999999999 2147483648
		9223372036854775807 -9223372036854775808 18446744073709551616 "" "0" "1e9" [] [null] [[]] [{}] [1,"a"] {} {"":null} {"a":{"b":1}}
		"\u0000" "\ud800" a/b .. % %zz %s%d%! a;b &= " ' {{.}} <b> 😀 İ 0s -1s 1ns 36500d 106751d
		0000-01-01T00:00:00Z 9999-12-31T23:59:59-23:59 0001-01-01 9999-12-31 http:// http://[::1 ~shop~/%zz ~shop~/?%zz;#%
		~session~ ~accepted~ ~attempt~ ~subscription~ ~contract~ demo`),
		"", " ", "\n", "\xff", strings.Repeat("9", 70), strings.Repeat("a", 24), strings.Repeat("ä", 17_000))
}

// mutation puts a value into one place of a request.
type mutation func(value string) request

// mutations has one for each segment of the path, each parameter, each node of
// the JSON body, the query and the body as a whole, and some headers.
func mutations(r request) (all []mutation) {
	with := func(change func(*request, string)) {
		all = append(all, func(value string) request {
			changed := r
			change(&changed, value)
			return changed
		})
	}
	path, query, _ := strings.Cut(r.path, "?")
	query, isSigned := strings.CutSuffix(query, signHere)
	withQuery := func(query string) string {
		if isSigned {
			query += signHere
		}
		return path + "?" + query
	}
	segments := strings.Split(path, "/")
	for i := max(1, len(segments)-3); i < len(segments); i++ {
		with(func(r *request, value string) {
			r.path = strings.Join(replaced(segments, i, url.PathEscape(value)), "/") + strings.TrimPrefix(r.path, path)
		})
	}
	for _, change := range pairMutations(query) {
		with(func(r *request, value string) { r.path = withQuery(change(value)) })
	}
	with(func(r *request, value string) { r.path = withQuery(query + strings.Map(inQuery, value)) })

	changes := pairMutations(r.body)
	if !r.isForm() {
		changes = jsonMutations(r.body)
	}
	for _, change := range changes {
		with(func(r *request, value string) { r.body = change(value) })
	}
	with(func(r *request, value string) { r.body = value })
	with(func(r *request, value string) {
		names := strings.Fields("Authorization X-Authorization Content-Type Content-Encoding Accept-Language Referer X-Forwarded-Host X-Forwarded-Proto")
		r.header, r.value = names[len(value)%len(names)], value
		if !httpguts.ValidHeaderFieldValue(value) {
			r.value = url.QueryEscape(value)
		}
	})
	return all
}

// inQuery drops what no client could put into a request line.
func inQuery(r rune) rune {
	if r <= ' ' || r == 0x7f || r == '#' {
		return -1
	}
	return r
}

func replaced[T any](items []T, i int, item T) []T {
	return slices.Replace(slices.Clone(items), i, i+1, item)
}

func pairMutations(encoded string) (all []func(string) string) {
	pairs := strings.FieldsFunc(encoded, func(r rune) bool { return r == '&' })
	for i, pair := range pairs {
		name, _, _ := strings.Cut(pair, "=")
		all = append(all, func(value string) string {
			return strings.Join(replaced(pairs, i, name+"="+url.QueryEscape(value)), "&")
		})
	}
	return all
}

func jsonMutations(body string) (all []func(string) string) {
	var root any
	if json.Unmarshal([]byte(body), &root) != nil {
		return nil
	}
	// rebuild gives the whole document with another value in a node's place.
	var visit func(node any, rebuild func(any) any)
	descend := func(child any, rebuild func(any) any) {
		all = append(all, func(value string) string {
			var node any = value
			if json.Valid([]byte(value)) {
				node = json.RawMessage(value)
			}
			data, _ := json.Marshal(rebuild(node)) // every part is JSON or text
			return string(data)
		})
		visit(child, rebuild)
	}
	visit = func(node any, rebuild func(any) any) {
		switch node := node.(type) {
		case []any:
			for i, item := range node[:min(len(node), 2)] {
				descend(item, func(other any) any { return rebuild(replaced(node, i, other)) })
			}
		case map[string]any:
			for _, key := range slices.Sorted(maps.Keys(node)) {
				descend(node[key], func(other any) any {
					changed := maps.Clone(node)
					changed[key] = other
					if other == "" {
						delete(changed, key)
					}
					return rebuild(changed)
				})
			}
		}
	}
	visit(root, func(document any) any { return document })
	return all
}
