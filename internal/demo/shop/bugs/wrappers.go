package bugs

import (
	"context"
	"strings"
	"sync"
	"time"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// SlowDatabase waits as long as a loaded database would. It is the window that
// makes a race go wrong on every run.
func SlowDatabase() { time.Sleep(60 * time.Millisecond) }

// Counter counts how often each key was seen. The zero value is ready.
type Counter struct {
	mu     sync.Mutex
	counts map[string]int
}

// Add counts the key, and returns its new count.
func (c *Counter) Add(key ...string) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.counts == nil {
		c.counts = map[string]int{}
	}
	joined := strings.Join(key, "\x00")
	c.counts[joined]++
	return c.counts[joined]
}

// Has reports whether the key was counted.
func (c *Counter) Has(key ...string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.counts[strings.Join(key, "\x00")] > 0
}

// Record is the type of a flow's Record step.
type Record = func(context.Context, flow.Update) (shipped bool, err error)

// OnRecord wraps the Record step. That step runs in the worker, so a bug placed
// here shows late in a shop with a queue.
func OnRecord(f *flow.Flow, wrap func(context.Context, flow.Update, Record) (bool, error)) {
	record := f.Record
	f.Record = func(ctx context.Context, update flow.Update) (bool, error) { return wrap(ctx, update, record) }
}

// BeforeRecord calls change with each update, just before it is recorded.
func BeforeRecord(f *flow.Flow, change func(*flow.Update)) {
	OnRecord(f, func(ctx context.Context, update flow.Update, record Record) (bool, error) {
		change(&update)
		return record(ctx, update)
	})
}

// AlsoPays records a payment in full before each matching update.
func AlsoPays(f *flow.Flow, match func(flow.Update) bool) {
	OnRecord(f, func(ctx context.Context, update flow.Update, record Record) (bool, error) {
		if match(update) {
			paid := update
			paid.Outcome, paid.Amount = flow.Paid, update.Order.Amount
			_, _ = record(ctx, paid)
		}
		return record(ctx, update)
	})
}

// PaysOnStartError marks an order of this kind paid if its payment fails to start with a matching error.
func PaysOnStartError(f *flow.Flow, kind orders.Kind, match func(error) bool) {
	start := f.Start
	f.Start = func(ctx context.Context, o orders.Order) error {
		if err := start(ctx, o); err == nil || o.Kind != kind || !match(err) {
			return err
		}
		f.Orders.Update(o.ID, func(o *orders.Order) { o.Credit("", string(flow.APIResponse)) })
		return nil
	}
}

// OneNoncePerCheckout makes one more call after each payment is started, with the same nonce.
func OneNoncePerCheckout(f *flow.Flow, nonce *func(context.Context) string, call func(context.Context, orders.Order)) {
	type nonceKey struct{}
	fresh, start := *nonce, f.Start
	*nonce = func(ctx context.Context) string {
		if reused, ok := ctx.Value(nonceKey{}).(string); ok {
			return reused
		}
		return fresh(ctx)
	}
	f.Start = func(ctx context.Context, o orders.Order) error {
		ctx = context.WithValue(ctx, nonceKey{}, fresh(ctx))
		err := start(ctx, o)
		if err == nil {
			o, _ = f.Orders.Get(o.ID)
			call(ctx, o)
		}
		return err
	}
}

// IgnoreUpdates leaves the matching updates unrecorded.
func IgnoreUpdates(f *flow.Flow, match func(flow.Update) bool) {
	OnRecord(f, func(ctx context.Context, update flow.Update, record Record) (bool, error) {
		if match(update) {
			return false, flow.ErrIgnored
		}
		return record(ctx, update)
	})
}

// OnMessage calls see with every message as it arrives, forgeries included.
func OnMessage(f *flow.Flow, see func(flow.Message)) {
	verify := f.Verify
	f.Verify = func(m *flow.Message) error {
		see(*m)
		return verify(m)
	}
}

