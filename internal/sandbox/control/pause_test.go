package control_test

import (
	"context"
	"iter"
	"net/http"
	"testing"

	"paysandbox/internal/api/model"
)

func TestPausingTheCallsAboutOnePayment(t *testing.T) {
	demo := start(t)
	id, other := demo.create(t, "x", nowhere), demo.create(t, "x", nowhere)
	answers := make(chan int, 3)
	read := func(id string) {
		answers <- demo.Do(get, demo.sessions+"/"+id, nil, "Authorization", demo.bearer).Status
	}
	ctx, hangUp := context.WithCancel(t.Context())
	defer hangUp()
	calls, err := demo.Client.PauseCalls(ctx, id)
	if err != nil {
		t.Fatal(err)
	}
	next, stop := iter.Pull(calls)
	defer stop()
	_, err = demo.Client.PauseCalls(ctx, id)
	same(t, model.StatusOf(err), http.StatusConflict)

	go read(id)
	first, _ := next()
	go read(id)
	next()
	same(t, first.Path, demo.sessions+"/"+id)
	read(other)
	same(t, []int{<-answers, len(answers)}, []int{http.StatusOK, 0})

	if err := demo.Client.ResumeCall(ctx, id, first.ID); err != nil {
		t.Fatal(err)
	}
	same(t, []int{<-answers, len(answers)}, []int{http.StatusOK, 0})
	same(t, model.StatusOf(demo.Client.ResumeCall(ctx, id, first.ID)), http.StatusNotFound)

	hangUp()
	same(t, <-answers, http.StatusOK)
}
