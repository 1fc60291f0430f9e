package control_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
)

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

	demo.Rule(model.Rule{Kind: model.RuleFault, Provider: "inbank", Fault: model.Fault{Drop: true}})
	if resp, err := demo.tryCreate("x", nowhere); err == nil {
		t.Errorf("a dropped call was answered %d", resp.Status)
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
		kinds = append(kinds, change.Kind)
		if change.Payment == id {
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
		body := demo.Do(get, "/_sandbox/v1"+path, nil).Body
		if strings.Contains(string(body), demo.bearer[len("Bearer "):]) {
			t.Errorf("%s holds the API key", path)
		}
	}
	same(t, demo.Do(get, "/_sandbox/v1/requests?after=1", nil).Get("requests.#.seq").Raw, "[2]")
}
