package sandbox_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/sandboxtest"
)

func TestStoppingFinishesWhatIsInFlight(t *testing.T) {
	t.Parallel()
	server := launch(t, sandbox.Config{})
	ctx, control := t.Context(), &client.Client{BaseURL: server.URL()}
	must := func(_ any, err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	read := func(id string) int {
		req, _ := http.NewRequestWithContext(ctx, http.MethodGet, server.URL()+demoSessions+"/"+id, nil)
		req.Header.Set("Authorization", demoBearer)
		resp, err := http.DefaultClient.Do(req)
		if err != nil {
			return 0
		}
		resp.Body.Close()
		return resp.StatusCode
	}
	must(control.PatchAccount(ctx, "demo", map[string]any{"callbacks": map[string]any{"retries": []string{"1h", "1h"}}}))

	// A call whose answer is delayed for a minute, and an event stream.
	delayed, delayedStatus := newSession(t, http.DefaultClient, server.URL(), "http://shop.invalid/"), make(chan int, 1)
	must(control.AddRule(ctx, model.Rule{Kind: model.RuleFault, Payment: delayed, Fault: model.Fault{Delay: model.Duration(time.Minute)}}))
	go func() { delayedStatus <- read(delayed) }()
	must(control.Await(ctx, delayed, func(d model.PaymentDetail) bool {
		return strings.Contains(d.Timeline[len(d.Timeline)-1].Summary, "with an injected")
	}))
	events, err := control.Events(ctx, "")
	must(nil, err)

	// An advance that is at a callback's first retry, with a second to come.
	answers := make(chan int, 1)
	shop := sandboxtest.NewMerchant(t, func(w http.ResponseWriter, r *http.Request) {
		select {
		case status := <-answers:
			w.WriteHeader(status)
		case <-r.Context().Done():
		}
	})
	id, advanced := newSession(t, http.DefaultClient, server.URL(), shop.URL), make(chan error, 1)
	answers <- http.StatusBadGateway
	must(control.Act(ctx, id, "complete", nil))
	go func() {
		_, err := control.Advance(ctx, "demo", model.Duration(3*time.Hour))
		advanced <- err
	}()
	shop.Next()
	shop.Next()

	closed := make(chan error, 1)
	go func() { closed <- server.Close() }()
	for range events { // until the stream ends
	}
	if status := <-delayedStatus; status != http.StatusOK {
		t.Errorf("the delayed call got %d", status)
	}
	health, reset := control.Health(ctx), control.Reset(ctx, "")
	if model.StatusOf(health) != 503 || model.StatusOf(reset) != 503 {
		t.Errorf("while stopping, health gives %v and a new command %v", health, reset)
	}
	if status := read(id); status != http.StatusOK {
		t.Errorf("a shop that is handling a callback gets %d from the API", status)
	}
	answers <- http.StatusBadGateway
	shop.Next()
	answers <- http.StatusOK
	must(nil, <-advanced)
	must(nil, <-closed)
}
