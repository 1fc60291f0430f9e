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
	stylePolling       = "polling"        // takes a message only as a cue to ask the provider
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
		alwaysAsk(f)
	case styleOwnReferences:
		useOwnReferences(f)
	case styleRetryDeclined:
		keepDeclinedOpen(f)
	}
}

func workLater(f *flow.Flow, q *queue) {
	handle := f.Handle
	f.Handle = func(_ context.Context, n flow.Notice) error {
		return q.add(job{work: func(ctx context.Context) error { return handle(ctx, n) }})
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

// alwaysAsk does not even look at the signature, except on subscription events,
// about which no API can be asked.
func alwaysAsk(f *flow.Flow) {
	verify := f.Verify
	f.Verify = func(n *flow.Notice) error {
		if n.Claim.Outcome == flow.Lifecycle {
			return verify(n)
		}
		n.Conclusive = false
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
	f.Record = func(ctx context.Context, news flow.News) (bool, error) {
		if news.Outcome == flow.Declined && news.Order.Kind == orders.Online {
			news.Outcome = flow.Open
			f.Book.Update(news.Order.ID, func(o *orders.Order) { o.PayURL = "" })
		}
		return record(ctx, news)
	}
}
