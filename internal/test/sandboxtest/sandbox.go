// Package sandboxtest runs a real sandbox for the project's own tests, and
// holds every response to the OpenAPI files.
package sandboxtest

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/sandbox"
)

// Patience is how long a test waits for something that should happen.
const Patience = 60 * time.Second

// Sandbox is a running sandbox whose helpers fail the test on any error.
type Sandbox struct {
	URL    string
	Client *client.Client
	// HTTP follows no redirect, and validates what the sandbox answers.
	HTTP *http.Client
	t    testing.TB
}

// Start runs a sandbox on a free port until the test ends.
func Start(t testing.TB) *Sandbox { return StartWith(t, sandbox.Config{}) }

// StartWith is Start with a configuration.
func StartWith(t testing.TB, config sandbox.Config) *Sandbox {
	t.Helper()
	config.Listen = "127.0.0.1:0"
	running, err := sandbox.Start(config)
	if err != nil {
		t.Fatal(err)
	}
	transport := &http.Transport{MaxIdleConnsPerHost: 32, IdleConnTimeout: client.IdleTimeout}
	t.Cleanup(func() {
		transport.CloseIdleConnections()
		if err := running.Close(); err != nil {
			t.Error(err)
		}
	})
	httpClient := &http.Client{
		Transport:     newValidator(t, running.URL(), transport),
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	control := &client.Client{BaseURL: running.URL(), Token: running.Token(), HTTP: httpClient}
	return &Sandbox{URL: running.URL(), Client: control, HTTP: httpClient, t: t}
}

// For returns the same sandbox, with helpers that fail a subtest.
func (s *Sandbox) For(t testing.TB) *Sandbox {
	copied := *s
	copied.t = t
	return &copied
}

// Response is an answer that has been read.
type Response struct {
	Status int
	Header http.Header
	Body   []byte
	t      testing.TB
}

// Hint is the X-Sandbox-Hint header.
func (r Response) Hint() string { return r.Header.Get("X-Sandbox-Hint") }

// Get reads a value of the JSON body by a path such as "assets.0.uuid".
func (r Response) Get(path string) gjson.Result { return gjson.GetBytes(r.Body, path) }

// Want fails the test unless the response has this status.
func (r Response) Want(status int) Response {
	r.t.Helper()
	if r.Status != status {
		r.t.Fatalf("status %d, want %d; body %s; hint %q", r.Status, status, r.Body, r.Hint())
	}
	return r
}

// Do calls a path of the sandbox. A body that is not a string or bytes is sent
// as JSON. The headers are name and value pairs.
func (s *Sandbox) Do(method, path string, body any, headers ...string) Response {
	s.t.Helper()
	resp, err := s.Try(method, path, body, headers...)
	s.check(err)
	return resp
}

// Try is Do for a call that may fail, or that another goroutine makes.
func (s *Sandbox) Try(method, path string, body any, headers ...string) (Response, error) {
	var data []byte
	switch body := body.(type) {
	case nil:
	case string:
		data = []byte(body)
	case []byte:
		data = body
	default:
		var err error
		data, err = json.Marshal(body)
		if err != nil {
			return Response{}, err
		}
	}
	req, err := http.NewRequestWithContext(s.t.Context(), method, s.URL+strings.TrimPrefix(path, s.URL), bytes.NewReader(data))
	if err != nil {
		return Response{}, err
	}
	req.Header.Set("Content-Type", "application/json")
	for i := 0; i < len(headers); i += 2 {
		req.Header.Set(headers[i], headers[i+1])
	}
	resp, err := s.HTTP.Do(req)
	if err != nil {
		return Response{}, err
	}
	defer resp.Body.Close()
	data, err = io.ReadAll(resp.Body)
	return Response{resp.StatusCode, resp.Header, data, s.t}, err
}

func (s *Sandbox) check(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

// Payment reads a payment.
func (s *Sandbox) Payment(id string) model.PaymentDetail {
	s.t.Helper()
	detail, err := s.Client.Payment(s.t.Context(), id)
	s.check(err)
	return detail
}

// Act runs actions on a payment, in order.
func (s *Sandbox) Act(id string, actions ...string) (detail model.PaymentDetail) {
	s.t.Helper()
	for _, action := range actions {
		var err error
		detail, err = s.Client.Act(s.t.Context(), id, action, nil)
		s.check(err)
	}
	return detail
}

// Await waits until done is true of a payment.
func (s *Sandbox) Await(id string, done func(model.PaymentDetail) bool) model.PaymentDetail {
	s.t.Helper()
	ctx, cancel := context.WithTimeout(s.t.Context(), Patience)
	defer cancel()
	detail, err := s.Client.Await(ctx, id, done)
	if err != nil {
		s.t.Fatalf("waiting for payment %s: %v; it is %s, with callbacks %+v", id, err, detail.State, detail.Callbacks)
	}
	return detail
}

// Settle waits until none of a payment's callbacks is on its way.
func (s *Sandbox) Settle(id string) model.PaymentDetail {
	s.t.Helper()
	return s.Await(id, model.PaymentDetail.Settled)
}

// Rule sets a hold, a preset or a fault, and returns what removes it.
func (s *Sandbox) Rule(rule model.Rule) (remove func()) {
	s.t.Helper()
	added, err := s.Client.AddRule(s.t.Context(), rule)
	s.check(err)
	return func() {
		s.t.Helper()
		s.check(s.Client.RemoveRule(s.t.Context(), added))
	}
}

// Patch changes the default account, by a merge patch in JSON.
func (s *Sandbox) Patch(patch string) {
	s.t.Helper()
	_, err := s.Client.PatchAccount(s.t.Context(), model.DefaultAccount, json.RawMessage(patch))
	s.check(err)
}

// Advance moves the default account's clock by a duration such as "30d".
func (s *Sandbox) Advance(by string) {
	s.t.Helper()
	s.Do(http.MethodPost, "/_sandbox/v1/clock/advance", map[string]string{"by": by}).Want(http.StatusOK)
}
