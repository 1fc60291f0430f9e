package bugs

import (
	"bytes"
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
		f.Read = func(r *http.Request, channel flow.Channel) (flow.Notice, error) {
			body, err := io.ReadAll(r.Body)
			if err != nil {
				return flow.Notice{}, err
			}
			n, err := read(keeping(verified, r, body), channel)
			if other, otherErr := read(keeping(believed, r, body), channel); otherErr == nil && other.Claim != n.Claim {
				n.Claim, n.Conclusive = other.Claim, true
			}
			return n, err
		}
	}
}

// keeping gives the request with one copy of each field.
func keeping(pick func([]string) string, r *http.Request, body []byte) *http.Request {
	single := func(encoded string) string {
		form, _ := url.ParseQuery(encoded) // the pairs that do parse will do
		for name, copies := range form {
			form.Set(name, pick(copies))
		}
		return form.Encode()
	}
	r = r.Clone(r.Context())
	r.URL.RawQuery = single(r.URL.RawQuery)
	if strings.Contains(r.Header.Get("Content-Type"), "urlencoded") {
		body = []byte(single(string(body)))
	}
	r.Body = io.NopCloser(bytes.NewReader(body))
	return r
}
