package bugs

import (
	"context"
	"net/http"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

func ignoresCallbacks(f *flow.Flow) {
	Drop(f, func(n flow.Notice) bool { return n.Claim.Outcome != flow.Lifecycle })
}

func paysOnAnyCallback(f *flow.Flow) {
	OnRecord(f, func(ctx context.Context, news flow.News, record Record) (bool, error) {
		unpaid := news.Outcome.Failed() || news.Outcome == flow.Incomplete
		message := news.Notice.Channel != flow.Answer && !news.Notice.Forged()
		if unpaid && message && news.Order.Kind == orders.Online {
			news.Outcome, news.Amount = flow.Paid, news.Order.Amount
		}
		return record(ctx, news)
	})
}

func csrfBlocksCallback(f *flow.Flow) {
	WaitOnReturn(f)
	receive := f.Receive
	f.Receive = func(r *http.Request, channel flow.Channel, urlOrder string) error {
		if channel == flow.Callback && r.Header.Get("X-CSRF-Token") == "" {
			return flow.Refusal{Status: http.StatusForbidden, Reason: "the CSRF token is missing"}
		}
		return receive(r, channel, urlOrder)
	}
}

func needsReturn(f *flow.Flow) {
	var returned Tally
	Watch(f, func(n flow.Notice) {
		if n.Channel == flow.Return {
			returned.Add(n.Claim.Payment)
		}
	})
	OnRecord(f, func(ctx context.Context, news flow.News, record Record) (bool, error) {
		if news.Notice.Channel == flow.Callback && news.Outcome == flow.Paid && !returned.Has(news.Payment) {
			return false, flow.ErrIgnored
		}
		return record(ctx, news)
	})
}

func failsEarlyReturn(f *flow.Flow) {
	OnRecord(f, func(ctx context.Context, news flow.News, record Record) (bool, error) {
		if news.Notice.Channel == flow.Return && (news.Outcome == flow.Paid || news.Outcome == flow.Granted) {
			f.Book.Update(news.Order.ID, (*orders.Order).Fail)
			return false, nil
		}
		return record(ctx, news)
	})
}

// crashesOnUnknown looks before any queue, since the fault is in the answer.
func crashesOnUnknown(f *flow.Flow) {
	handle := f.Handle
	f.Handle = func(ctx context.Context, n flow.Notice) error {
		err := handle(ctx, n)
		if _, known := f.Find(n, n.Claim); !known {
			return flow.Refusal{Status: http.StatusInternalServerError, Reason: "nil pointer dereference: order"}
		}
		return err
	}
}
