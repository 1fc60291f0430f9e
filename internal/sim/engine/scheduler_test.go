package engine

import (
	"fmt"
	"net/http"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"paysandbox/internal/api/model"
)

// These tests run on synctest's clock, where a sleep of days takes no time.

func refuse(*http.Request) int { return http.StatusBadGateway }

func hang(req *http.Request) int {
	<-req.Context().Done()
	return 0
}

func (r *rig) payment(id string) model.PaymentDetail {
	r.t.Helper()
	detail, err := r.Payment(id)
	r.must(err)
	return detail
}

func TestTheSchedulerRunsAJobOnTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, 0)
		synctest.Wait() // the scheduler is asleep now, for longer than the job may wait
		r.must(r.open("x", func(tx *Tx, p *Payment) { tx.Schedule(p, "charge", tx.Now.Add(time.Second)) }))
		time.Sleep(time.Second - time.Millisecond)
		r.wantKept("x")
		time.Sleep(time.Millisecond)
		synctest.Wait()
		r.wantKept("x", "x-1")
	})
}

func TestRetriesKeepTheirScheduleAndOrder(t *testing.T) {
	const second, minute, hour = time.Second, time.Minute, time.Hour
	for name, c := range map[string]struct {
		shop    func(*http.Request) int
		drops   int // how many of the shop's answers are lost
		advance bool
		// want is when each attempt ends, for a payment with two callbacks.
		want   []time.Duration
		status string // of the first callback
	}{
		"refused":     {shop: refuse, want: []time.Duration{0, second, second + 5*minute}, status: "retrying"},
		"unanswered":  {shop: hang, want: []time.Duration{10 * second, 21 * second, 31*second + 5*minute}, status: "retrying"},
		"answer lost": {drops: 1, want: []time.Duration{0, second, second}, status: "delivered"},
		"in an advance": {shop: refuse, advance: true, status: "abandoned", want: []time.Duration{
			0, second, second + 5*minute, second + 65*minute, second + 5*minute + 25*hour,
			second + 5*minute + 73*hour, second + 5*minute + 145*hour,
			// The second callback has waited for the first.
			second + 5*minute + 145*hour, 2*second + 5*minute + 145*hour, 2*second + 10*minute + 145*hour,
		}},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				r := newRig(t, 0)
				if c.shop != nil {
					r.shop = c.shop
				}
				if c.drops > 0 {
					drop := model.Rule{Kind: model.RuleFault, Provider: "biller", Target: model.TargetCallbacks}
					drop.Drop, drop.Times = true, c.drops
					_, err := r.AddRule(drop)
					r.must(err)
				}
				r.must(r.open("x", notify, notify))
				if c.advance {
					_, err := r.Advance(t.Context(), account, model.Duration(146*hour))
					r.must(err)
				} else {
					time.Sleep(10 * minute)
				}
				x := r.payment("x")
				var ended []time.Duration
				signed := map[string]bool{} // each URL has the attempt's nonce
				for _, event := range x.Timeline {
					ended = append(ended, event.At.Sub(x.CreatedAt))
					signed[event.Exchange.Request.URL] = true
				}
				if !slices.Equal(ended, c.want) || x.Callbacks[0].Status != c.status || len(signed) != len(ended) {
					t.Errorf("attempts ended at %v, with %d nonces, and the callback is %s", ended, len(signed), x.Callbacks[0].Status)
				}
			})
		})
	}
}

func TestSteadyTrafficDoesNotHoldAnAdvanceUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, 0)
		// The shop answers a callback only once the next is queued, so one is always on its way.
		var orders atomic.Int64
		r.shop = func(*http.Request) int {
			time.Sleep(time.Second)
			if n := orders.Add(1); n < 100 {
				_ = r.open(fmt.Sprint(n), notify) // fails only once the test is over
			}
			return http.StatusOK
		}
		r.must(r.open("first", notify))
		r.must(r.advance(1))
		if status := r.payment("first").Callbacks[0].Status; status != model.CallbackDelivered || orders.Load() > 2 {
			t.Errorf("the advance waited for %d callbacks, and the first is %s", orders.Load(), status)
		}
	})
}

// Another payment's job takes the clock past the retries, so the scheduler finds them due too.
func TestAnAdvanceReturnsOnlyAfterTheLastRetry(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, 0)
		r.shop = hang
		r.must(r.open("unheard", notify))
		r.must(r.open("other", func(tx *Tx, p *Payment) { tx.Schedule(p, jobRetry, tx.Now.Add(9*day)) }))
		r.must(r.advance(10))
		if c := r.payment("unheard").Callbacks[0]; c.Status != model.CallbackAbandoned {
			t.Errorf("the callback is %s after %d attempts", c.Status, c.Attempts)
		}
	})
}

func TestAResetEndsARunningAdvance(t *testing.T) {
	const name = "shop"
	for how, reset := range map[string]func(*rig){
		"reset": func(r *rig) { r.must(r.Reset(name)) },
		"deleted and made again": func(r *rig) {
			r.must(r.DeleteAccount(name))
			_, err := r.CreateAccount(model.Account{Name: name})
			r.must(err)
		},
	} {
		synctest.Test(t, func(t *testing.T) {
			r := newRig(t, 0)
			r.shop = hang
			_, err := r.CreateAccount(model.Account{Name: name})
			r.must(err)
			r.must(r.Update(name, func(tx *Tx) error { return open(tx, "plan", subscribed) }))
			advanced := make(chan error)
			go func() {
				_, err := r.Advance(t.Context(), name, model.Duration(366*day))
				advanced <- err
			}()
			synctest.Wait() // the advance now waits for the shop
			reset(r)
			err = <-advanced
			if clock, _ := r.Clock(name); clock.Offset != 0 || model.StatusOf(err) != http.StatusConflict {
				t.Errorf("%s: the clock is %s ahead, and the advance gave %v", how, clock.Offset, err)
			}
		})
	}
}
