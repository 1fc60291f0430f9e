package tour

import (
	"context"
	"slices"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/demo/shop/orders"
	"paysandbox/internal/sandbox/dashboard"
)

// callbackWait is how long the page waits for a callback that is on its way.
const callbackWait = 5 * time.Second

// maxPayments is more than a year of charges, and a few failed attempts.
const maxPayments = 100

// eventArrival stands on a snapshot's timeline for the next of its Arrivals.
const eventArrival = "arrival"

// A snapshot is what the shop and the sandbox know of a run's newest order.
type snapshot struct {
	Order    orders.Order
	Provider string // its title
	// Payment is the subscription, or else the latest attempt to pay.
	Payment      model.PaymentDetail
	Timeline     []model.Event // of all the payments that the shopper took part in
	Arrivals     []arrival
	CallbackHeld bool // whether one waits for the story to let it through
	Broken       bool
	Switched     bool // see run.switched
}

func (s snapshot) orderPage() string { return "order/" + s.Order.ID }

// paid is how many payments have really been made. A broken shop may believe in more.
func (s snapshot) paid() int {
	if state := plainState(s.Payment.State); state == "Declined" || state == "Cancelled" {
		return 0
	}
	return len(s.Order.Credited)
}

// read needs the run's lock. It waits until the callbacks are answered, because only then are they on the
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
	payments, err := t.awaitPayments(ctx, r, info.Name, model.PaymentDetail.Settled)
	if err != nil {
		return s, err
	}
	for _, p := range payments {
		s.add(p)
	}
	s.Arrivals = r.arrivalsFor(s.Order.ID)
	for _, a := range s.Arrivals {
		s.Timeline = append(s.Timeline, model.Event{Kind: eventArrival, At: a.At})
	}
	slices.SortStableFunc(s.Timeline, func(a, b model.Event) int { return r.began(a).Compare(r.began(b)) })
	s.Timeline = dashboard.InOrder(s.Timeline)
	s.Provider = info.Title
	if now := r.shop.Latest(); now.ID == s.Order.ID {
		s.Order = now // the callbacks may have changed it
	}
	return s, nil
}

// began dates a callback by its release. The timeline has the time of its answer, which
// comes after the calls that the shop made on hearing it.
func (r *run) began(e model.Event) time.Time {
	if e.Kind == model.EventCallback && !e.Injected {
		for _, release := range slices.Backward(r.releases) {
			if !release.After(e.At) {
				return release
			}
		}
	}
	return e.At
}

func (s *snapshot) add(p model.PaymentDetail) {
	// Renewals are left out, because the subscription's timeline has their callbacks.
	signUp := p.Details["merchantsSubscriptionId"] == s.Order.Reference &&
		slices.ContainsFunc(p.Timeline, func(e model.Event) bool { return e.Kind == model.EventPage })
	switch {
	case p.Reference == s.Order.Reference:
		s.Payment = p
		s.CallbackHeld = s.CallbackHeld || hasHeldCallback(p)
		s.Timeline = append(s.Timeline, p.Timeline...)
	case signUp:
		// The subscription announces this charge too, and the shop goes by that.
		isCallback := func(e model.Event) bool { return e.Kind == model.EventCallback }
		s.Timeline = append(s.Timeline, slices.DeleteFunc(p.Timeline, isCallback)...)
	}
}
