package services

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"

	"paysandbox/internal/conformance/outbound"
	"paysandbox/internal/lib/httpserver"
)

const maxRequest = 32 << 20

func (s *Service) serveHTTP(listener net.Listener) error {
	var answer http.Handler = http.HandlerFunc(standIn)
	if s.Upstream != "" {
		upstream, err := url.Parse(s.Upstream)
		if err != nil {
			return err
		}
		answer = s.proxyTo(upstream)
	}
	handler := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { s.handle(w, r, answer) })
	server := httpserver.Serve(listener, handler, httpserver.Options{Context: s.closing})
	s.onClose(func() { server.Close() })
	return nil
}

func standIn(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(http.StatusOK)
	_, _ = io.WriteString(w, "{}") // a caller that has gone needs no answer
}

func (s *Service) proxyTo(upstream *url.URL) http.Handler {
	return &httputil.ReverseProxy{
		Rewrite: func(r *httputil.ProxyRequest) { r.SetURL(upstream) },
		// With a connection for each request, net/http never sends one twice by itself.
		Transport: &http.Transport{
			DialContext: s.guard.Dial, DisableKeepAlives: true, DisableCompression: true,
			TLSClientConfig: &tls.Config{RootCAs: s.guard.Roots},
		},
		ErrorHandler: func(w http.ResponseWriter, r *http.Request, err error) {
			if r.Context().Err() == nil {
				s.setTrouble(fmt.Errorf("its upstream %s cannot be reached: %w", upstream.Redacted(), err))
			}
			w.WriteHeader(http.StatusBadGateway)
		},
	}
}

func (s *Service) handle(w http.ResponseWriter, r *http.Request, answer http.Handler) {
	s.used.Store(true)
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxRequest))
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	r.Body = io.NopCloser(bytes.NewReader(body))
	call := s.describe(r, body)

	fate, answered := s.board.Announce(r.Context(), call)
	defer answered()
	switch fate {
	case outbound.Pass:
		answer.ServeHTTP(&statusHook{w, func(status int) { s.count(call, status) }}, r)
		return
	case outbound.CutAfter:
		lost := httptest.NewRecorder()
		answer.ServeHTTP(lost, r)
		s.count(call, lost.Code)
	}
	panic(http.ErrAbortHandler) // makes net/http drop the connection
}

// count leaves out a request that the upstream has refused, since the shop is right to send that again.
func (s *Service) count(call outbound.Call, status int) {
	if status < http.StatusBadRequest {
		s.board.Delivered(call)
	}
}

// statusHook tells of an answer's status before the shop can know it.
type statusHook struct {
	http.ResponseWriter
	tell func(status int)
}

func (h *statusHook) WriteHeader(status int) {
	if status >= http.StatusOK {
		h.tell(status)
	}
	h.ResponseWriter.WriteHeader(status)
}

// describe keeps the query out of the text, because it may hold the service's key.
func (s *Service) describe(r *http.Request, body []byte) outbound.Call {
	text := r.Method + " " + r.URL.Path
	key := cmp.Or(r.Header.Get("Idempotency-Key"), r.Header.Get("X-Idempotency-Key"))
	call := outbound.Call{
		Service: s.Name, Kind: outbound.Request, Text: text, Shape: text,
		Content: r.URL.RawQuery + "\n" + string(body) + "\n" + key, RepeatKey: key,
	}
	switch {
	case slices.Contains([]string{http.MethodGet, http.MethodHead, http.MethodOptions}, r.Method):
		call.Kind = outbound.Lookup
	case key == "" && (r.Method == http.MethodPut || r.Method == http.MethodDelete):
		call.RepeatKey = fmt.Sprintf("%x", sha256.Sum256([]byte(text+call.Content)))
	}
	return call
}
