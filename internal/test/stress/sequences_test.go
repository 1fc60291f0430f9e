package stress

import (
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/tidwall/gjson"

	"paysandbox/internal/test/need"
	"paysandbox/internal/test/sandboxtest"
)

const (
	players   = 4
	movesEach = 120
	seats     = 3 // the payment limit of the link "seats"
)

// The seed fixes each player's dice. How the players interleave is up to the machine.
func TestRandomSequences(t *testing.T) {
	need.FullRun(t)
	first := setting(t, "STRESS_SEED", 1)
	for seed := range setting(t, "STRESS_ROUNDS", 1) {
		for _, store := range []string{"memory", "disk"} {
			t.Run(fmt.Sprintf("STRESS_SEED=%d/%s", first+seed, store), func(t *testing.T) {
				t.Parallel()
				g := newGame(t, store)
				var all sync.WaitGroup
				for i := range uint64(players) {
					all.Go(func() { player{g, rand.New(rand.NewPCG(first+seed, i))}.play() })
				}
				all.Wait()
				g.windDown()
				g.audit()
			})
		}
	}
}

// game is one sandbox, its shop, and all that the players and the shop were told.
type game struct {
	t       *testing.T
	sandbox *sandboxtest.Sandbox
	shop    string
	kinds   []string // of payment: the simulators, and subscriptions
	log     sandboxtest.Log
	calls   atomic.Int64
	// dropsLeft is how many more connections the injected faults can explain.
	dropsLeft atomic.Int64

	mu      sync.Mutex
	recent  map[string][]payment // by kind
	told    map[string][]string  // by payment: the states in answers and returns
	heard   map[string][]notice  // by payment: its callbacks, without repeats
	refunds map[string]map[string]int64
}

type payment struct {
	id, provider, page string
	cents              int64
}

// notice is a callback. Two with the same state differ in their time.
type notice struct{ state, time string }

func newGame(t *testing.T, store string) *game {
	g := &game{
		t: t, kinds: append(sandboxtest.Simulators(t), kindSubscription),
		recent: map[string][]payment{}, told: map[string][]string{},
		heard: map[string][]notice{}, refunds: map[string]map[string]int64{},
	}
	shop := httptest.NewServer(http.HandlerFunc(g.receive))
	t.Cleanup(shop.Close)
	config := confined(shop.URL, &g.log)
	if store == "disk" {
		config.Data = t.TempDir()
	}
	g.shop, g.sandbox = shop.URL, sandboxtest.StartWith(t, config)
	g.must(connectShop(g.shop))
	g.sandbox.Patch(fmt.Sprintf(`{"linkpay": {"chargeRetries": ["1d"], "plans": {
			"trial": {"name": "Trial", "price": 5, "cycleUnit": "week", "cycleLength": 3, "trialLength": 3, "trialUnit": "day"},
			"dear": {"name": "Declined", "price": 1050, "cycleUnit": "month"}},
		"links": {"seats": {"template": "invoice", "paymentLimit": %d}, "sub123": {"plans": ["monthly", "trial", "dear"]}}}}`, seats))
	return g
}

// do sends a request, and checks what holds of every answer.
func (g *game) do(r request) answer {
	g.calls.Add(1)
	a, err := r.send(g.t.Context(), g.sandbox.HTTP, g.sandbox.URL)
	switch signature := a.header.Get("X-Authorization"); {
	case err != nil && g.dropsLeft.Add(-1) < 0:
		g.t.Errorf("%s: no fault explains %v", r, err)
	case a.injected():
	case a.status >= 500, a.status == http.StatusUnauthorized:
		g.t.Errorf("%s: %s", r, a)
	case signature != "" && !lacentVerifies(signature, a.body):
		g.t.Errorf("%s: the answer does not verify: %s", r, a)
	}
	return a
}

func (g *game) must(r request) answer {
	a := g.do(r)
	if !a.ok() {
		g.t.Errorf("%s: %s", r, a)
	}
	return a
}

// receive is the shop. It refuses some callbacks the first time that they come.
func (g *game) receive(w http.ResponseWriter, r *http.Request) {
	raw, _ := io.ReadAll(r.Body) // a short body does not verify
	body := string(raw)
	form, _ := url.ParseQuery(body)
	var id string
	var n notice
	var genuine bool
	switch message := form.Get("message"); {
	case r.URL.Path == "/inbank":
		id, n.state, genuine = gjson.Get(message, "uuid").Str, gjson.Get(message, "status").Str, inbankVerifies(form)
	case r.URL.Path == "/lacent":
		id, n.state = gjson.Get(body, "paymentRequestId").Str, gjson.Get(body, "decision").Str
		genuine = lacentVerifies(r.Header.Get("X-Authorization"), body)
	case r.Method == get: // LinkPay's unsigned style, which names no state
		id, n.state, genuine = r.URL.Query().Get("payment_reference"), byReference, true
		g.tell(id, g.do(linkpayStatus("v4", id)).get("payment_state").Str)
	case form.Has("event_name"):
		id, n, genuine = form.Get("subscription_token"), notice{form.Get("subscription_state"), form.Get("time")}, linkpayVerifies(form)
	default:
		id, n.state, genuine = form.Get("payment_reference"), form.Get("payment_state"), linkpayVerifies(form)
	}
	if !genuine || id == "" || n.state == "" {
		g.t.Errorf("a callback does not verify: %s %s %v %s", r.Method, r.URL, r.Header, body)
		return
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if !slices.Contains(g.heard[id], n) {
		g.heard[id] = append(g.heard[id], n)
		if id[0]%4 == 0 {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	}
}

const byReference = "(by reference)"

func (g *game) tell(id, state string) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if state != "" {
		g.told[id] = append(g.told[id], state)
	}
}

// windDown lifts every rule, ends the billing, and gives every callback its retries.
func (g *game) windDown() {
	for _, kind := range []string{"faults", "presets", "holds"} {
		for _, id := range g.must(call(get, control+"/"+kind, "")).get(kind + ".#.id").Array() {
			g.do(call(remove, control+"/"+kind+"/"+id.Str, ""))
		}
	}
	for _, p := range g.recent[kindSubscription] {
		g.do(act(p.id, "cancel", ""))
	}
	g.must(advance("100d"))
}
