package shop

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

const (
	styleHandler       = "handler"        // does the work before it answers
	styleQueue         = "queue"          // answers at once, and works half a second later
	styleSilent        = "silent"         // answers 200 to a forgery, and ignores it
	stylePolling       = "polling"        // queries the status for every message, and believes only that
	styleOwnReferences = "own-references" // ignores the reference that the hook suggests
	styleRetryDeclined = "retry-declined" // leaves a declined order open for another try
	styleSerial        = "serial"         // handles one request at a time
)

// Styles lists the ways of being a correct shop. The first is the default.
func Styles() []string {
	return []string{styleHandler, styleQueue, styleSilent, stylePolling, styleOwnReferences, styleRetryDeclined, styleSerial}
}

func (s *Shop) applyStyle(f *flow.Flow) {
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
		keepDeclinedOpen(f)
	}
}

func workLater(f *flow.Flow, q *queue) {
	handle := f.Handle
	f.Handle = func(_ context.Context, m flow.Message) error {
		return q.add(job{work: func(ctx context.Context) error { return handle(ctx, m) }})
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

// keepDeclinedOpen drops the used-up PayURL, so the order's page offers a new attempt.
func keepDeclinedOpen(f *flow.Flow) {
	record := f.Record
	f.Record = func(ctx context.Context, update flow.Update) (bool, error) {
		if update.Outcome == flow.Declined && update.Order.Kind == orders.Online {
			update.Outcome = flow.Open
			f.Orders.Update(update.Order.ID, func(o *orders.Order) { o.PayURL = "" })
		}
		return record(ctx, update)
	}
}
