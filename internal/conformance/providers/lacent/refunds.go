package lacent

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
)

// refundTarget is the role of the call, and the target of its preset.
const refundTarget = "refund"

// awkwardPart is a cent short if it passes through a float.
const awkwardPart = 19_99

// refunds is what Lacent has seen of a payment's refunds.
type refunds struct {
	cents int64 // refunded
	made  int   // decided on, either way
	// calls are those that were answered, or met an injected fault; answered
	// are more than made if the shop repeated a refund's key.
	calls, answered int
}

func refundsOf(payment model.PaymentDetail) refunds {
	amount, _ := payment.Details["refundedAmount"].(float64)
	list, _ := payment.Details["refunds"].([]any)
	seen := refunds{cents: int64(amount), made: len(list)}
	for _, e := range payment.Timeline {
		switch {
		case e.Role != refundTarget || e.Exchange == nil:
		case e.Injected:
			seen.calls++
		case httpclient.Acknowledged(*e.Exchange):
			seen.calls++
			seen.answered++
		}
	}
	return seen
}

func (s *steps) upsetRefund(ctx context.Context, how string) error {
	rule := model.Rule{Kind: model.RuleFault, Target: refundTarget, Fault: model.Fault{Drop: true, Commit: true}, Times: 1}
	if strings.HasPrefix(how, "rejects") {
		rule = model.Rule{Kind: model.RulePreset, Target: refundTarget, Outcome: model.OutcomeDecline}
	}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		_, err := s.AddRule(ctx, o, rule)
		return err
	})
}

// refundInOutage keeps the fault until the shop has had the time to retry.
func (s *steps) refundInOutage(ctx context.Context, answer string) error {
	s.outage = true
	var faults []model.Rule
	for _, o := range s.Orders {
		fault, err := s.AddRule(ctx, o, model.Rule{Kind: model.RuleFault, Target: refundTarget, Fault: driver.FaultOf(answer)})
		if err != nil {
			return err
		}
		faults = append(faults, fault)
	}
	if err := s.refund(ctx, "the whole order"); err != nil {
		return err
	}
	err := s.Settle(ctx)
	for _, fault := range faults {
		err = cmp.Or(err, s.RemoveRule(ctx, fault))
	}
	return err
}

// refund returns once Lacent has had the shop's request.
func (s *steps) refund(ctx context.Context, what string) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		payment, err := s.Sandbox.Payment(ctx, o.Payment)
		if err != nil {
			return err
		}
		cents := payment.Amount - s.told.of(o)
		if what == "a part of the order" {
			cents = min(cents, awkwardPart, payment.Amount/3)
		}
		s.told.add(o, cents)
		answer, err := s.Shop.Act(ctx, &o.Session, shop.ActionRefund, shop.Values{"amount": cents})
		if err != nil {
			return err
		}
		before := refundsOf(payment).calls
		arrived := func(p model.PaymentDetail) bool { return refundsOf(p).calls > before }
		if payment, err = s.Sandbox.Payment(ctx, o.Payment); err != nil || arrived(payment) {
			return err
		}
		if err := s.whyNoRefund(ctx, o, answer, cents < payment.Amount); err != nil {
			return err
		}
		_, err = s.AwaitPayment(ctx, o, fmt.Sprintf("the refund hook answered %s, but Lacent has been asked for no refund", httpclient.Answer(answer)), arrived)
		return err
	})
}

// whyNoRefund returns nil if the refund may yet come, as from a queue.
func (s *steps) whyNoRefund(ctx context.Context, o *driver.Order, answer model.Exchange, partial bool) error {
	requests, _, err := s.Requests(ctx)
	if err != nil {
		return err
	}
	for _, r := range requests {
		if r.Cause == "" || r.Injected || !mentions(r, o.Payment) {
			continue
		}
		if s.TraceRequest(r); r.Assumption != "" {
			return errors.New(driver.Refused(r))
		}
		return driver.Fail("%s", driver.Refused(r))
	}
	switch status := httpclient.Status(answer); {
	case status < http.StatusBadRequest:
		return nil
	case status < http.StatusInternalServerError && partial:
		return driver.Skip("the shop does not make this partial refund: its hook answered %s", httpclient.Answer(answer))
	}
	return fmt.Errorf("the refund hook answered %s, without asking Lacent; expected it to refund a paid order", httpclient.Answer(answer))
}
