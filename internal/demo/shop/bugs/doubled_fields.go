package bugs

import (
	"io"
	"net/http"
	"net/url"
	"strings"

	"paysandbox/internal/demo/shop/flow"
)

func firstCopy(copies []string) string { return copies[0] }
func lastCopy(copies []string) string  { return copies[len(copies)-1] }

// parsesTwice verifies one copy of each field, and acts on another.
func parsesTwice(verified, believed func(copies []string) string) func(*flow.Flow) {
	return func(f *flow.Flow) {
		read := f.Read
		f.Read = func(r *http.Request, channel flow.Channel) (flow.Message, error) {
			body, err := io.ReadAll(r.Body)
			if err != nil {
				return flow.Message{}, err
			}
			m, err := read(withSingleFields(verified, r, body), channel)
			other, otherErr := read(withSingleFields(believed, r, body), channel)
			if otherErr == nil && other.Claim != m.Claim {
				m.Claim, m.Conclusive = other.Claim, true
			}
			return m, err
		}
	}
}

// withSingleFields returns the request with only the picked copy of each field.
func withSingleFields(pick func([]string) string, r *http.Request, body []byte) *http.Request {
	single := func(encoded string) string {
		form, _ := url.ParseQuery(encoded) // the pairs that do parse will do
		for name, copies := range form {
			form.Set(name, pick(copies))
		}
		return form.Encode()
	}
	if strings.Contains(r.Header.Get("Content-Type"), "urlencoded") {
		body = []byte(single(string(body)))
	}
	r = withBody(r, body)
	r.URL.RawQuery = single(r.URL.RawQuery)
	return r
}
