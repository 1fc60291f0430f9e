package shop_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
)

// fakeProvider gives the answers that a test has set, and keeps the requests.
// It shows what the shop sends and believes, whatever the sandbox would accept.
type fakeProvider struct {
	url string

	mu       sync.Mutex
	handlers map[string]http.HandlerFunc // by path
	bodies   map[string][]string         // by path
}

func startFakeProvider(t *testing.T) *fakeProvider {
	p := &fakeProvider{handlers: map[string]http.HandlerFunc{}, bodies: map[string][]string{}}
	server := httptest.NewServer(p)
	t.Cleanup(server.Close)
	p.url = server.URL
	return p
}

func (p *fakeProvider) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	p.mu.Lock()
	p.bodies[r.URL.Path] = append(p.bodies[r.URL.Path], string(body))
	handler := p.handlers[r.URL.Path]
	p.mu.Unlock()
	if handler == nil {
		handler = http.NotFound
	}
	handler(w, r)
}

func (p *fakeProvider) handle(path string, handler http.HandlerFunc) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.handlers[path] = handler
}

func (p *fakeProvider) answer(path, body string) {
	p.handle(path, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, body) })
}

// received returns the bodies of the requests to a path, oldest first.
func (p *fakeProvider) received(path string) []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.bodies[path]
}
