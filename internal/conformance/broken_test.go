package conformance_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/test/need"
)

func answer(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

func hang(_ http.ResponseWriter, r *http.Request) {
	_, _ = io.Copy(io.Discard, r.Body) // or the server does not notice the client leave
	<-r.Context().Done()
}

func hangUp(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

func TestBrokenHooksNeverPass(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	cases := map[string]struct {
		route   string
		handler http.HandlerFunc
		want    string
	}{
		"no hooks":           {"GET /capabilities", answer(404, "no such page"), "404 Not Found"},
		"a page":             {"GET /capabilities", answer(200, "<h1>Shop</h1>"), "expected 200 with JSON"},
		"hangs at once":      {"GET /capabilities", hang, "no answer within"},
		"hangs up":           {"GET /capabilities", hangUp, "is the shop running"},
		"unknown provider":   {"GET /capabilities", answer(200, `{"providers": ["Inbank"]}`), `declares the providers ["Inbank"]`},
		"hangs on an order":  {"POST /orders", hang, "no answer within"},
		"order without id":   {"POST /orders", answer(200, `{}`), `expected JSON with an "id"`},
		"order crashes":      {"POST /orders", answer(500, "stack trace"), "has made no call to the sandbox"},
		"another provider":   {"POST /orders", answer(201, `{"id": 1, "redirectUrl": "/pay"}`), "point the shop's Inbank host at"},
		"another sandbox":    {"POST /orders", answer(201, `{"id": 1, "redirectUrl": "/checkout/inbank/x"}`), "--sandbox"},
		"unknown status":     {"GET /orders/{id}", answer(200, `{"status": "done"}`), "pending, paid or failed"},
		"fulfilments a word": {"GET /orders/{id}", answer(200, `{"status": "pending", "fulfilments": "none"}`), `"fulfilments" to be a whole number`},
	}
	var runs []func(*testing.T)
	for name, c := range cases {
		runs = append(runs, func(t *testing.T) {
			t.Run(name, func(t *testing.T) {
				sandbox := startSandbox(t)
				working := newPlainShop(sandbox.BaseURL, "hire_purchase")
				mux := http.NewServeMux()
				mux.Handle("/", working)
				mux.Handle(c.route, c.handler)
				merchant := httptest.NewServer(mux)
				defer merchant.Close()
				opts := conformance.Options{Sandbox: sandbox, Merchant: shop.Standard(merchant.URL), Timeout: brief}
				if strings.HasPrefix(name, "hangs") {
					opts.RequestTimeout = time.Second
				}
				opts.Scenarios = choose(t, catalog.Selection{Providers: []string{"inbank"}, Scenarios: []string{"paid", "never-returns", "declined", "forged-failure"}})
				run := judge(t, opts)
				if run.ExitCode() != result.ExitNoVerdict || run.Count(result.Inconclusive) != len(run.Scenarios) || !strings.Contains(account(run), c.want) {
					t.Errorf("want no verdict, and %q; got %s", c.want, account(run))
				}
			})
		})
	}
	overlapped(t, runs...)
}
