package shop

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"paysandbox/internal/conformance/httpclient"
)

func TestAHookThatMeetsAGatewayError(t *testing.T) {
	for name, c := range map[string]struct {
		hook, kind     string
		statuses       []int // of the hook's requests; the last one repeats
		root           int   // the status of the shop's other pages
		providerFailed bool
		requests       int
		want           error
	}{
		"a start, once":               {statuses: []int{502, 200}, requests: 2},
		"a read, thrice":              {hook: readOrder, statuses: []int{502, 503, 504, 200}, requests: 4},
		"a throttled refund":          {hook: ActionRefund, statuses: []int{429, 200}, requests: 2},
		"a start, for good":           {statuses: []int{502}, root: 404, requests: hookAttempts, want: ErrUnavailable},
		"the whole shop":              {statuses: []int{502}, root: 502, requests: hookAttempts, want: ErrDown},
		"a start that is then a copy": {statuses: []int{504, 409}, requests: 2, want: ErrInDoubt},
		"a refund":                    {hook: ActionRefund, statuses: []int{504, 200}, requests: 1, want: ErrInDoubt},
		"a charge at the till":        {kind: ActionBarcode, statuses: []int{504, 200}, requests: 1, want: ErrInDoubt},
		"the provider's failure":      {statuses: []int{502, 200}, providerFailed: true, requests: 1},
		"the shop's own error":        {statuses: []int{500, 200}, requests: 1},
	} {
		var requests atomic.Int32
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/" {
				w.WriteHeader(c.root)
				return
			}
			w.WriteHeader(c.statuses[min(int(requests.Add(1)), len(c.statuses))-1])
			_, _ = io.WriteString(w, `{"id": "1", "status": "paid"}`)
		}))
		defer server.Close()
		client := httpclient.NewClient(httpclient.Guard{Hosts: []string{"localhost"}}, time.Minute, false).Paced()
		shop := New(Standard(server.URL), client)
		shop.retryPause = 0
		session := &Session{
			Values:         Values{"id": "1", "amount": 100},
			ProviderFailed: func(context.Context, time.Time) bool { return c.providerFailed },
		}
		var err error
		switch c.hook {
		case "":
			_, err = shop.Start(t.Context(), session, Purchase{Kind: c.kind})
		case readOrder:
			_, err = shop.Read(t.Context(), session)
		default:
			_, err = shop.Act(t.Context(), session, c.hook, nil)
		}
		if !errors.Is(err, c.want) || int(requests.Load()) != c.requests {
			t.Errorf("%s: got %v after %d requests, want %v after %d", name, err, requests.Load(), c.want, c.requests)
		}
	}
}
