package control_test

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
)

func TestFaultsOnCreate(t *testing.T) {
	demo := start(t)
	for reference, c := range map[string]struct {
		fault  model.Fault
		status int // 0 for no answer
		stored string
	}{
		"refused":   {model.Fault{Status: 401}, 401, `[]`},
		"dropped":   {model.Fault{Drop: true}, 0, `[]`},
		"committed": {model.Fault{Status: 502, Commit: true}, 502, `["committed"]`},
		"lost":      {model.Fault{Drop: true, Commit: true}, 0, `["lost"]`},
	} {
		demo.Rule(model.Rule{Kind: model.RuleFault, Provider: "inbank", Reference: reference, Target: "create", Fault: c.fault, Times: 1})
		demo.create(t, "a bystander", nowhere)
		resp, _ := demo.tryCreate(reference, nowhere)
		same(t, resp.Status, c.status)
		same(t, demo.references("reference="+reference), c.stored)
		demo.create(t, reference, nowhere) // the fault is used up
	}
	same(t, demo.Do(get, "/_sandbox/v1/requests?rejected=true", nil).Get("requests.#.cause").Raw, `["injected","injected","injected","injected"]`)
}

func TestFaultsOnOnePayment(t *testing.T) {
	demo := start(t)
	id, other := demo.create(t, "x", nowhere), demo.create(t, "x", nowhere)
	read := func(id string) int {
		return demo.Do(get, demo.sessions+"/"+id, nil, "Authorization", demo.bearer).Status
	}
	demo.Rule(model.Rule{Kind: model.RuleFault, Payment: id, Target: "status", Fault: model.Fault{Status: 503}, Times: 2})
	same(t, []int{read(other), read(id), read(id), read(id)}, []int{200, 503, 503, 200})

	var injected []bool
	for _, event := range demo.Payment(id).Timeline {
		if event.Role == "status" {
			injected = append(injected, event.Injected)
		}
	}
	same(t, injected, []bool{true, true, false})

	demo.Rule(model.Rule{Kind: model.RuleFault, Payment: id, Fault: model.Fault{Delay: model.Duration(time.Minute)}})
	ctx, cancel := context.WithCancel(t.Context())
	answered := make(chan error)
	go func() {
		req, _ := model.Message{Method: get, URL: demo.URL + demo.sessions + "/" + id, Header: http.Header{"Authorization": {demo.bearer}}}.Request(ctx)
		resp, err := demo.HTTP.Do(req)
		if err == nil {
			resp.Body.Close()
		}
		answered <- err
	}()
	// The call has been handled, and only its answer waits.
	demo.Await(id, func(d model.PaymentDetail) bool {
		return strings.Contains(d.Timeline[len(d.Timeline)-1].Summary, "with an injected")
	})
	same(t, read(other), 200)
	cancel()
	if err := <-answered; !errors.Is(err, context.Canceled) {
		t.Errorf("the delayed call ended with %v", err)
	}
}

func TestHistory(t *testing.T) {
	demo := start(t)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	changes, err := demo.Client.Events(ctx, "demo")
	if err != nil {
		t.Fatal(err)
	}
	demo.Do(post, demo.sessions, []byte("\xff\x00"), "Authorization", demo.bearer)
	id := demo.create(t, "x", nowhere)
	var kinds []string
	for change := range changes {
		if kinds = append(kinds, change.Kind); change.Payment == id {
			break
		}
	}
	same(t, kinds, []string{"rejected", "request"})

	log, err := demo.Client.Requests(ctx, client.RequestQuery{Account: "demo"})
	if err != nil || len(log.Requests) != 2 {
		t.Fatal(log, err)
	}
	rejected := log.Requests[0]
	same(t, []string{rejected.Cause, rejected.Hint, string(rejected.Exchange.Request.Body)}, []string{"invalid", "the body is not UTF-8", "\xff\x00"})
	same(t, log.Requests[1].Payment, id)
	for _, path := range []string{"/requests", "/payments/" + id} {
		if body := demo.Do(get, "/_sandbox/v1"+path, nil).Body; strings.Contains(string(body), demo.bearer[len("Bearer "):]) {
			t.Errorf("%s holds the API key", path)
		}
	}
	same(t, demo.Do(get, "/_sandbox/v1/requests?after=1", nil).Get("requests.#.seq").Raw, "[2]")
}
