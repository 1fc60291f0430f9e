package history

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/result"
)

// Keys in a payment's details that mean the same for every provider that has them.
const (
	detailCharges  = "charges"
	detailRefunded = "refundedAmount"
)

func moveVerb(m Move) *verb {
	doc := "No callback announces that."
	if len(m.Announces) > 0 {
		doc = fmt.Sprintf(`The provider queues "%s".`, strings.Join(m.Announces, `", "`))
	}
	return &verb{
		phrase: m.Phrase, doc: doc, group: GroupMove,
		options: func(_ *Plot, o, _ *sketch) []Event {
			if !slices.Contains(m.From, o.stage) || m.After != "" && o.count(m.After, true) == 0 {
				return nil
			}
			if m.Refunds && (o.refunds >= mostRefunds || o.upset) {
				return nil
			}
			return []Event{{Stage: m.meaning()}}
		},
		apply: func(_ *Plot, o *sketch, _ arguments) {
			o.stage, o.canReturn = m.To, m.Returns
			o.announce(m.meaning(), m.Announces...)
			if m.Refunds {
				o.refunds++
			}
		},
		play: func(s *scene, ctx context.Context, o *order, _ arguments) error { return s.move(ctx, o, m) },
	}
}

// partlyRefunded is what a partial refund's callback is about. The payment stays at Paid.
const partlyRefunded Stage = "partly refunded"

func (m Move) meaning() Stage {
	if m.Refunds {
		return partlyRefunded
	}
	return m.To
}

func (s *scene) move(ctx context.Context, o *order, m Move) error {
	if !slices.Contains(m.From, o.stage) {
		return impossible("the payment is %s", o.stage)
	}
	if m.After != "" {
		// The move needs the shop to act on a callback, so the provider would have retried that.
		if err := s.retryRefused(ctx, o); err != nil {
			return err
		}
	}
	err := s.Do(ctx, o.Order, m.Do...)
	switch {
	case model.StatusOf(err) == http.StatusConflict:
		return impossible("%s", err.Error())
	case result.KindOf(err) == result.KindStuck:
		o.obstacle = err.Error()
		return impossible("%s", err.Error())
	case err != nil:
		return err
	}
	o.reach(m.To)
	o.refundedByStaff = o.refundedByStaff || m.Refunds || m.To == Reversed
	known := len(o.callbacks)
	if err := s.learn(ctx, o, m.meaning()); err != nil {
		return err
	}
	if len(m.Announces) > 0 {
		// If the account is set up to do something else, the model would judge by a false premise.
		want := m.Announces[len(m.Announces)-1]
		if !slices.ContainsFunc(o.callbacks[known:], func(c *callback) bool { return c.state == want }) {
			return fmt.Errorf("the sandbox was expected to queue a %q callback for %s, and did not", want, o.name)
		}
	}
	return s.holdCallbacks(ctx, o)
}

// learn reads the provider's truth after a change, and the callbacks that the change has queued.
func (s *scene) learn(ctx context.Context, o *order, about Stage) error {
	o.moves++
	for _, id := range o.Payments() {
		payment, err := s.Env.Sandbox.Payment(ctx, id)
		if err != nil {
			return err
		}
		for _, queued := range payment.Callbacks {
			known := slices.ContainsFunc(o.callbacks, func(c *callback) bool { return c.payment == id && c.id == queued.ID })
			if !known {
				o.callbacks = append(o.callbacks, &callback{payment: id, id: queued.ID, state: queued.State, about: about, move: o.moves})
				o.unsent++
			}
		}
		if id == o.Payment {
			charges, _ := payment.Details[detailCharges].(float64)
			refunded, _ := payment.Details[detailRefunded].(float64)
			o.charges, o.refunded = int64(charges), int64(refunded)
		}
	}
	return nil
}
