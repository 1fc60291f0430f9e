package stress

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/sandboxtest"
)

// bench tries requests one at a time, and resets or replaces its sandbox after each.
type bench struct {
	t       testing.TB // of the request being tried
	data    func() string
	sandbox *sandbox.Server
	client  *http.Client
	shop    string
	log     sandboxtest.Log

	made      map[string]string // ids, by the placeholder that stands for them
	changed   bool              // a reset would not undo what has been done
	suspected request           // the one being tried, which a failure is blamed on
}

func newBench(t testing.TB, onDisk bool) *bench {
	shop := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	b := &bench{t: t, shop: shop.URL, data: func() string { return "" }, client: &http.Client{
		Transport:     &http.Transport{},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
	if onDisk {
		b.data = t.TempDir
	}
	t.Cleanup(func() {
		b.t = t
		b.stop()
		shop.Close()
	})
	b.renew()
	return b
}

func (b *bench) stop() {
	b.client.CloseIdleConnections()
	if b.sandbox != nil {
		if err := b.sandbox.Close(); err != nil {
			b.t.Error(err)
		}
	}
}

func (b *bench) renew() {
	b.made = map[string]string{}
	if b.sandbox != nil && !b.changed {
		b.prepare(call(post, control+"/reset", ""))
		return
	}
	b.stop()
	config := confined(b.shop, &b.log)
	config.Data = b.data()
	var err error
	b.sandbox, err = sandbox.Start(config)
	if err != nil {
		b.t.Fatal(err)
	}
	b.prepare(connectShop(b.shop))
	b.changed = false
}

var (
	placeholder  = regexp.MustCompile(`~[a-z]+~`)
	settingsPath = regexp.MustCompile(`^/_sandbox/(v1/accounts|v1/linkpay/(links|templates|plans|terms)(/[^/]*)?$|ui/.*(lacent|linkpay))`)
)

func (b *bench) fill(text string) string {
	return placeholder.ReplaceAllStringFunc(text, func(match string) string {
		if _, ok := b.made[match]; !ok {
			b.made[match] = b.make(strings.Trim(match, "~"))
		}
		return b.made[match]
	})
}

// send fails the test on a panic, a hang, or a 500 that was not asked for.
func (b *bench) send(r request) answer {
	filled := r
	filled.path, filled.body = b.fill(r.path), b.fill(r.body)
	patience, mayWait := sandboxtest.Patience, strings.Contains(r.path, "/wait") && r == b.suspected
	if mayWait {
		patience = time.Second / 4
	}
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	a, err := filled.send(ctx, b.client, b.sandbox.URL())
	if mayWait && errors.Is(err, context.DeadlineExceeded) {
		return answer{status: http.StatusOK}
	}
	// An answer is cut short, too, if it cannot be encoded.
	empty := a.body == "" && a.header.Get("Content-Type") == "application/json"
	if logged := b.log.Take(); err != nil || logged != "" || empty || a.status == http.StatusInternalServerError && !a.injected() {
		if r != b.suspected {
			b.t.Logf("after %s", b.suspected)
		}
		b.t.Errorf("%s\ngives %s %.300v %.1500s", r, a, err, logged)
	}
	path, _, _ := strings.Cut(r.path, "?")
	b.changed = b.changed || a.ok() && r.method != get && settingsPath.MatchString(path)
	return a
}

func (b *bench) prepare(r request) answer {
	a := b.send(r)
	if !a.ok() {
		b.t.Errorf("preparing for %s\n%s gives %s", b.suspected, r, a)
	}
	return a
}

// try sends a request. A value that the sandbox accepted may only do harm later, so try then uses the payments and settings.
func (b *bench) try(t testing.TB, r request) answer {
	b.t, b.suspected = t, r
	defer b.renew()
	a := b.send(r)
	if !a.ok() || r.method == get {
		return a
	}
	if b.changed {
		b.useSettings(r)
	}
	for _, p := range b.send(call(get, control+"/payments?limit=4", "")).get("payments.#.id").Array() {
		b.usePayment(p.Str)
	}
	b.send(advance("70d"))
	return a
}

func (b *bench) useSettings(r request) {
	concerns := func(provider string) bool { return strings.Contains(r.path+r.body, provider) }
	var uses []request
	if concerns("inbank") {
		uses = append(uses, inbankSamples()...)
	}
	if concerns("lacent") || concerns("callbacks") {
		uses = append(uses, requestPayment("~shop~", "1", "", 1150_00), requestPayment("~shop~", "2", "CARD", 5))
	}
	if concerns("linkpay") {
		uses = append(uses, everyPayOrder("v4/payments/oneoff", "EUR3D2", "order-1", "33", ""))
		for _, token := range b.send(call(get, portal+"/links", "")).get("links.#.token").Array() {
			link := "/lp/" + token.Str
			uses = append(uses, call(get, link, ""), call(post, link, "plan=monthly&transaction_amount=5&customer_name=M&customer_email=m%40example.com"))
		}
	}
	for _, use := range uses {
		b.send(use)
	}
}

func (b *bench) usePayment(id string) {
	p := b.send(call(get, control+"/payments/"+id, ""))
	page := p.get("checkout").Str
	if page != "" {
		b.send(call(get, page, ""))
	}
	b.send(act(id, "complete", ""))
	if page != "" {
		b.send(call(post, page, "step=return"))
		b.send(call(get, page, ""))
	}
	if p.get("provider").Str == "inbank" {
		if contract := b.send(call(get, inbankV2+"/pos_sessions/"+id, "")).get("credit_contract_uuid").Str; contract != "" {
			b.send(call(get, inbankV3+"/contracts/"+contract+"?contractTermsDetails=true", ""))
		}
	}
	b.send(call(get, "/_sandbox/ui/demo/payments/"+id, ""))
}
