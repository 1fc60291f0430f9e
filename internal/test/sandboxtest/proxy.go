package sandboxtest

import (
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"testing"

	"paysandbox/internal/api/client"
)

// BehindPrefix serves a site under a path, as a reverse proxy does, and returns
// its address there. A request outside that path fails the test.
func BehindPrefix(t testing.TB, site string) string {
	t.Helper()
	const prefix = "/team/pay"
	target, err := url.Parse(site)
	if err != nil {
		t.Fatal(err)
	}
	transport := &http.Transport{MaxIdleConnsPerHost: 128, IdleConnTimeout: client.IdleTimeout}
	t.Cleanup(transport.CloseIdleConnections)
	routes := http.NewServeMux()
	routes.HandleFunc("/", func(_ http.ResponseWriter, r *http.Request) { t.Errorf("%s has lost the prefix", r.URL) })
	routes.Handle(prefix+"/", http.StripPrefix(prefix, &httputil.ReverseProxy{
		Transport: transport,
		ErrorLog:  log.New(io.Discard, "", 0), // of streams that the browser has left
		Rewrite: func(r *httputil.ProxyRequest) {
			r.SetURL(target)
			r.SetXForwarded()
			r.Out.Header.Set("X-Forwarded-Prefix", prefix)
		},
	}))
	proxy := httptest.NewServer(routes)
	t.Cleanup(proxy.Close)
	return proxy.URL + prefix
}
