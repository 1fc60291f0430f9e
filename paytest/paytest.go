// Package paytest runs the sandbox inside a Go test, on a free port.
//
//	sandbox := paytest.Start(t)
//	shop := startShop(sandbox.URL(), sandbox.Credentials())
//	shop.CheckOut("order-1")
//
//	payment := sandbox.Finish(sandbox.Find("order-1").ID, paytest.Accept)
//	callback := sandbox.AwaitCallback(payment.ID, "completed")
//
// A helper that cannot do its job fails the test, so call them from the test's
// own goroutine. All else is in the control API, under URL() + "/_sandbox".
package paytest

import (
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"
	"testing"
	"time"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/sandbox"
)

// Sandbox is a running sandbox with one account, which no other test shares.
type Sandbox struct {
	t      testing.TB
	client *client.Client
}

// Start runs a sandbox until the test ends. Requests that it refuses are logged
// to the test, with what to mend.
func Start(t testing.TB) *Sandbox {
	t.Helper()
	logger := slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn}))
	running, err := sandbox.Start(sandbox.Config{Listen: "127.0.0.1:0", Logger: logger})
	if err != nil {
		t.Fatalf("paytest: %v", err)
	}
	transport := &http.Transport{IdleConnTimeout: client.IdleTimeout}
	t.Cleanup(func() {
		transport.CloseIdleConnections()
		if err := running.Close(); err != nil {
			t.Errorf("paytest: %v", err)
		}
	})
	return &Sandbox{t, &client.Client{BaseURL: running.URL(), HTTP: &http.Client{Transport: transport}}}
}

// URL stands in for every provider's scheme and host. It has no slash at the end.
func (s *Sandbox) URL() string { return s.client.BaseURL }

// Credentials are what a shop needs to call each provider.
type Credentials struct {
	Inbank  struct{ ShopUUID, APIKey string }
	Lacent  struct{ MerchantID, Username, Password, Secret string }
	LinkPay struct{ APIUsername, APISecret string }
}

// Credentials returns the account's credentials.
func (s *Sandbox) Credentials() (credentials Credentials) {
	s.t.Helper()
	s.check(s.client.Do(s.t.Context(), http.MethodGet, "/v1/accounts/"+model.DefaultAccount, nil, nil, &credentials))
	return credentials
}

// Configure changes the account by a JSON merge patch, with the keys of an
// account in a config file:
//
//	sandbox.Configure(`{"lacent": {"notificationUrl": "` + shop.URL + `/notify"}}`)
func (s *Sandbox) Configure(patch string) {
	s.t.Helper()
	if !json.Valid([]byte(patch)) {
		s.check(errors.New("Configure needs JSON, not " + patch))
	}
	_, err := s.client.PatchAccount(s.t.Context(), model.DefaultAccount, json.RawMessage(patch))
	s.check(err)
}

// Advance moves the sandbox's clock, and returns once every expiry, charge and
// retry that fell due has happened.
func (s *Sandbox) Advance(by time.Duration) {
	s.t.Helper()
	_, err := s.client.Advance(s.t.Context(), model.DefaultAccount, model.Duration(by))
	s.check(err)
}

func (s *Sandbox) check(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatalf("paytest: %v", err)
	}
}
