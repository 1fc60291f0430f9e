// Package traffic makes payments in bulk with the default account's
// credentials, for the benchmarks and for the tests of the store.
package traffic

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
)

// Shop calls one sandbox. Goroutines may share it.
type Shop struct {
	Control   *client.Client
	Now       func() time.Time // for signatures
	callbacks string
}

// NewShop returns a shop that is called back at a URL. Its account needs
// Register once, too.
func NewShop(sandbox, callbacks string) *Shop {
	return &Shop{Now: time.Now, callbacks: callbacks, Control: &client.Client{BaseURL: sandbox, HTTP: &http.Client{
		Transport:     &http.Transport{MaxIdleConnsPerHost: 64, IdleConnTimeout: time.Second},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}}
}

// Register sets the account's notification URLs.
func (s *Shop) Register(ctx context.Context) error {
	_, err := s.Control.PatchAccount(ctx, model.DefaultAccount, map[string]any{
		"lacent":  map[string]string{"notificationUrl": s.callbacks},
		"linkpay": map[string]string{"notificationUrl": s.callbacks, "subscriptionUrl": s.callbacks},
	})
	return err
}

// Flow is one provider's payment. Pay is Create and then the decision, which
// queues one callback.
type Flow struct {
	Provider    string
	Create, Pay func(ctx context.Context, reference string) (id string, err error)
}

// Flows has a Flow for each provider.
func (s *Shop) Flows() []Flow {
	return []Flow{
		{"inbank", s.CreateInbank, s.thenComplete(s.CreateInbank)},
		{"lacent", s.CreateLacent, s.thenComplete(s.CreateLacent)},
		{"linkpay", s.CreateLinkPay, s.thenComplete(s.CreateLinkPay)},
	}
}

func (s *Shop) thenComplete(create func(context.Context, string) (string, error)) func(context.Context, string) (string, error) {
	return func(ctx context.Context, reference string) (string, error) {
		id, err := create(ctx, reference)
		if err != nil {
			return "", err
		}
		_, err = s.send(ctx, http.MethodPost, "/_sandbox/v1/payments/"+id+"/actions/complete", "")
		return id, err
	}
}

// Refused is the error of an answer with a status of 400 or more.
type Refused struct {
	Status int
	Reason string
}

func (r Refused) Error() string { return fmt.Sprintf("status %d: %s", r.Status, r.Reason) }

// send takes headers as pairs of name and value.
func (s *Shop) send(ctx context.Context, method, path, body string, headers ...string) ([]byte, error) {
	req, err := http.NewRequestWithContext(ctx, method, s.Control.BaseURL+path, strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	req.Header.Set("Content-Type", "application/json")
	for i := 0; i < len(headers); i += 2 {
		req.Header.Set(headers[i], headers[i+1])
	}
	resp, err := s.Control.HTTP.Do(req)
	if err != nil {
		return nil, err
	}
	defer resp.Body.Close()
	answer, err := io.ReadAll(resp.Body)
	if err == nil && resp.StatusCode >= http.StatusBadRequest {
		err = Refused{resp.StatusCode, fmt.Sprintf("%s %.500s", resp.Header.Get("X-Sandbox-Hint"), answer)}
	}
	return answer, err
}
