package conformance_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/demo/shop/bugs"
	"paysandbox/internal/test/need"
)

// behindProxy serves a correct shop. If proxy gives a status, the shop never sees the request.
func behindProxy(t *testing.T, proxy func(*http.Request) int) conformance.Options {
	t.Helper()
	sandbox := startSandbox(t)
	s := newPlainShop(sandbox.BaseURL, "hire_purchase")
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if status := proxy(r); status != 0 {
			w.WriteHeader(status)
			return
		}
		s.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	return conformance.Options{Sandbox: sandbox, Merchant: shop.Standard(server.URL)}
}

func TestThrottledMessagesAreSentAgain(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	var seen bugs.Counter
	// The sandbox's own schedule has only one early retry.
	opts := behindProxy(t, func(r *http.Request) int {
		if strings.HasPrefix(r.URL.Path, "/news/") && seen.Add(r.URL.Path) <= 3 {
			return http.StatusTooManyRequests
		}
		return 0
	})
	wantOutcomes(t, judge(t, opts, "inbank/declined", "inbank/acknowledges", "inbank/duplicate-callback"), map[string]result.Outcome{})
}

func TestAThrottledRaceIsRunAgainOrIsInconclusive(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	const race = "inbank/concurrent-callbacks"
	for throttledRaces, want := range map[int32]map[string]result.Outcome{1: {}, 100: {race: result.Inconclusive}} {
		var seen bugs.Counter
		var races atomic.Int32
		// Only a race sends this many messages about one order.
		opts := behindProxy(t, func(r *http.Request) int {
			if strings.HasPrefix(r.URL.Path, "/news/") && seen.Add(r.URL.Path) == 4 && races.Add(1) <= throttledRaces {
				return http.StatusTooManyRequests
			}
			return 0
		})
		wantOutcomes(t, judge(t, opts, race), want)
		if races.Load() < 2 {
			t.Errorf("the race was run %d times", races.Load())
		}
	}
}

func TestAPassing502SkipsNothing(t *testing.T) {
	t.Parallel()
	var failed atomic.Bool
	opts := behindProxy(t, func(r *http.Request) int {
		if r.URL.Path == "/orders" && !failed.Swap(true) {
			return http.StatusBadGateway
		}
		return 0
	})
	wantOutcomes(t, judge(t, opts, "inbank/exact-amount/8.20"), map[string]result.Outcome{})
}

func TestAShopThatTurnsTo502IsCalledDown(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	var requests atomic.Int32
	opts := behindProxy(t, func(*http.Request) int {
		if requests.Add(1) > 1 {
			return http.StatusBadGateway
		}
		return 0
	})
	run := judge(t, opts)
	if run.ExitCode() != result.ExitNoVerdict || !strings.Contains(run.Error, shop.ErrDown.Error()) {
		t.Error(account(run))
	}
}
