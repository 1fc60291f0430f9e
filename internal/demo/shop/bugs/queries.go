package bugs

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// alwaysQuery makes the shop query the status even after a conclusive message.
// Otherwise a bug in handling the query would never show.
func alwaysQuery(f *flow.Flow) {
	verify := f.Verify
	f.Verify = func(m *flow.Message) error {
		m.Conclusive = m.Conclusive && m.Claim.Outcome == flow.SubscriptionEvent
		return verify(m)
	}
}

func givesUpOnLag(f *flow.Flow) {
	alwaysQuery(f)
	f.Lags = func(flow.Update) bool { return false }
}

func noTimeout(f *flow.Flow) {
	alwaysQuery(f)
	client := *f.Client
	client.Timeout = 0
	f.Client = &client
}

// onFailedQuery makes the shop query the status of every payment. If a query
// fails, the shop uses what instead makes of the payment's last message.
func onFailedQuery(f *flow.Flow, instead func(flow.Message, error) (flow.Facts, error)) {
	var last sync.Map
	OnMessage(f, func(m flow.Message) { last.Store(m.Claim.Payment, m) })
	alwaysQuery(f)
	query := f.QueryStatus
	f.QueryStatus = func(ctx context.Context, payment string) (flow.Facts, error) {
		facts, err := query(ctx, payment)
		if m, heard := last.Load(payment); heard && err != nil && !errors.Is(err, flow.ErrIgnored) {
			return instead(m.(flow.Message), err)
		}
		return facts, err
	}
}

func acksThenLoses(f *flow.Flow) {
	onFailedQuery(f, func(_ flow.Message, err error) (flow.Facts, error) {
		return flow.Facts{}, fmt.Errorf("%w: %w", flow.ErrIgnored, err)
	})
}

func failsOpen(f *flow.Flow) {
	onFailedQuery(f, func(m flow.Message, err error) (flow.Facts, error) {
		if m.Forged() {
			return flow.Facts{}, err
		}
		o, _ := f.Find(m, m.Claim)
		m.Claim.Outcome, m.Claim.Amount = flow.Paid, o.Amount
		return m.Claim, nil
	})
}

func fallsBackOnMessage(f *flow.Flow) {
	verify := f.Verify
	f.Verify = func(m *flow.Message) error {
		if m.Channel == flow.Callback && !m.Conclusive && m.Claim.Outcome != flow.SubscriptionEvent {
			return nil
		}
		return verify(m)
	}
	onFailedQuery(f, func(m flow.Message, _ error) (flow.Facts, error) { return m.Claim, nil })
}

// polled reports whether the reconciliation job brought the update.
func polled(update flow.Update) bool {
	return update.Message.Channel == flow.APIResponse && update.Order.Kind == orders.Online
}

func reconcileGivesUp(f *flow.Flow) {
	giveUp := failForGood(f)
	BeforeRecord(f, func(update *flow.Update) {
		if polled(*update) && update.Outcome == flow.Open {
			giveUp(update.Order.ID)
		}
	})
}

func reconcilePaysUnpaid(f *flow.Flow) {
	AlsoPays(f, func(update flow.Update) bool {
		return polled(update) && update.Outcome != flow.Open && update.Outcome != flow.Cancelled
	})
}

func reconcileIgnoresLost(f *flow.Flow) {
	IgnoreUpdates(f, func(update flow.Update) bool {
		return polled(update) && (update.Outcome == flow.Paid || update.Outcome == flow.Granted)
	})
}

// reconcileLeavesNoGuard keeps its guard in a list of callbacks, which the job does not write to.
func reconcileLeavesNoGuard(f *flow.Flow) {
	var callbacks Counter
	BeforeRecord(f, func(update *flow.Update) {
		parcels := update.Order.Parcels
		foundByJob := len(parcels) == 1 && parcels[0].Text == string(flow.APIResponse)
		if foundByJob && update.Message.Channel == flow.Callback && update.Order.Kind == orders.Online && callbacks.Add(update.Payment) == 1 {
			ShipAgain(f, *update)
		}
	})
}

func reconcileReships(f *flow.Flow) {
	BeforeRecord(f, func(update *flow.Update) {
		if polled(*update) && update.Order.Status == orders.Paid {
			ShipAgain(f, *update)
		}
	})
}
