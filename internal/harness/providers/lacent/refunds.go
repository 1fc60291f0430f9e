package lacent

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"

	"paysandbox/internal/harness/merchant"
	"paysandbox/internal/harness/scene"
	"paysandbox/internal/harness/web"
	"paysandbox/internal/model"
)

// refundTarget is the role of the call, and the target of its preset.
const refundTarget = "refund"

// awkwardPart is a cent short if it passes through a float.
const awkwardPart = 19_99

// books are the cents that the shop has been told to refund, by order.
type books struct {
	mu   sync.Mutex
	told map[*scene.Order]int64
}

func (b *books) add(o *scene.Order, cents int64) (sum int64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.told == nil {
		b.told = map[*scene.Order]int64{}
	}
	b.told[o] += cents
	return b.told[o]
}

func (b *books) of(o *scene.Order) int64 { return b.add(o, 0) }

// refunded is what a diff shows.
type refunded struct{ Cents int64 }

// atLacent gives the cents that have been refunded, and how many refunds have
// been asked for.
func atLacent(payment model.PaymentDetail) (cents int64, asked int) {
	amount, _ := payment.Details["refundedAmount"].(float64)
	list, _ := payment.Details["refunds"].([]any)
	return int64(amount), len(list)
}

func (s *steps) upsetRefund(ctx context.Context, how string) error {
	rule := model.Rule{Kind: model.RuleFault, Target: refundTarget, Fault: model.Fault{Drop: true, Commit: true}, Times: 1}
	if strings.HasPrefix(how, "rejects") {
		rule = model.Rule{Kind: model.RulePreset, Target: refundTarget, Outcome: model.OutcomeDecline}
	}
	return s.Each(ctx, func(ctx context.Context, o *scene.Order) error {
		_, err := s.AddRule(ctx, o, rule)
		return err
	})
}

// refund returns once Lacent has decided on the shop's request.
func (s *steps) refund(ctx context.Context, what string) error {
	return s.Each(ctx, func(ctx context.Context, o *scene.Order) error {
		payment, err := s.Sandbox.Payment(ctx, o.Payment)
		if err != nil {
			return err
		}
		cents := payment.Amount - s.books.of(o)
		if what == "a part of the order" {
			cents = min(awkwardPart, cents/3)
		}
		s.books.add(o, cents)
		answer, err := s.Shop.Act(ctx, &o.Session, merchant.ActionRefund, merchant.Values{"amount": cents})
		if err != nil {
			return err
		}
		_, before := atLacent(payment)
		arrived := func(p model.PaymentDetail) bool {
			_, asked := atLacent(p)
			return asked > before
		}
		if payment, err = s.Sandbox.Payment(ctx, o.Payment); err != nil || arrived(payment) {
			return err
		}
		if err := s.whyNoRefund(ctx, o, answer, cents < payment.Amount); err != nil {
			return err
		}
		_, err = s.AwaitPayment(ctx, o, fmt.Sprintf("the refund hook answered %s, but Lacent has been asked for no refund", web.Answer(answer)), arrived)
		return err
	})
}

// whyNoRefund returns nil if the refund may yet come, as from a queue.
func (s *steps) whyNoRefund(ctx context.Context, o *scene.Order, answer model.Exchange, partial bool) error {
	requests, _, err := s.Requests(ctx)
	if err != nil {
		return err
	}
	for _, r := range requests {
		if r.Cause == "" || r.Injected || !bytes.Contains(r.Exchange.Request.Body, []byte(o.Payment)) {
			continue
		}
		if s.TraceRequest(r); r.Guess != "" {
			return errors.New(scene.Refused(r))
		}
		return scene.Fail("%s", scene.Refused(r))
	}
	switch status := web.Status(answer); {
	case status < http.StatusBadRequest:
		return nil
	case status < http.StatusInternalServerError && partial:
		return scene.Skip("the shop does not make this partial refund: its hook answered %s", web.Answer(answer))
	}
	return fmt.Errorf("the refund hook answered %s, without asking Lacent; expected it to refund a paid order", web.Answer(answer))
}

func (s *steps) refundedAtLacent(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *scene.Order) error {
		payment, err := s.Sandbox.Payment(ctx, o.Payment)
		if cents, _ := atLacent(payment); err == nil && cents != s.books.of(o) {
			return scene.Mismatch(refunded{s.books.of(o)}, refunded{cents},
				"the shop was told to refund %d cents of order %s, but had Lacent refund %d", s.books.of(o), o.ID, cents)
		}
		return err
	})
}

func (s *steps) noMoreRefunded(ctx context.Context) error {
	return s.Never(ctx, func(ctx context.Context, o *scene.Order) error {
		payment, err := s.Sandbox.Payment(ctx, o.Payment)
		if cents, asked := atLacent(payment); err == nil && cents > s.books.of(o) {
			return scene.Mismatch(refunded{s.books.of(o)}, refunded{cents},
				"the shop was told to refund %d cents of order %s once, but asked %d times, and Lacent refunded %d", s.books.of(o), o.ID, asked, cents)
		}
		return err
	})
}

// booksAgree lets the shop catch up first: it may book late, or book early and
// take that back.
func (s *steps) booksAgree(ctx context.Context) error {
	compare := func(ctx context.Context, o *scene.Order) (shop, lacent int64, err error) {
		state, err := s.Shop.Read(ctx, &o.Session)
		if err != nil {
			return 0, 0, err
		}
		payment, err := s.Sandbox.Payment(ctx, o.Payment)
		if lacent, _ = atLacent(payment); err != nil {
			return 0, 0, err
		}
		if state.Refunded != nil {
			return *state.Refunded, lacent, nil
		}
		const unreported = `the shop does not report "refunded", so its books cannot be read`
		if lacent == 0 {
			return 0, 0, scene.Skip(unreported) // nothing else has been checked
		}
		return 0, 0, scene.Unchecked(unreported)
	}
	const differ = "the shop has booked %d cents of order %s as refunded, and Lacent %d"
	err := s.Each(ctx, func(ctx context.Context, o *scene.Order) error {
		return s.Await(ctx, o, func(ctx context.Context) (string, error) {
			shop, lacent, err := compare(ctx, o)
			if shop >= lacent {
				return "", err
			}
			return fmt.Sprintf(differ, shop, o.ID, lacent), err
		})
	})
	if err == nil {
		err = s.Settle(ctx)
	}
	if err != nil {
		return err
	}
	return s.Each(ctx, func(ctx context.Context, o *scene.Order) error {
		shop, lacent, err := compare(ctx, o)
		if shop != lacent {
			return scene.Mismatch(refunded{lacent}, refunded{shop}, differ, shop, o.ID, lacent)
		}
		return err
	})
}
