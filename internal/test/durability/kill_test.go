//go:build unix

package durability

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/test/sandboxtest"
	"paysandbox/internal/test/traffic"
)

var kills = flag.Int("kills", 12, "how many times the sandbox is killed under load") //nolint:gochecknoglobals // go test parses its flags before any test runs

const day = model.Duration(24 * time.Hour)

// ledger is all that the sandbox has answered with a 2xx.
type ledger struct {
	sync.Mutex
	timelines map[string][]model.Event // as last seen, by payment
	nonces    []string
	paths     []string // of accounts and portal objects
	offset    model.Duration
}

func (l *ledger) note(change func()) {
	l.Lock()
	defer l.Unlock()
	change()
}

func killUnderLoad(t *testing.T, s site) {
	acknowledged := &ledger{timelines: map[string][]model.Event{}}
	p := s.start()
	must(t, p.Register(t.Context()))
	for n := range 6 { // on different days, so that most advances have a charge to make
		acknowledged.timelines[got(p.Subscribe(t.Context(), fmt.Sprint("subscription-", n)))(t)] = nil
		got(p.Control.Advance(t.Context(), model.DefaultAccount, 5*day))(t)
	}
	for round := range *kills {
		loadUntilKilled(t, p, acknowledged.writers(p.Shop), round)
		if round%4 == 0 { // and again while it starts
			cmd := s.command()
			must(t, cmd.Start())
			time.Sleep(rand.N(60 * time.Millisecond))
			(&process{cmd: cmd}).kill()
		}
		p = s.start()
		// Checked now, since later advances would make up for a lost one.
		if offset := got(p.Control.Clock(t.Context(), model.DefaultAccount))(t).Offset; offset < acknowledged.offset {
			t.Fatalf("the clock is %s ahead, and was %s", offset, acknowledged.offset)
		}
	}
	now := got(p.Control.Advance(t.Context(), model.DefaultAccount, 40*day))(t).Now
	stored := storedPayments(t, p.Shop)
	acknowledged.check(t, p.Shop, stored)
	checkCallbacks(t, s.shop, stored)
	checkBilling(t, p.Shop, stored, now)
	t.Logf("%d kills, %d payments, %s on the clock", *kills, len(stored), acknowledged.offset)
}

// writer makes one change, under a name that is new.
type writer func(ctx context.Context, name string) error

func (l *ledger) writers(s *traffic.Shop) []writer {
	writers := []writer{
		func(ctx context.Context, _ string) error {
			clock, err := s.Control.Advance(ctx, model.DefaultAccount, 20*day)
			l.note(func() { l.offset = max(l.offset, clock.Offset) })
			return err
		},
		func(ctx context.Context, name string) error {
			for path, body := range map[string]map[string]string{
				"/v1/accounts":      {"name": name},
				"/v1/linkpay/terms": {"token": name, "title": "Terms", "text": "None."},
			} {
				if err := s.Control.Do(ctx, http.MethodPost, path, nil, body, nil); err != nil {
					return err
				}
				l.note(func() { l.paths = append(l.paths, path+"/"+name) })
			}
			return nil
		},
	}
	for _, flow := range slices.Repeat(s.Flows(), 2) {
		writers = append(writers, func(ctx context.Context, name string) error {
			id, err := flow.Create(ctx, name)
			if err != nil {
				return err
			}
			l.note(func() {
				l.timelines[id] = nil
				if flow.Provider == "lacent" {
					l.nonces = append(l.nonces, name)
				}
			})
			detail, err := s.Control.Act(ctx, id, "complete", nil)
			if statusOf(err) == http.StatusConflict {
				return nil // an advance has expired it
			}
			l.note(func() { l.timelines[id] = detail.Timeline })
			return err
		})
	}
	return writers
}

