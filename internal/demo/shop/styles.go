package shop

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

const (
	styleHandler         = "handler"           // does the work before it answers
	styleQueue           = "queue"             // answers at once, and works half a second later
	styleSilent          = "silent"            // answers 200 to a forgery, and ignores it
	stylePolling         = "polling"           // queries the status for every message, and believes only that
	styleOwnReferences   = "own-references"    // ignores the reference that the hook suggests
	styleRetryDeclined   = "retry-declined"    // leaves a declined order open for another try
	styleSerial          = "serial"            // handles one request at a time
	styleLeavesOpen      = "leaves-open"       // leaves a declined, cancelled or expired order open for another try
	styleTimer           = "timer"             // also polls the provider about pending orders, on its own timer
	styleRateLimited     = "rate-limited"      // answers 429 above requestsPerSecond
	styleFlakyStart      = "flaky-start"       // has a start hook that answers 502 now and then
	styleFixedPrice      = "fixed-price"       // charges fixedPrice, whatever the start hook asks for
	styleEstonian        = "estonian"          // has 24% VAT, and sends Inbank only net prices
	styleOpenKeys        = "open-keys"         // sends Inbank keys of its own where the guide names none
	styleOrderIDRefunds  = "order-id-refunds"  // uses the order's id as Lacent's refund id
	styleSampleLink      = "sample-link"       // writes token, name and email in a link, as LinkPay's guide does
	styleWaitsForSettled = "waits-for-settled" // gets LinkPay's reference callbacks, and does not ship on authorised
	styleCaptures        = "captures"          // only authorises with EveryPay, and ships after the capture hook
)

const (
	requestsPerSecond = 25
	fixedPrice        = 349_00
)

// Styles lists the ways of being a correct shop. The first is the default.
func Styles() []string {
	return []string{
		styleHandler, styleQueue, styleSilent, stylePolling, styleOwnReferences, styleRetryDeclined, styleSerial,
		styleLeavesOpen, styleTimer, styleRateLimited, styleFlakyStart, styleFixedPrice,
		styleEstonian, styleOpenKeys, styleOrderIDRefunds, styleSampleLink, styleWaitsForSettled, styleCaptures,
	}
}

// applyStyle changes the integrations. The styles that are not here change the
// shop's server or its configuration.
func (s *Shop) applyStyle(w *wiring) {
	switch s.config.Style {
	case styleEstonian:
		w.inbank.SellInEstonia()
	case styleOpenKeys:
		w.inbank.UseOwnKeys()
	case styleOrderIDRefunds:
		w.lacent.RefundUnderOrderID()
	case styleSampleLink:
		w.linkpay.UseSampleNames()
	case styleWaitsForSettled:
		w.linkpay.WaitForSettled()
	}
	for _, f := range w.flows {
		s.applyFlowStyle(f)
	}
}

func (s *Shop) applyFlowStyle(f *flow.Flow) {
	switch s.config.Style {
	case styleQueue:
		workLater(f, s.queue)
	case styleSilent:
		ignoreForgeries(f)
	case stylePolling:
		alwaysQueryStatus(f)
	case styleOwnReferences:
		useOwnReferences(f)
	case styleRetryDeclined:
		keepOpenAfter(f, flow.Declined)
	case styleLeavesOpen:
		keepOpenAfter(f, flow.Declined, flow.Cancelled)
	}
}

func workLater(f *flow.Flow, q *queue) {
	handle := f.Handle
	f.Handle = func(_ context.Context, m flow.Message) error {
		number, err := f.Orders.Keep(keptMessage{f.Provider, m})
		if err != nil {
			return err
		}
		return q.add(job{work: func(ctx context.Context) error {
			if err := handle(ctx, m); err != nil && !errors.Is(err, flow.ErrIgnored) {
				return err
			}
			return f.Orders.Handled(number)
		}})
	}
}

func ignoreForgeries(f *flow.Flow) {
	receive := f.Receive
	f.Receive = func(r *http.Request, channel flow.Channel, urlOrder string) error {
		err := receive(r, channel, urlOrder)
		if errors.Is(err, flow.ErrNotGenuine) {
			return fmt.Errorf("%w: %w", flow.ErrIgnored, err)
		}
		return err
	}
}

// alwaysQueryStatus skips the signature check, because the status API decides. Only
// subscription events are verified, since they have no status API.
func alwaysQueryStatus(f *flow.Flow) {
	verify := f.Verify
	f.Verify = func(m *flow.Message) error {
		if m.Claim.Outcome == flow.SubscriptionEvent {
			return verify(m)
		}
		m.Conclusive = false
		return nil
	}
}

func useOwnReferences(f *flow.Flow) {
	place := f.Place
	f.Place = func(ctx context.Context, draft orders.Order) (orders.Order, error) {
		draft.Reference = ""
		return place(ctx, draft)
	}
}

// keepOpenAfter drops the used-up PayURL, so the order's page offers a new attempt.
func keepOpenAfter(f *flow.Flow, outcomes ...flow.Outcome) {
	record := f.Record
	f.Record = func(ctx context.Context, update flow.Update) (bool, error) {
		if slices.Contains(outcomes, update.Outcome) && update.Order.Kind == orders.Online {
			why := orders.Cancelled
			if update.Outcome == flow.Declined {
				why = orders.Declined
			}
			update.Outcome = flow.Open
			f.Orders.Update(update.Order.ID, func(o *orders.Order) { o.PayURL, o.Detail = "", why })
		}
		return record(ctx, update)
	}
}
