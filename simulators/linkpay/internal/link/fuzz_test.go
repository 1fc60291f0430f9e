package link

import (
	"net/url"
	"strings"
	"testing"

	"paysandbox/simulators/linkpay/internal/signing"
)

func FuzzLinkQuery(f *testing.F) {
	for _, seed := range []string{
		"linkpay_token=a&customer_name=J%C3%BCri+N&hmac=00", "hmac=1&a=;&hmac", "a=%&&=b", "token=a&name=b&name=",
		"%68mac=1&hmac=2",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, query string) {
		signed, signatures := signing.SplitLink(query)
		// The signature may stand anywhere, and leaves the rest as it is.
		for _, link := range []string{signed + "&hmac=x", "hmac=x&" + signed} {
			if again, found := signing.SplitLink(link); again != signed || len(found) != 1 || found[0] != "x" {
				t.Fatalf("%q is split into %q and %q", link, again, found)
			}
		}
		if len(signatures) == 0 && signed != query {
			t.Fatalf("%q has no signature, but became %q", query, signed)
		}
		given, malformed := (&Opening{Signed: signed}).parseQuery()
		want, err := url.ParseQuery(strings.ReplaceAll(signed, ";", "%3B"))
		if (err == nil) != (malformed == nil) && strings.Count(signed, "&") < 9000 { // net/url gives up on more pairs
			t.Fatalf("%q: %v, but net/url says %v", signed, malformed, err)
		}
		if err != nil || want.Has("token") || want.Has("name") || want.Has("email") {
			return
		}
		for name, values := range want {
			if name != "" && given[name] != values[len(values)-1] {
				t.Fatalf("%q gives %q for %q, want the last of %q", signed, given[name], name, values)
			}
		}
	})
}
