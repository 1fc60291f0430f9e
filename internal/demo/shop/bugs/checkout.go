package bugs

import (
	"context"
	"net/http"
	"net/url"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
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

func unpaddedCents(f *flow.Flow) {
	place := f.Place
	f.Place = func(ctx context.Context, draft orders.Order) (orders.Order, error) {
		if cents := draft.Amount % 100; cents < 10 {
			draft.Amount += 9 * cents
		}
		return place(ctx, draft)
	}
}

func comparesFloats(f *flow.Flow) {
	covers := f.Covers
	f.Covers = func(o orders.Order, facts flow.Facts) bool {
		euros := float64(o.Amount) / 100
		return covers(o, facts) && (o.Kind != orders.Online || int64(euros*100) == o.Amount)
	}
}

// onCancelURL gives the shop a cancel URL that does more than show the order.
func onCancelURL(f *flow.Flow, visit func(order string)) {
	f.CancelURL = func(o orders.Order) string {
		return f.BrowserURL + "/" + f.Provider + "/return/" + o.ID + "?cancelled=1"
	}
	receive := f.Receive
	f.Receive = func(r *http.Request, channel flow.Channel, urlOrder string) error {
		if !r.URL.Query().Has("cancelled") {
			return receive(r, channel, urlOrder)
		}
		visit(urlOrder)
		return nil
	}
}

func cancelURLUnpays(f *flow.Flow) {
	onCancelURL(f, func(order string) { setStatus(f, order, orders.Failed) })
}

func cancelURLIsFinal(f *flow.Flow) { onCancelURL(f, closer(f)) }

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
