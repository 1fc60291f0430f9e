package engine

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"paysandbox/internal/api/model"
)

func TestSteadyTrafficDoesNotHoldAnAdvanceUp(t *testing.T) {
	// The shop answers a callback only once the next is queued, so there is always one on its way.
	var r rig
	var orders atomic.Int64
	order := func() { _ = r.open(fmt.Sprint(orders.Add(1)), r.notify) } // refused only once the test is over
	shop := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { order() }))
	t.Cleanup(shop.Close)
	r = newRigFor(t, shop.URL, 0)
	order()

	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	_, err := r.Advance(ctx, account, model.Duration(day))
	r.must(err)
	first, err := r.Payment("1")
	r.must(err)
	if status := first.Callbacks[0].Status; status != model.CallbackDelivered {
		t.Errorf("the callback from before the advance is %s", status)
	}
}

// Another payment's job takes the clock past the retries, so the scheduler finds them due too.
func TestAnAdvanceReturnsOnlyAfterTheLastRetry(t *testing.T) {
	shop := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(shop.Close)
	r := newRigFor(t, shop.URL, 0)
	for round := range 20 {
		id := fmt.Sprint("unheard-", round)
		r.must(r.open(id, r.notify))
		r.must(r.open(fmt.Sprint("other-", round), func(tx *Tx, p *Payment) { tx.Schedule(p, jobRetry, tx.Now.Add(9*day)) }))
		r.must(r.advance(10))
		detail, err := r.Payment(id)
		r.must(err)
		if c := detail.Callbacks[0]; c.Status != model.CallbackAbandoned {
			t.Fatalf("round %d: the callback is %s after %d attempts", round, c.Status, c.Attempts)
		}
	}
}
