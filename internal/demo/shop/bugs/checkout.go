package bugs

import (
	"context"
	"net/http"
	"net/url"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// changesAmount returns a bug that alters the price of each new order.
func changesAmount(change func(cents int64) int64) func(*flow.Flow) {
	return func(f *flow.Flow) {
		place := f.Place
		f.Place = func(ctx context.Context, draft orders.Order) (orders.Order, error) {
			draft.Amount = change(draft.Amount)
			return place(ctx, draft)
		}
	}
}

func throughFloat(cents int64) int64 {
	euros := float64(cents) / 100
	return int64(euros * 100)
}

// cutAtSeparator reads 1,499.95 as 1.
func cutAtSeparator(cents int64) int64 {
	if thousands := cents / 1000_00; thousands > 0 {
		return thousands * 100
	}
	return cents
}

// dropZeroPadding writes 24.05 as 24.5.
func dropZeroPadding(cents int64) int64 {
	if fraction := cents % 100; fraction < 10 {
		return cents - fraction + 10*fraction
	}
	return cents
}

func comparesFloats(f *flow.Flow) {
	covers := f.Covers
	f.Covers = func(o orders.Order, facts flow.Facts) bool {
		return covers(o, facts) && (o.Kind != orders.Online || throughFloat(o.Amount) == o.Amount)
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

func cancelURLIsFinal(f *flow.Flow) { onCancelURL(f, failForGood(f)) }

func errorIsSuccess(f *flow.Flow) {
	PaysOnStartError(f, orders.Online, func(error) bool { return true })
}

func leaksSecret(f *flow.Flow, secret string) {
	returnURL := f.ReturnURL
	f.ReturnURL = func(o orders.Order) string {
		leaky := returnURL(o) + "?key=" + url.QueryEscape(secret)
		f.Orders.Update(o.ID, func(o *orders.Order) { o.Note("Debug: returning to %s", leaky) })
		return leaky
	}
}
