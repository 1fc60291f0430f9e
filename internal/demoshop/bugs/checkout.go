package bugs

import (
	"context"
	"net/url"

	"paysandbox/internal/demoshop/flow"
	"paysandbox/internal/demoshop/orders"
)

func truncatesCents(f *flow.Flow) {
	place := f.Place
	f.Place = func(ctx context.Context, draft orders.Order) (orders.Order, error) {
		euros := float64(draft.Amount) / 100
		draft.Amount = int64(euros * 100)
		return place(ctx, draft)
	}
}

func thousandsSeparator(f *flow.Flow) {
	place := f.Place
	f.Place = func(ctx context.Context, draft orders.Order) (orders.Order, error) {
		if thousands := draft.Amount / 1000_00; thousands > 0 {
			draft.Amount = thousands * 100
		}
		return place(ctx, draft)
	}
}

func errorIsSuccess(f *flow.Flow) {
	start := f.Start
	f.Start = func(ctx context.Context, o orders.Order) error {
		if err := start(ctx, o); err == nil || o.Kind != orders.Online {
			return err
		}
		f.Book.Update(o.ID, func(o *orders.Order) { o.Credit("", string(flow.Answer)) })
		return nil
	}
}

func leaksSecret(f *flow.Flow, secret string) {
	returnURL := f.ReturnURL
	f.ReturnURL = func(o orders.Order) string {
		leaky := returnURL(o) + "?key=" + url.QueryEscape(secret)
		f.Book.Update(o.ID, func(o *orders.Order) { o.Note("Debug: returning to %s", leaky) })
		return leaky
	}
}
