package bugs

import (
	"context"
	"net/http"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

func ignoresCallbacks(f *flow.Flow) {
	IgnoreMessages(f, func(m flow.Message) bool { return m.Claim.Outcome != flow.SubscriptionEvent })
}

func paysOnAnyCallback(f *flow.Flow) {
	BeforeRecord(f, func(update *flow.Update) {
		unpaid := update.Outcome.Failed() || update.Outcome == flow.Incomplete
		message := update.Message.Channel != flow.APIResponse && !update.Message.Forged()
		if unpaid && message && update.Order.Kind == orders.Online {
			update.Outcome, update.Amount = flow.Paid, update.Order.Amount
		}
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
	var returned Counter
	OnMessage(f, func(m flow.Message) {
		if m.Channel == flow.Return {
			returned.Add(m.Claim.Payment)
		}
	})
	IgnoreUpdates(f, func(update flow.Update) bool {
		return update.Message.Channel == flow.Callback && update.Outcome == flow.Paid && !returned.Has(update.Payment)
	})
}

func failsEarlyReturn(f *flow.Flow) {
	OnRecord(f, func(ctx context.Context, update flow.Update, record Record) (bool, error) {
		if update.Message.Channel == flow.Return && (update.Outcome == flow.Paid || update.Outcome == flow.Granted) {
			f.Orders.Update(update.Order.ID, (*orders.Order).Fail)
			return false, nil
		}
		return record(ctx, update)
	})
}

// crashesOnUnknown wraps Handle, so that even a shop with a queue answers 500.
func crashesOnUnknown(f *flow.Flow) {
	handle := f.Handle
	f.Handle = func(ctx context.Context, m flow.Message) error {
		err := handle(ctx, m)
		if _, known := f.Find(m, m.Claim); !known {
			return flow.Refusal{Status: http.StatusInternalServerError, Reason: "nil pointer dereference: order"}
		}
		return err
	}
}
