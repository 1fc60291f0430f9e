package linkpay

import (
	"encoding/csv"
	"net/url"
	"strings"
	"testing"
)

func FuzzLinkQuery(f *testing.F) {
	for _, seed := range []string{"linkpay_token=a&customer_name=J%C3%BCri+N&hmac=00", "hmac=1&a=;&hmac", "a=%&&=b", "token=a&name=b&name=", "%68mac=1&hmac=2"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, query string) {
		signed, signatures := splitLink(query)
		// The signature may stand anywhere, and leaves the rest as it is.
		for _, link := range []string{signed + "&hmac=x", "hmac=x&" + signed} {
			if again, found := splitLink(link); again != signed || len(found) != 1 || found[0] != "x" {
				t.Fatalf("%q is split into %q and %q", link, again, found)
			}
		}
		if len(signatures) == 0 && signed != query {
			t.Fatalf("%q has no signature, but became %q", query, signed)
		}
		given, malformed := (&opening{signed: signed}).parseQuery()
		want, err := url.ParseQuery(strings.ReplaceAll(signed, ";", "%3B"))
		if (err == nil) != (malformed == nil) && strings.Count(signed, "&") < 9000 { // beyond which net/url gives up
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

func FuzzCellsStayText(f *testing.F) {
	for _, seed := range []string{"=1", "a;=1;", "a,\" +1", "\n-1", "Ltd, -5%"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, value string) {
		if strings.ReplaceAll(asText(value), "'", "") != strings.ReplaceAll(value, "'", "") {
			t.Fatalf("%q became %q", value, asText(value))
		}
		var row strings.Builder
		if err := csv.NewWriter(&row).WriteAll([][]string{{"first", asText(value)}}); err != nil {
			t.Fatal(err)
		}
		// The worst reader splits at every separator, and heeds no quotes.
		for _, cell := range strings.FieldsFunc(row.String(), func(r rune) bool { return strings.ContainsRune(",;\t\r\n", r) }) {
			if strings.IndexAny(strings.TrimLeft(cell, ` "`), "=+-@") == 0 {
				t.Fatalf("%q hides a formula in %q", value, row.String())
			}
		}
	})
}
