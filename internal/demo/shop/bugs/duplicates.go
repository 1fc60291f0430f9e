package bugs

import (
	"context"
	"net/http"
	"sync"
	"time"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// shipsAgainWhen sends an extra parcel for each genuine success callback for
// which again returns true. It calls again before the callback is recorded.
func shipsAgainWhen(f *flow.Flow, again func(flow.Update) bool) {
	OnRecord(f, func(ctx context.Context, update flow.Update, record Record) (bool, error) {
		success := update.Outcome == flow.Paid && CallbackClaims(update, flow.Paid) && f.Covers(update.Order, update.Facts)
		extra := success && again(update)
		shipped, err := record(ctx, update)
		if extra {
			ShipAgain(f, update)
		}
		return shipped, err
	})
}

func noDedupe(f *flow.Flow) {
	var callbacks Counter
	planted := time.Now()
	shipsAgainWhen(f, func(update flow.Update) bool {
		// In a live demo the first copy may have come before the bug was switched on.
		o := update.Order
		earlier := o.Kind != orders.Subscription && len(o.Parcels) > 0 && o.Parcels[0].At.Before(planted)
		return callbacks.Add(update.Payment) > 1 || earlier
	})
}

func dedupesBySignature(f *flow.Flow) {
	var signatures, callbacks Counter
	shipsAgainWhen(f, func(update flow.Update) bool {
		return signatures.Add(update.Payment, update.Message.Signature) == 1 && callbacks.Add(update.Payment) > 1
	})
}

func checkThenAct(f *flow.Flow) {
	var handled Counter
	shipsAgainWhen(f, func(update flow.Update) bool {
		if handled.Has(update.Payment) {
			return false
		}
		SlowDatabase()
		return handled.Add(update.Payment) > 1
	})
}

func locksOneChannel(f *flow.Flow) {
	var locks sync.Map
	OnRecord(f, func(ctx context.Context, update flow.Update, record Record) (bool, error) {
		if update.Outcome != flow.Paid || update.Order.Kind != orders.Online || !f.Covers(update.Order, update.Facts) {
			return record(ctx, update)
		}
		lock, _ := locks.LoadOrStore(update.Order.ID+string(update.Message.Channel), new(sync.Mutex))
		lock.(*sync.Mutex).Lock()
		defer lock.(*sync.Mutex).Unlock()
		if o, _ := f.Orders.Get(update.Order.ID); o.Status == orders.Paid {
			return record(ctx, update)
		}
		return shipRegardless(ctx, f, update, record)
	})
}

// lockExpires is safe as long as the provider answers quickly, so racing copies do not give it away.
func lockExpires(f *flow.Flow) {
	const lease = 200 * time.Millisecond
	type readAsUnpaid struct{}
	alwaysQuery(f)
	var locks sync.Map
	var paid Counter
	handle := f.Handle
	f.Handle = func(ctx context.Context, m flow.Message) error {
		stored, _ := locks.LoadOrStore(m.Claim.Payment, new(sync.Mutex))
		lock := stored.(*sync.Mutex)
		lock.Lock()
		unlock := sync.OnceFunc(lock.Unlock)
		defer unlock()
		defer time.AfterFunc(lease, unlock).Stop()
		return handle(context.WithValue(ctx, readAsUnpaid{}, !paid.Has(m.Claim.Payment)), m)
	}
	OnRecord(f, func(ctx context.Context, update flow.Update, record Record) (bool, error) {
		shipped, err := record(ctx, update)
		if shipped {
			paid.Add(update.Payment)
		} else if ctx.Value(readAsUnpaid{}) == true && paid.Has(update.Payment) && update.Outcome == flow.Paid {
			ShipAgain(f, update)
		}
		return shipped, err
	})
}

func returnFulfilsAgain(f *flow.Flow) {
	OnRecord(f, func(ctx context.Context, update flow.Update, record Record) (bool, error) {
		if update.Message.Channel != flow.Return || update.Outcome != flow.Paid || !f.Covers(update.Order, update.Facts) {
			return record(ctx, update)
		}
		return shipRegardless(ctx, f, update, record)
	})
}

// shipRegardless ships even if another request has shipped in the meantime.
func shipRegardless(ctx context.Context, f *flow.Flow, update flow.Update, record Record) (bool, error) {
	SlowDatabase() // lets a message in another worker be recorded first
	shipped, err := record(ctx, update)
	if !shipped {
		ShipAgain(f, update)
	}
	return true, err
}

func errorsOnDuplicate(f *flow.Flow) {
	var seen Counter
	handle := f.Handle
	f.Handle = func(ctx context.Context, m flow.Message) error {
		err := handle(ctx, m)
		payment := m.Channel == flow.Callback && !m.Forged() && m.Claim.Outcome != flow.SubscriptionEvent
		if err == nil && payment && seen.Add(m.Claim.Payment, m.Claim.State) > 1 {
			return flow.Refusal{Status: http.StatusConflict, Reason: "this callback was already processed"}
		}
		return err
	}
}

func lastWriteWins(f *flow.Flow) {
	OnRecord(f, func(ctx context.Context, update flow.Update, record Record) (bool, error) {
		shipped, err := record(ctx, update)
		older := claimed(update)
		if update.Order.Status != orders.Paid || update.Order.Kind == orders.Subscription ||
			older == flow.Paid || !CallbackClaims(update, older) {
			return shipped, err
		}
		status := orders.Pending
		if older.Failed() {
			status = orders.Failed
		}
		setStatus(f, update.Order.ID, status)
		return shipped, err
	})
}
