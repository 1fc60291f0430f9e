package dashboard_test

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"testing"
)

// BenchmarkPages draws pages over HTTP from a sandbox that holds 20,000 payments.
func BenchmarkPages(b *testing.B) {
	r := newRig(b)
	// Not the rig's client, which validates every answer.
	fetch := func(b *testing.B, method, path string, body []byte) {
		req, _ := http.NewRequestWithContext(b.Context(), method, r.URL+path, bytes.NewReader(body))
		req.Header = http.Header{"Authorization": {bearer}, "Content-Type": {"application/json"}}
		resp, err := http.DefaultClient.Do(req)
		if err != nil {
			b.Fatal(err)
		}
		defer resp.Body.Close()
		if _, err := io.Copy(io.Discard, resp.Body); err != nil || resp.StatusCode > http.StatusCreated {
			b.Fatal(resp.Status, err)
		}
	}
	for i := range 19_999 {
		fetch(b, http.MethodPost, sessions, r.order(fmt.Sprintf("order-%05d", i), 1500))
	}
	id := r.create("last", 1500)
	r.Act(id, "complete", "approve")
	r.Settle(id)
	for _, page := range []struct{ name, path string }{
		{"list", "/"}, {"search-for-the-oldest", "/?q=order-00000"}, {"state-that-none-has", "/?state=expired"}, {"payment", base + "payments/" + id},
	} {
		b.Run(page.name, func(b *testing.B) {
			for b.Loop() {
				fetch(b, http.MethodGet, page.path, nil)
			}
		})
	}
}
