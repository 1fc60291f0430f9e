package sandboxtest

import (
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"paysandbox/internal/api/model"
)

// Merchant receives callbacks.
type Merchant struct {
	URL      string
	t        testing.TB
	received chan model.Message
}

// NewMerchant records each request, and then lets answer reply to it. If answer
// is nil, the reply is 200.
func NewMerchant(t testing.TB, answer http.HandlerFunc) *Merchant {
	m := &Merchant{t: t, received: make(chan model.Message, 4096)}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body) // a short body fails the test that reads it
		m.received <- model.Message{Method: r.Method, URL: r.URL.RequestURI(), Header: r.Header, Body: body}
		if answer != nil {
			answer(w, r)
		}
	}))
	t.Cleanup(func() {
		server.Listener.Close() // first, or queued callbacks would connect again
		server.CloseClientConnections()
		server.Close()
	})
	m.URL = server.URL
	return m
}

// Next waits for the next request.
func (m *Merchant) Next() model.Message {
	m.t.Helper()
	select {
	case message := <-m.received:
		return message
	case <-time.After(Patience):
		m.t.Fatal("the merchant received nothing")
		return model.Message{}
	}
}

// Received returns the requests that have come and not been read.
func (m *Merchant) Received() (messages []model.Message) {
	for len(m.received) > 0 {
		messages = append(messages, <-m.received)
	}
	return messages
}
