package delivery

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/hostlist"
)

func TestAShopsAnswerIsBounded(t *testing.T) {
	shop := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/moved":
			http.Redirect(w, r, "/elsewhere", http.StatusTemporaryRedirect)
		case "/silent":
			<-r.Context().Done()
		case "/headers":
			w.Header().Set("Padding", strings.Repeat("x", 65<<10))
		case "/endless":
			for err := error(nil); err == nil; {
				_, err = w.Write(make([]byte, 4096))
			}
		}
	}))
	defer shop.Close()
	transport := NewTransport(hostlist.List{}, nil)
	defer transport.CloseIdleConnections()
	send := func(path string, timeout time.Duration) model.Exchange {
		return Send(t.Context(), transport, model.Message{Method: http.MethodPost, URL: shop.URL + path}, timeout)
	}
	if x := send("/silent", 50*time.Millisecond); x.Error != "no answer within 50ms" {
		t.Errorf("silence: %s", Outcome(x))
	}
	if x := send("/moved", time.Minute); Outcome(x) != "the shop answered 307" || Delivered(x) {
		t.Errorf("a redirect: %s", Outcome(x))
	}
	if x := send("/headers", time.Minute); !strings.Contains(x.Error, "headers exceeded 65536 bytes") {
		t.Errorf("large headers: %s", Outcome(x))
	}
	if x := send("/endless", time.Minute); !Delivered(x) || len(x.Response.Body) != maxAnswer {
		t.Errorf("an endless body: %s", Outcome(x))
	}
}