// loadUntilKilled picks its moment by the work done, so that a slow machine is
// tested as hard as a fast one.
func loadUntilKilled(t *testing.T, p *process, writers []writer, round int) {
	ctx, cancel := context.WithTimeout(t.Context(), sandboxtest.Patience)
	defer cancel()
	var load sync.WaitGroup
	progress := make(chan struct{}, 100)
	for w, write := range writers {
		load.Go(func() {
			for n := 0; ; n++ {
				if err := write(ctx, fmt.Sprintf("r%dw%dn%d", round, w, n)); err != nil {
					if statusOf(err) != 0 {
						t.Errorf("writer %d: %v", w, err)
					}
					return
				}
				select {
				case progress <- struct{}{}:
				default:
				}
			}
		})
	}
	for range 1 + rand.N(cap(progress)) {
		select {
		case <-progress:
		case <-ctx.Done():
		}
	}
	time.Sleep(rand.N(3 * time.Millisecond)) // without this, the kill would always come just after a commit
	p.kill()
	load.Wait()
	if ctx.Err() != nil || p.log.Len() > 0 || t.Failed() {
		t.Fatalf("round %d: %v; the sandbox logged:\n%s", round, ctx.Err(), &p.log)
	}
}

// storedPayments waits until all their callbacks have been delivered.
func storedPayments(t *testing.T, s *traffic.Shop) map[string]model.PaymentDetail {
	stored := map[string]model.PaymentDetail{}
	for query := (client.PaymentQuery{}); ; {
		page := got(s.Control.Payments(t.Context(), query))(t)
		for _, p := range page.Payments {
			stored[p.ID] = delivered(t, s, p.ID)
		}
		query.Cursor = page.Next
		if page.Next == "" {
			return stored
		}
	}
}

func (l *ledger) check(t *testing.T, s *traffic.Shop, stored map[string]model.PaymentDetail) {
	for id, seen := range l.timelines {
		if now := stored[id].Timeline; len(now) == 0 {
			t.Errorf("payment %s is lost", id)
		} else if len(now) < len(seen) {
			t.Errorf("payment %s has %d events, and had %d", id, len(now), len(seen))
		} else if len(seen) > 0 && !cmp.Equal(seen, now[:len(seen)]) {
			t.Errorf("the timeline of %s has changed:\n%s", id, cmp.Diff(seen, now[:len(seen)]))
		}
	}
	for _, path := range l.paths {
		if err := s.Control.Do(t.Context(), http.MethodGet, path, nil, nil, nil); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
	for _, nonce := range l.nonces {
		wantNonceSpent(t, s, nonce)
	}
}

// checkCallbacks compares what the shop has heard with what is stored, both ways.
func checkCallbacks(t *testing.T, shop *shop, stored map[string]model.PaymentDetail) {
	for key := range shop.heard.Range {
		n := key.(news)
		reaches := func(e model.Event) bool { return e.To == n.state && e.Kind == model.EventTransition }
		if !slices.ContainsFunc(stored[n.payment].Timeline, reaches) {
			t.Errorf("the shop has heard %+v, which the store does not know", n)
		}
	}
	for id, p := range stored {
		_, heard := shop.heard.Load(news{id, p.State})
		if !heard && slices.Contains([]string{"granted", "Accepted", "settled", "active"}, p.State) {
			t.Errorf("the shop has not heard that %s payment %s is %s", p.Provider, id, p.State)
		}
	}
}

// checkBilling wants one charge in each month, from the sign-up until now.
func checkBilling(t *testing.T, s *traffic.Shop, stored map[string]model.PaymentDetail, now time.Time) {
	month := func(at time.Time) int { return 12*at.Year() + int(at.Month()) }
	for id, p := range stored {
		if p.Kind != model.KindSubscription {
			continue
		}
		var charges []model.Payment
		for query := (url.Values{"subscription": {id}}); ; {
			var page model.PaymentList
			must(t, s.Control.Do(t.Context(), http.MethodGet, "/v1/linkpay/payments", query, nil, &page))
			charges = append(charges, page.Payments...)
			query.Set("cursor", page.Next)
			if page.Next == "" {
				break
			}
		}
		if len(charges) < 2 || now.Sub(charges[0].CreatedAt) > time.Duration(32*day) {
			t.Fatalf("at %s the billing of %s has stopped, after %+v", now, id, charges)
		}
		slices.Reverse(charges)
		for n, charge := range charges {
			if charge.State != "settled" || month(charge.CreatedAt) != month(charges[0].CreatedAt)+n {
				t.Fatalf("subscription %s began at %s, and its charge %d is %s at %s", id, charges[0].CreatedAt, n+1, charge.State, charge.CreatedAt)
			}
		}
	}
}
