package tour

import (
	"context"
	"errors"
	"slices"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/demo/shop/orders"
	"paysandbox/internal/sandbox/dashboard"
	"paysandbox/internal/sim/engine"
)

// callbackWait is how long the page waits for a callback that is on its way.
const callbackWait = 5 * time.Second

// maxPayments is more than a year of charges, and a few failed attempts.
const maxPayments = 100

// A snapshot is what the shop and the sandbox know of a run's newest order.
type snapshot struct {
	Order    orders.Order
	Provider string // its title
	// Payment is the subscription, or else the latest attempt to pay.
	Payment  model.PaymentDetail
	Timeline []model.Event // of all the payments that the shopper took part in
	Broken   bool
	Switched bool // see run.switched
}

func (s snapshot) orderPage() string { return "order/" + s.Order.ID }

// read waits until the callbacks are answered, because only then are they on the
// timeline. Otherwise the shop's reaction would be shown before its callback.
func (t *tour) read(ctx context.Context, r *run) (snapshot, error) {
	s := snapshot{Order: r.shop.Latest(), Provider: "Provider", Broken: r.broken.Load(), Switched: r.switched.Load()}
	if s.Order.ID == "" {
		return s, nil
	}
	info, err := t.engine.Info(s.Order.Provider)
	if err != nil {
		return s, err
	}
	list, err := t.engine.Payments(engine.PaymentQuery{Account: r.account, Provider: info.Name, Limit: maxPayments})
	if err != nil {
		return s, err
	}
	ctx, cancel := context.WithTimeout(ctx, callbackWait)
	defer cancel()
	for _, listed := range slices.Backward(list.Payments) {
		p, err := t.engine.Await(ctx, listed.ID, model.PaymentDetail.Settled)
		if err != nil && !errors.Is(err, context.DeadlineExceeded) {
			return s, err
		}
		s.add(p)
	}
	slices.SortStableFunc(s.Timeline, func(a, slide model.Event) int { return a.At.Compare(slide.At) })
	s.Timeline = dashboard.InOrder(s.Timeline)
	s.Provider = info.Title
	if now := r.shop.Latest(); now.ID == s.Order.ID {
		s.Order = now // the callbacks may have changed it
	}
	return s, nil
}

func (s *snapshot) add(p model.PaymentDetail) {
	// Renewals are left out, because the subscription's timeline has their callbacks.
	signUp := p.Details["merchantsSubscriptionId"] == s.Order.Reference &&
		slices.ContainsFunc(p.Timeline, func(e model.Event) bool { return e.Kind == model.EventPage })
	if p.Reference == s.Order.Reference {
		s.Payment = p
	} else if !signUp {
		return
	}
	s.Timeline = append(s.Timeline, p.Timeline...)
}
