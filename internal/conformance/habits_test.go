package conformance_test

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha512"
	"encoding/hex"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/demo/shop/bugs"
	"paysandbox/internal/test/need"
)

// habitShop is a plainShop with a habit, good or bad, in front of it.
type habitShop struct {
	*plainShop
	jobs sync.WaitGroup
	seen bugs.Counter
}

// news is a callback or a return.
type news struct {
	order             int
	status            string
	callback, genuine bool
}

// habit gives the status to answer with, or 0 to leave the news to the plainShop.
type habit func(*habitShop, news) int

func readNews(r *http.Request) (n news, ok bool) {
	order, err := strconv.Atoi(strings.TrimPrefix(r.URL.Path, "/news/"))
	var message struct{ Status string }
	if err != nil || json.Unmarshal([]byte(r.FormValue("message")), &message) != nil {
		return n, false
	}
	mac := hmac.New(sha512.New, []byte("e93174d3b9158a01c861c65fab0e7f96"))
	mac.Write([]byte(r.FormValue("timestamp") + "." + r.FormValue("message")))
	return news{order, message.Status, r.Header.Get("Accept") != "text/html,*/*;q=0.8", r.FormValue("hmac") == hex.EncodeToString(mac.Sum(nil))}, true
}

func (s *habitShop) with(order int, do func(*plainOrder)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	do(s.orders[order])
}

func (s *habitShop) ask(o *plainOrder) { s.refresh(nil, o) }

func (s *habitShop) later(delay time.Duration, order int, do func(*plainOrder)) int {
	s.jobs.Go(func() {
		time.Sleep(delay)
		s.with(order, do)
	})
	return http.StatusOK
}

func serveHabit(t *testing.T, product string, h habit) (*habitShop, conformance.Options) {
	t.Helper()
	sandbox := startSandbox(t)
	s := &habitShop{plainShop: newPlainShop(sandbox.BaseURL, product)}
	s.can.Actions = []string{"approve"}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if n, ok := readNews(r); ok {
			if status := h(s, n); status != 0 {
				w.WriteHeader(status)
				return
			}
		}
		s.ServeHTTP(w, r)
	}))
	t.Cleanup(func() {
		server.Close()
		s.jobs.Wait()
	})
	return s, conformance.Options{Sandbox: sandbox, Merchant: shop.Standard(server.URL)}
}

func wantOutcomes(t *testing.T, run *result.Run, want map[string]result.Outcome) {
	t.Helper()
	if diff := cmp.Diff(want, notPassed(run)); diff != "" {
		t.Errorf("(-want +got):\n%s%s", diff, account(run))
	}
}

// slowJob is well over the least time for which an order is watched.
const slowJob = 4 * conformance.DefaultWatch

// queuesAndPaysDeclines takes one channel at once, and the other late and wrongly.
func queuesAndPaysDeclines(callbacks bool) habit {
	return func(s *habitShop, n news) int {
		if n.callback != callbacks {
			return 0
		}
		return s.later(slowJob, n.order, func(o *plainOrder) {
			s.ask(o)
			if o.state == "declined" {
				o.fulfilments++
			}
		})
	}
}

// notesBeforeVerifying has workers that take longer over a forgery.
func notesBeforeVerifying(s *habitShop, n news) int {
	delay := map[bool]time.Duration{false: conformance.DefaultWatch / 2}[n.genuine]
	return s.later(delay, n.order, func(o *plainOrder) {
		if s.seen.Add(strconv.Itoa(n.order)) == 1 && n.genuine {
			s.ask(o)
		}
	})
}

func takesOneCallback(s *habitShop, n news) int {
	if !n.callback || s.seen.Add(strconv.Itoa(n.order)) > 1 {
		return http.StatusOK
	}
	return 0
}

func busyTwice(s *habitShop, n news) int {
	if s.seen.Add(strconv.Itoa(n.order)) <= 2 {
		return http.StatusServiceUnavailable
	}
	return 0
}