// IgnoreMessages acknowledges the matching messages and does nothing about them.
func IgnoreMessages(f *flow.Flow, match func(flow.Message) bool) {
	handle := f.Handle
	f.Handle = func(ctx context.Context, m flow.Message) error {
		if match(m) {
			return flow.ErrIgnored
		}
		return handle(ctx, m)
	}
}

// believe acts on the matching, correctly signed messages without a status
// query, because the query would correct whatever a bug made of the message.
func believe(f *flow.Flow, match func(flow.Message) bool) {
	verify := f.Verify
	f.Verify = func(m *flow.Message) error {
		err := verify(m)
		if m.Signed() && !m.Forged() && match(*m) {
			m.Conclusive = true
		}
		return err
	}
}

// BelieveSuccess skips the status query for fresh, signed messages that say paid.
func BelieveSuccess(f *flow.Flow) {
	believe(f, func(m flow.Message) bool { return m.Fresh() && m.Claim.Outcome == flow.Paid })
}

// InsistOnSignature makes even a polling shop verify, so that a mistake in
// computing the signature has an effect.
func InsistOnSignature(f *flow.Flow) {
	RefuseMessages(f, flow.Message.Forged)
}

// RefuseMessages treats the matching messages as wrongly signed.
func RefuseMessages(f *flow.Flow, match func(flow.Message) bool) {
	verify := f.Verify
	f.Verify = func(m *flow.Message) error {
		if match(*m) {
			return flow.ErrBadSignature
		}
		return verify(m)
	}
}

// BreakSignature returns a bug that replaces one step of computing the expected signature.
func BreakSignature[Step any](f *flow.Flow, step *Step, damage Step) func() {
	return func() {
		*step = damage
		InsistOnSignature(f)
	}
}

// WaitOnReturn makes the return wait a moment for the activation that follows
// an approval. A shop that loses callbacks then still serves a shopper who comes
// back, which is how such a bug survives in production.
func WaitOnReturn(f *flow.Flow) {
	OnRecord(f, func(ctx context.Context, update flow.Update, record Record) (bool, error) {
		shipped, err := record(ctx, update)
		if err != nil || update.Message.Channel != flow.Return || update.Outcome != flow.Granted {
			return shipped, err
		}
		for range 5 {
			SlowDatabase()
			update.Facts, err = f.QueryStatus(ctx, update.Payment)
			if err != nil {
				break
			}
			if update.Outcome != flow.Granted {
				return record(ctx, update)
			}
		}
		return shipped, err
	})
}

// Reports reports whether the provider or its signed message gave this outcome.
// The two differ when the payment changed before the shop queried its status.
func Reports(update flow.Update, outcome flow.Outcome) bool {
	return update.Outcome == outcome || !update.Message.Forged() && update.Message.Claim.Outcome == outcome
}

// CallbackClaims reports whether a genuine server callback was sent to announce
// this outcome. An unsigned one claims nothing, so what the provider said counts.
func CallbackClaims(update flow.Update, outcome flow.Outcome) bool {
	m := update.Message
	return m.Channel == flow.Callback && !m.Forged() && claimed(update) == outcome
}

func claimed(update flow.Update) flow.Outcome {
	if !update.Message.Signed() {
		return update.Outcome
	}
	return update.Message.Claim.Outcome
}

// setStatus writes an order's status without the usual checks.
func setStatus(f *flow.Flow, id string, status orders.Status) {
	f.Orders.Update(id, func(o *orders.Order) {
		o.Status = status
		o.Note("Marked %s.", status)
	})
}

// failForGood returns a function that fails an order, so that later payments are refused.
func failForGood(f *flow.Flow) func(order string) {
	var closed Counter
	covers := f.Covers
	f.Covers = func(o orders.Order, facts flow.Facts) bool { return !closed.Has(o.ID) && covers(o, facts) }
	return func(order string) {
		closed.Add(order)
		f.Orders.Update(order, (*orders.Order).Fail)
	}
}

// ShipAgain sends a parcel that no payment covers.
func ShipAgain(f *flow.Flow, update flow.Update) {
	f.Orders.Update(update.Order.ID, func(o *orders.Order) { o.Ship(string(update.Message.Channel)) })
}
