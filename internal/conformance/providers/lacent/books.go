package lacent

import (
	"context"
	"fmt"
	"sync"

	"paysandbox/internal/conformance/driver"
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

func (s *steps) refundedAtLacent(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		payment, err := s.Sandbox.Payment(ctx, o.Payment)
		told, seen := s.told.of(o), refundsOf(payment)
		if err != nil || seen.cents == told {
			return err
		}
		cause := ""
		if seen.answered > seen.made {
			cause = "; it sent a refund under an earlier one's id, which the sandbox takes for a repeat of that one"
		}
		return driver.Mismatch(refunded{told}, refunded{seen.cents},
			"the shop was told to refund %d cents of order %s, but had Lacent refund %d%s", told, o.ID, seen.cents, cause)
	})
}

func (s *steps) noMoreRefunded(ctx context.Context) error {
	return s.Never(ctx, func(ctx context.Context, o *driver.Order) error {
		payment, err := s.Sandbox.Payment(ctx, o.Payment)
		if told, seen := s.told.of(o), refundsOf(payment); err == nil && seen.cents > told {
			return driver.Mismatch(refunded{told}, refunded{seen.cents},
				"the shop was told to refund %d cents of order %s once, but asked %d times, and Lacent refunded %d", told, o.ID, seen.made, seen.cents)
		}
		return err
	})
}

// bothBooks gives the cents that the shop and Lacent hold for refunded.
func (s *steps) bothBooks(ctx context.Context, o *driver.Order) (shop, lacent int64, err error) {
	state, err := s.Shop.Read(ctx, &o.Session)
	if err != nil {
		return 0, 0, err
	}
	payment, err := s.Sandbox.Payment(ctx, o.Payment)
	if err != nil {
		return 0, 0, err
	}
	const unreported = `the shop does not report "refunded", so its books cannot be read`
	switch lacent = refundsOf(payment).cents; {
	case state.Refunded != nil:
		return *state.Refunded, lacent, nil
	case lacent == 0:
		return 0, 0, driver.Skip(unreported) // nothing else has been checked
	}
	return 0, 0, driver.Unchecked(unreported)
}

// booksAgree lets the shop catch up first: it may book late, or book early and
// take that back. After an outage, it may also still mean to try again.
func (s *steps) booksAgree(ctx context.Context) error {
	const differ = "the shop has booked %d cents of order %s as refunded, and Lacent %d"
	catchUp := func(ctx context.Context, o *driver.Order) error {
		return s.Await(ctx, o, func(ctx context.Context) (string, error) {
			shop, lacent, err := s.bothBooks(ctx, o)
			if shop == lacent || shop > lacent && !s.outage {
				return "", err
			}
			return fmt.Sprintf(differ, shop, o.ID, lacent), err
		})
	}
	// The shop had its time during the outage, and a retry may be under way now.
	if err := s.Each(ctx, catchUp); err != nil || s.outage {
		return err
	}
	if err := s.Settle(ctx); err != nil {
		return err
	}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		shop, lacent, err := s.bothBooks(ctx, o)
		if shop != lacent {
			return driver.Mismatch(refunded{lacent}, refunded{shop}, differ, shop, o.ID, lacent)
		}
		return err
	})
}

// notAgain allows for a shop that takes a refunded order's fulfilment off its count.
func (s *steps) notAgain(ctx context.Context) error {
	type shipped struct{ Fulfilments int64 }
	return s.NeverOrder(ctx, func(o *driver.Order, state shop.State) error {
		switch n := state.Fulfilments; {
		case n == nil:
			return driver.Skip("the shop does not report fulfilments, so once cannot be told from twice")
		case *n > 1:
			return driver.Mismatch(shipped{1}, shipped{*n}, "order %s was fulfilled %d times", o.ID, *n)
		}
		return nil
	})
}
