package bugs

import (
	"context"
	"net/http"
	"sync"
	"time"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// shipsAgainWhen asks again about each genuine success callback, before it is
// recorded, whether to send another parcel.
func shipsAgainWhen(f *flow.Flow, again func(flow.News) bool) {
	OnRecord(f, func(ctx context.Context, news flow.News, record Record) (bool, error) {
		success := news.Outcome == flow.Paid && CallbackClaims(news, flow.Paid) && f.Covers(news.Order, news.Facts)
		extra := success && again(news)
		shipped, err := record(ctx, news)
		if extra {
			shipAgain(f, news)
		}
		return shipped, err
	})
}

func noDedupe(f *flow.Flow) {
	var callbacks Tally
	planted := time.Now()
	shipsAgainWhen(f, func(news flow.News) bool {
		// In a live demo the first copy may have come before the switch was thrown.
		o := news.Order
		earlier := o.Kind != orders.Subscription && len(o.Parcels) > 0 && o.Parcels[0].At.Before(planted)
		return callbacks.Add(news.Payment) > 1 || earlier
	})
}

func dedupesBySignature(f *flow.Flow) {
	var signatures, callbacks Tally
	shipsAgainWhen(f, func(news flow.News) bool {
		return signatures.Add(news.Payment, news.Notice.Signature) == 1 && callbacks.Add(news.Payment) > 1
	})
}

func checkThenAct(f *flow.Flow) {
	var handled Tally
	shipsAgainWhen(f, func(news flow.News) bool {
		if handled.Has(news.Payment) {
			return false
		}
		SlowDatabase()
		return handled.Add(news.Payment) > 1
	})
}

func locksOneChannel(f *flow.Flow) {
	var locks sync.Map
	OnRecord(f, func(ctx context.Context, news flow.News, record Record) (bool, error) {
		if news.Outcome != flow.Paid || news.Order.Kind != orders.Online || !f.Covers(news.Order, news.Facts) {
			return record(ctx, news)
		}
		lock, _ := locks.LoadOrStore(news.Order.ID+string(news.Notice.Channel), new(sync.Mutex))
		lock.(*sync.Mutex).Lock()
		defer lock.(*sync.Mutex).Unlock()
		if o, _ := f.Book.Get(news.Order.ID); o.Status == orders.Paid {
			return record(ctx, news)
		}
		SlowDatabase()
		shipped, err := record(ctx, news)
		if !shipped {
			shipAgain(f, news)
		}
		return true, err
	})
}

func returnFulfilsAgain(f *flow.Flow) {
	OnRecord(f, func(ctx context.Context, news flow.News, record Record) (bool, error) {
		if news.Notice.Channel != flow.Return || news.Outcome != flow.Paid || !f.Covers(news.Order, news.Facts) {
			return record(ctx, news)
		}
		SlowDatabase() // lets a callback in another worker land first
		shipped, err := record(ctx, news)
		if !shipped {
			shipAgain(f, news)
		}
		return true, err
	})
}

func errorsOnDuplicate(f *flow.Flow) {
	var seen Tally
	handle := f.Handle
	f.Handle = func(ctx context.Context, n flow.Notice) error {
		err := handle(ctx, n)
		payment := n.Channel == flow.Callback && !n.Forged() && n.Claim.Outcome != flow.Lifecycle
		if err == nil && payment && seen.Add(n.Claim.Payment, n.Claim.State) > 1 {
			return flow.Refusal{Status: http.StatusConflict, Reason: "this callback was already processed"}
		}
		return err
	}
}

func lastWriteWins(f *flow.Flow) {
	OnRecord(f, func(ctx context.Context, news flow.News, record Record) (bool, error) {
		shipped, err := record(ctx, news)
		older := claimed(news)
		if news.Order.Status != orders.Paid || news.Order.Kind == orders.Subscription ||
			older == flow.Paid || !CallbackClaims(news, older) {
			return shipped, err
		}
		status := orders.Pending
		if older.Failed() {
			status = orders.Failed
		}
		setStatus(f, news.Order.ID, status)
		return shipped, err
	})
}
