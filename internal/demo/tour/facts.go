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

// patience is how long a drawing waits for a callback that is on its way.
const patience = 5 * time.Second

// maxPayments is more than a year of charges, and a few failed attempts.
const maxPayments = 100

// facts are what the shop and the sandbox know of a run's newest order.
type facts struct {
	Order    orders.Order
	Provider string // its title
	// Payment is the subscription, or else the latest attempt to pay.
	Payment       model.PaymentDetail
	Timeline      []model.Event // of all the payments that the shopper had a hand in
	Broken, Again bool
}

func (f facts) orderPage() string { return "order/" + f.Order.ID }

// read waits for the callbacks, since a timeline gains one only with its answer:
// what the shop did on hearing it would be told before it.
func (s *stage) read(ctx context.Context, r *run) (facts, error) {
	f := facts{Order: r.shop.Latest(), Provider: "Provider", Broken: r.broken.Load(), Again: r.again.Load()}
	if f.Order.ID == "" {
		return f, nil
	}
	info, err := s.engine.Info(f.Order.Provider)
	if err != nil {
		return f, err
	}
	list, err := s.engine.Payments(engine.PaymentQuery{Account: r.account, Provider: info.Name, Limit: maxPayments})
	if err != nil {
		return f, err
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for _, listed := range slices.Backward(list.Payments) {
		p, err := s.engine.Await(ctx, listed.ID, model.PaymentDetail.Settled)
		if err != nil && !errors.Is(err, context.DeadlineExceeded) {
			return f, err
		}
		f.add(p)
	}
	slices.SortStableFunc(f.Timeline, func(a, b model.Event) int { return a.At.Compare(b.At) })
	f.Timeline, f.Provider = dashboard.InOrder(f.Timeline), info.Title
	if now := r.shop.Latest(); now.ID == f.Order.ID {
		f.Order = now // the callbacks may have changed it
	}
	return f, nil
}

func (f *facts) add(p model.PaymentDetail) {
	// A renewal is told by its callback, which is on the subscription's timeline.
	signUp := p.Details["merchantsSubscriptionId"] == f.Order.Reference &&
		slices.ContainsFunc(p.Timeline, func(e model.Event) bool { return e.Kind == model.EventPage })
	if p.Reference == f.Order.Reference {
		f.Payment = p
	} else if !signUp {
		return
	}
	f.Timeline = append(f.Timeline, p.Timeline...)
}
