package refunds

import (
	"context"
	"fmt"
	"sync"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

// ledger has the cents that the shop has been told to refund, by order.
type ledger struct {
	mu    sync.Mutex
	cents map[*driver.Order]int64
}

func (l *ledger) add(o *driver.Order, cents int64) (sum int64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.cents == nil {
		l.cents = map[*driver.Order]int64{}
	}
	l.cents[o] += cents
	return l.cents[o]
}

func (l *ledger) of(o *driver.Order) int64 { return l.add(o, 0) }

// refunded is what a diff shows.
type refunded struct{ Cents int64 }

func (s *scenario) refundedAtProvider(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		payment, err := s.PaymentOf(ctx, o)
		told, seen := s.told.of(o), Of(payment)
		if err != nil || seen.Cents == told {
			return err
		}
		cause := ""
		if seen.answered > seen.made {
			cause = "; it sent a refund under an earlier one's id, which the sandbox takes for a repeat of that one"
		}
		return result.Mismatch(refunded{told}, refunded{seen.Cents},
			"the shop was told to refund %d cents of order %s, but had %s refund %d%s", told, o.ID, s.Env.Profile.Title, seen.Cents, cause)
	})
}

func (s *scenario) noMoreRefunded(ctx context.Context) error {
	return s.Never(ctx, func(ctx context.Context, o *driver.Order) error {
		payment, err := s.PaymentOf(ctx, o)
		if told, seen := s.told.of(o), Of(payment); err == nil && seen.Cents > told {
			return result.Mismatch(refunded{told}, refunded{seen.Cents},
				"the shop was told to refund %d cents of order %s once, but asked %d times, and %s refunded %d",
				told, o.ID, seen.made, s.Env.Profile.Title, seen.Cents)
		}
		return err
	})
}

// bothBooks gives the cents that the shop and the provider hold for refunded.
func (s *scenario) bothBooks(ctx context.Context, o *driver.Order) (atShop, atProvider int64, err error) {
	state, err := s.Read(ctx, o)
	if err != nil {
		return 0, 0, err
	}
	payment, err := s.PaymentOf(ctx, o)
	if err != nil {
		return 0, 0, err
	}
	const unreported = `the shop does not report "refunded", so its books cannot be read`
	atProvider = Of(payment).Cents
	switch {
	case state.Refunded != nil:
		return *state.Refunded, atProvider, nil
	case atProvider == 0:
		return 0, 0, result.NeedRefunded.Skip(unreported) // nothing else has been checked
	}
	return 0, 0, result.NeedRefunded.Unchecked(unreported)
}

const differ = "the shop has booked %d cents of order %s as refunded, and %s %d"

func (s *scenario) bookedNoMore(ctx context.Context) error {
	return s.Never(ctx, func(ctx context.Context, o *driver.Order) error {
		atShop, atProvider, err := s.bothBooks(ctx, o)
		if result.NeedOf(err) != "" {
			return result.NeedRefunded.Skip("%s", err.Error())
		}
		if atShop > atProvider {
			return result.Mismatch(refunded{atProvider}, refunded{atShop}, differ, atShop, o.ID, s.Env.Profile.Title, atProvider)
		}
		return err
	})
}

// booksAgree lets the shop catch up first: it may book late, or book early and
// take that back. After an outage, it may also still mean to try again.
func (s *scenario) booksAgree(ctx context.Context) error {
	catchUp := func(ctx context.Context, o *driver.Order) error {
		return s.Await(ctx, o, func(ctx context.Context) (string, error) {
			atShop, atProvider, err := s.bothBooks(ctx, o)
			if atShop == atProvider || atShop > atProvider && !s.outage {
				return "", err
			}
			return fmt.Sprintf(differ, atShop, o.ID, s.Env.Profile.Title, atProvider), err
		})
	}
	// The shop had its time during the outage, and a retry may be under way now.
	if err := s.Each(ctx, catchUp); err != nil || s.outage {
		return err
	}
	if err := s.AwaitIdle(ctx); err != nil {
		return err
	}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		atShop, atProvider, err := s.bothBooks(ctx, o)
		if atShop != atProvider {
			return result.Mismatch(refunded{atProvider}, refunded{atShop}, differ, atShop, o.ID, s.Env.Profile.Title, atProvider)
		}
		return err
	})
}

// notAgain allows for a shop that takes a refunded order's fulfilment off its count.
func (s *scenario) notAgain(ctx context.Context) error {
	type shipped struct{ Fulfilments int64 }
	return s.NeverOrder(ctx, func(o *driver.Order, state shop.State) error {
		n := state.Fulfilments
		switch {
		case n == nil:
			return s.Uncounted()
		case *n > 1:
			return result.Mismatch(shipped{1}, shipped{*n}, "order %s was fulfilled %d times", o.ID, *n)
		}
		return nil
	})
}
