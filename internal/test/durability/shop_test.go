package durability

import (
	"cmp"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/sandboxtest"
	"paysandbox/internal/test/traffic"
)

// news is what one callback announces.
type news struct{ payment, state string }

// shop remembers every callback that has reached it, answered or not.
type shop struct {
	URL   string
	heard sync.Map // news → true
	// While stalling is set, a callback sends to stalled, and then waits for answer.
	stalling        atomic.Bool
	stalled, answer chan struct{}
}

func newShop(t *testing.T) *shop {
	s := &shop{stalled: make(chan struct{}, 16), answer: make(chan struct{})}
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, err := io.ReadAll(r.Body)
		if err != nil {
			return // the sender has been killed
		}
		s.heard.Store(readNews(string(body)), true)
		if s.stalling.Load() {
			s.stalled <- struct{}{}
			select {
			case <-s.answer:
			case <-r.Context().Done():
			}
		}
	}))
	t.Cleanup(server.Close)
	s.URL = server.URL
	return s
}

func (s *shop) awaitStall(t *testing.T) {
	t.Helper()
	select {
	case <-s.stalled:
	case <-time.After(sandboxtest.Patience):
		t.Fatal("no callback came")
	}
}

func readNews(body string) news {
	if gjson.Valid(body) {
		return news{gjson.Get(body, "paymentRequestId").Str, gjson.Get(body, "decision").Str}
	}
	form, _ := url.ParseQuery(body) // what is unreadable names no payment, and fails the test
	if message := form.Get("message"); message != "" {
		return news{gjson.Get(message, "uuid").Str, gjson.Get(message, "status").Str}
	}
	id := cmp.Or(form.Get("payment_reference"), form.Get("subscription_token"))
	return news{id, cmp.Or(form.Get("payment_state"), form.Get("subscription_state"))}
}

// statusOf is the status of a refusal, or 0 if there was no answer.
func statusOf(err error) int {
	if refused, ok := errors.AsType[traffic.Refused](err); ok {
		return refused.Status
	}
	return model.StatusOf(err)
}
