package bugs

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// onFailedQuery has the shop ask about every payment, so that there is a query
// to fail, and lets instead answer for the provider, given the last message.
func onFailedQuery(f *flow.Flow, instead func(flow.Notice, error) (flow.Facts, error)) {
	var last sync.Map
	verify, ask := f.Verify, f.Ask
	f.Verify = func(n *flow.Notice) error {
		n.Conclusive = n.Conclusive && n.Claim.Outcome == flow.Lifecycle
		last.Store(n.Claim.Payment, *n)
		return verify(n)
	}
	f.Ask = func(ctx context.Context, payment string) (flow.Facts, error) {
		facts, err := ask(ctx, payment)
		if n, heard := last.Load(payment); heard && err != nil && !errors.Is(err, flow.ErrIgnored) {
			return instead(n.(flow.Notice), err)
		}
		return facts, err
	}
}

func acksThenLoses(f *flow.Flow) {
	onFailedQuery(f, func(_ flow.Notice, err error) (flow.Facts, error) {
		return flow.Facts{}, fmt.Errorf("%w: %w", flow.ErrIgnored, err)
	})
}

func failsOpen(f *flow.Flow) {
	onFailedQuery(f, func(n flow.Notice, err error) (flow.Facts, error) {
		if n.Forged() {
			return flow.Facts{}, err
		}
		o, _ := f.Find(n, n.Claim)
		n.Claim.Outcome, n.Claim.Amount = flow.Paid, o.Amount
		return n.Claim, nil
	})
}

func fallsBackOnMessage(f *flow.Flow) {
	verify := f.Verify
	f.Verify = func(n *flow.Notice) error {
		if n.Channel == flow.Callback && !n.Conclusive && n.Claim.Outcome != flow.Lifecycle {
			return nil
		}
		return verify(n)
	}
	onFailedQuery(f, func(n flow.Notice, _ error) (flow.Facts, error) { return n.Claim, nil })
}

// polled reports whether the reconciliation job brought the news.
func polled(news flow.News) bool {
	return news.Notice.Channel == flow.Answer && news.Order.Kind == orders.Online
}

func reconcileGivesUp(f *flow.Flow) {
	giveUp := closer(f)
	OnRecord(f, func(ctx context.Context, news flow.News, record Record) (bool, error) {
		if polled(news) && news.Outcome == flow.Open {
			giveUp(news.Order.ID)
		}
		return record(ctx, news)
	})
}

func reconcilePaysUnpaid(f *flow.Flow) {
	OnRecord(f, func(ctx context.Context, news flow.News, record Record) (bool, error) {
		if polled(news) && news.Outcome != flow.Open && news.Outcome != flow.Cancelled {
			paid := news
			paid.Outcome, paid.Amount = flow.Paid, news.Order.Amount
			_, _ = record(ctx, paid)
		}
		return record(ctx, news)
	})
}

func reconcileReships(f *flow.Flow) {
	OnRecord(f, func(ctx context.Context, news flow.News, record Record) (bool, error) {
		if polled(news) && news.Order.Status == orders.Paid {
			shipAgain(f, news)
		}
		return record(ctx, news)
	})
}