func TestShopsWithOtherHabits(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	type outcomes = map[string]result.Outcome
	const first = "paid never-returns granted-then-completed identifiers-then-approval"
	cases := map[string]struct {
		product   string
		habit     habit
		scenarios string
		want      outcomes
	}{
		"queues only callbacks": {"hire_purchase", queuesAndPaysDeclines(true), "declined", outcomes{"inbank/declined": result.Failed}},
		"queues only returns":   {"hire_purchase", queuesAndPaysDeclines(false), "declined", outcomes{"inbank/declined": result.Failed}},
		"queues out of order":   {"hire_purchase", notesBeforeVerifying, "forgery-first", outcomes{"inbank/forgery-first": result.Failed}},
		"is busy twice":         {"hire_purchase", busyTwice, "never-returns", outcomes{}},
		"takes one callback": {"hire_purchase_approval", takesOneCallback, first, outcomes{
			"inbank/granted-then-completed": result.Failed, "inbank/identifiers-then-approval": result.Skipped,
			"inbank/paid": result.Inconclusive, "inbank/never-returns": result.Inconclusive,
		}},
		"has callbacks behind a login": {"hire_purchase_approval", func(_ *habitShop, n news) int { return map[bool]int{true: http.StatusFound}[n.callback] },
			"paid never-returns granted-then-completed", outcomes{
				"inbank/never-returns": result.Failed, "inbank/paid": result.Inconclusive, "inbank/granted-then-completed": result.Inconclusive,
			}},
		"approves by hook, with no identifiers": {"smart_rent_product_code", func(*habitShop, news) int { return 0 }, first + " secret-kept", outcomes{
			"inbank/identifiers-then-approval": result.Failed, "inbank/paid": result.Inconclusive, "inbank/never-returns": result.Inconclusive,
			"inbank/granted-then-completed": result.Inconclusive, "inbank/secret-kept": result.Inconclusive,
		}},
	}
	var runs []func(*testing.T)
	for name, c := range cases {
		runs = append(runs, func(t *testing.T) {
			t.Run(name, func(t *testing.T) {
				_, opts := serveHabit(t, c.product, c.habit)
				opts.Timeout = 2 * brief
				run := judge(t, opts, strings.Fields(strings.ReplaceAll(" "+c.scenarios, " ", " inbank/"))...)
				wantOutcomes(t, run, c.want)
				for _, s := range run.Scenarios {
					if s.Outcome == result.Inconclusive && c.want[s.BlockedBy] != result.Failed {
						t.Errorf("%s points at %q, not at the finding", s.ID, s.BlockedBy)
					}
				}
			})
		})
	}
	overlapped(t, runs...)
}

func TestPollingIsNotBlamedOnAForgery(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	s, opts := serveHabit(t, "hire_purchase", func(_ *habitShop, n news) int { return map[bool]int{false: http.StatusOK}[n.genuine] })
	s.jobs.Go(func() {
		for ; t.Context().Err() == nil; time.Sleep(20 * time.Millisecond) {
			s.mu.Lock()
			for _, o := range s.orders {
				s.ask(o)
			}
			s.mu.Unlock()
		}
	})
	wantOutcomes(t, judge(t, opts, "inbank/forged-callback/wrong-key"), map[string]result.Outcome{})

	_, opts = serveHabit(t, "hire_purchase", func(*habitShop, news) int { return 0 })
	run := judge(t, opts, "inbank/forged-callback/wrong-key")
	wantOutcomes(t, run, map[string]result.Outcome{"inbank/forged-callback/wrong-key": result.Warned})
	if got, want := account(run), "the shop called Inbank's readSessionV3, so"; !strings.Contains(got, want) {
		t.Errorf("the warning does not say %q:\n%s", want, got)
	}
}

func TestOwnPricesAreToldFromLostMoney(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	for name, c := range map[string]struct {
		price func(int64) int64
		want  result.Outcome
	}{
		"adds tax":                  {func(c int64) int64 { return c * 121 / 100 }, result.Skipped},
		"adds a small fee":          {func(c int64) int64 { return c + 35 }, result.Skipped},
		"delivers large ones free":  {func(c int64) int64 { return c + map[bool]int64{true: 4_95}[c < 50_00] }, result.Skipped},
		"leaves out the tax":        {func(c int64) int64 { return c * 100 / 121 }, result.Warned},
		"has one low price":         {func(int64) int64 { return 1_00 }, result.Warned},
		"rounds to euros":           {func(c int64) int64 { return (c + 50) / 100 * 100 }, result.Failed},
		"takes the cents for euros": {func(c int64) int64 { return c * 100 }, result.Failed},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			sandbox := startSandbox(t)
			plain := newPlainShop(sandbox.BaseURL, "hire_purchase")
			merchant := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				var order struct{ Amount int64 }
				if json.NewDecoder(r.Body).Decode(&order) == nil {
					body, _ := json.Marshal(object{"amount": c.price(order.Amount)})
					r.Body = io.NopCloser(bytes.NewReader(body))
				}
				plain.ServeHTTP(w, r)
			}))
			defer merchant.Close()
			run := judge(t, conformance.Options{Sandbox: sandbox, Merchant: shop.Standard(merchant.URL)}, "inbank/exact-amount/8.20")
			wantOutcomes(t, run, map[string]result.Outcome{"inbank/exact-amount/8.20": c.want})
		})
	}
}
