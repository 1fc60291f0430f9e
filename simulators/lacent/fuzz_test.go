package lacent

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"testing"
)

func FuzzSignatureHeader(f *testing.F) {
	for _, seed := range []string{
		"hmac merchant-1:aGk=:nonce-1:1558432800", "", "hmac :::", "HMAC a:b:c:1", "hmac a:b:1:c", "hmac a:b:c:1:2", "hmac a:b:c:99999999999999999999",
	} {
		f.Add(seed)
	}
	form := regexp.MustCompile(`^hmac ([^:]*):([^:]*):([A-Za-z0-9-]+):([0-9]{1,18})$`)
	f.Fuzz(func(t *testing.T, header string) {
		s, problem := readSignature(&http.Request{Header: http.Header{signatureHeader: {header}}})
		want := form.FindStringSubmatch(header)
		if (problem == "") != (want != nil) {
			t.Fatalf("%q: %q", header, problem)
		}
		got := []string{s.merchantID, s.hash, s.nonce, fmt.Sprintf("%0*d", len(s.timestamp), s.seconds())}
		if want != nil && !slices.Equal(got, want[1:]) {
			t.Fatalf("%q was read as %+v", header, s)
		}
	})
}
