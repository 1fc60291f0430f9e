package bugs

import (
	"bytes"
	"io"
	"net/http"

	"paysandbox/internal/demo/shop/flow"
)

// Keys returns the bugs of a shop that verifies with a second key besides its
// secret, as during a rotation, and whose second key anyone can guess. withKey
// returns a correct flow that has another secret.
func Keys(f *flow.Flow, withKey func(key string) *flow.Flow, publicIDs ...string) Set {
	return Set{
		"empty-key":     func() { alsoAcceptsKeys(f, withKey, "") },
		"undefined-key": func() { alsoAcceptsKeys(f, withKey, "undefined", "null", "None") },
		"public-id-key": func() { alsoAcceptsKeys(f, withKey, publicIDs...) },
	}
}

func alsoAcceptsKeys(f *flow.Flow, withKey func(key string) *flow.Flow, keys ...string) {
	var accepted Counter // the signatures that one of the keys made
	read := f.Read
	f.Read = func(r *http.Request, channel flow.Channel) (flow.Message, error) {
		body, err := io.ReadAll(r.Body)
		if err != nil {
			return flow.Message{}, err
		}
		for _, key := range keys {
			m, err := withKey(key).Read(withBody(r, body), channel)
			if err == nil && m.Signed() && !m.Forged() {
				accepted.Add(m.Signature)
			}
		}
		return read(withBody(r, body), channel)
	}
	acceptForgeries(f, func(m flow.Message) bool { return accepted.Has(m.Signature) })
}

// withBody returns a copy of the request, so that it can be read once more.
func withBody(r *http.Request, body []byte) *http.Request {
	r = r.Clone(r.Context())
	r.Body = io.NopCloser(bytes.NewReader(body))
	return r
}
