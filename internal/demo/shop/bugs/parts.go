package bugs

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// SlowDatabase waits as long as a loaded database would. It is the window that
// makes a race go wrong on every run.
func SlowDatabase() { time.Sleep(60 * time.Millisecond) }

// Tally counts how often each key was seen. The zero value is ready.
type Tally struct {
	mu     sync.Mutex
	counts map[string]int
}

// Add counts the key, and returns its new count.
func (t *Tally) Add(key ...string) int {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.counts == nil {
		t.counts = map[string]int{}
	}
	joined := strings.Join(key, "\x00")
	t.counts[joined]++
	return t.counts[joined]
}

// Has reports whether the key was counted.
func (t *Tally) Has(key ...string) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.counts[strings.Join(key, "\x00")] > 0
}

// Record is the type of a flow's Record step.
type Record = func(context.Context, flow.News) (shipped bool, err error)

// OnRecord wraps the Record step. That step runs in the worker, so a bug placed
// here shows late in a shop with a queue.
func OnRecord(f *flow.Flow, wrap func(context.Context, flow.News, Record) (bool, error)) {
	record := f.Record
	f.Record = func(ctx context.Context, news flow.News) (bool, error) { return wrap(ctx, news, record) }
}

// Watch shows see every message as it arrives, forgeries included.
func Watch(f *flow.Flow, see func(flow.Notice)) {
	verify := f.Verify
	f.Verify = func(n *flow.Notice) error {
		see(*n)
		return verify(n)
	}
}

// Drop acknowledges the matching messages and does nothing about them.
func Drop(f *flow.Flow, match func(flow.Notice) bool) {
	handle := f.Handle
	f.Handle = func(ctx context.Context, n flow.Notice) error {
		if match(n) {
			return flow.ErrIgnored
		}
		return handle(ctx, n)
	}
}

// believe acts on the matching, correctly signed messages without asking the
// provider. Asking would put right whatever a bug made of the message.
func believe(f *flow.Flow, match func(flow.Notice) bool) {
	verify := f.Verify
	f.Verify = func(n *flow.Notice) error {
		err := verify(n)
		if n.Expected != "" && !n.Forged() && match(*n) {
			n.Conclusive = true
		}
		return err
	}
}

// BelieveSuccess is believe for fresh messages that claim a payment.
func BelieveSuccess(f *flow.Flow) {
	believe(f, func(n flow.Notice) bool { return n.Fresh() && n.Claim.Outcome == flow.Paid })
}

// InsistOnSignature makes even a polling shop verify, so that a mistake in
// computing the signature has an effect.
func InsistOnSignature(f *flow.Flow) {
	verify := f.Verify
	f.Verify = func(n *flow.Notice) error {
		if n.Forged() {
			return fmt.Errorf("%w: its signature is missing or wrong", flow.ErrNotGenuine)
		}
		return verify(n)
	}
}

// Misverify gives the bug that puts damage in place of a step in computing a signature.
func Misverify[Step any](f *flow.Flow, step *Step, damage Step) func() {
	return func() {
		*step = damage
		InsistOnSignature(f)
	}
}

// WaitOnReturn makes the return wait a moment for the activation that follows
// an approval. A shop that loses callbacks then still serves a shopper who comes
// back, which is how such a bug survives in production.
func WaitOnReturn(f *flow.Flow) {
	OnRecord(f, func(ctx context.Context, news flow.News, record Record) (bool, error) {
		shipped, err := record(ctx, news)
		for tries := 0; tries < 5 && err == nil && news.Notice.Channel == flow.Return && news.Outcome == flow.Granted; tries++ {
			SlowDatabase()
			if news.Facts, err = f.Ask(ctx, news.Payment); err == nil && news.Outcome != flow.Granted {
				return record(ctx, news)
			}
		}
		return shipped, err
	})
}

// Says reports whether the provider or its signed message gave this outcome.
// The two differ when the payment moved on before the shop asked.
func Says(news flow.News, outcome flow.Outcome) bool {
	return news.Outcome == outcome || !news.Notice.Forged() && news.Notice.Claim.Outcome == outcome
}

// CallbackClaims reports whether a genuine server callback was sent to announce
// this outcome. An unsigned one claims nothing, so what the provider said counts.
func CallbackClaims(news flow.News, outcome flow.Outcome) bool {
	n := news.Notice
	return n.Channel == flow.Callback && !n.Forged() && claimed(news) == outcome
}

func claimed(news flow.News) flow.Outcome {
	if news.Notice.Expected == "" {
		return news.Outcome
	}
	return news.Notice.Claim.Outcome
}

// setStatus writes an order's status past every check.
func setStatus(f *flow.Flow, id string, status orders.Status) {
	f.Book.Update(id, func(o *orders.Order) {
		o.Status = status
		o.Note("Marked %s.", status)
	})
}

// closer gives a function that fails an order so that no payment can revive it.
func closer(f *flow.Flow) func(order string) {
	var closed Tally
	covers := f.Covers
	f.Covers = func(o orders.Order, facts flow.Facts) bool { return !closed.Has(o.ID) && covers(o, facts) }
	return func(order string) {
		closed.Add(order)
		f.Book.Update(order, (*orders.Order).Fail)
	}
}

func shipAgain(f *flow.Flow, news flow.News) {
	f.Book.Update(news.Order.ID, func(o *orders.Order) { o.Ship(string(news.Notice.Channel)) })
}
