package refunds

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"net/http"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/steps"
)

// Target is the role of the call, and the target of its preset.
const Target = "refund"

// awkwardPart is a cent short if it passes through a float.
const awkwardPart = 19_99

// Summary is what the provider has seen of a payment's refunds.
type Summary struct {
	Cents int64 // refunded
	made  int   // decided on, either way
	// calls counts those that were answered and those that met an injected fault.
	calls int
	// answered is more than made if the shop has repeated a refund's key.
	answered int
}

// Of sums up a payment's refunds.
func Of(payment model.PaymentDetail) Summary {
	amount, _ := payment.Details["refundedAmount"].(float64)
	list, _ := payment.Details["refunds"].([]any)
	count, _ := payment.Details["refundCount"].(float64)
	// Lacent lists its refunds, and EveryPay counts them.
	seen := Summary{Cents: int64(amount), made: len(list) + int(count)}
	for _, e := range payment.Timeline {
		switch {
		case e.Role != Target || e.Exchange == nil:
		case e.Injected:
			seen.calls++
		case httpclient.Acknowledged(*e.Exchange):
			seen.calls++
			seen.answered++
		}
	}
	return seen
}

func loseAnswer() driver.Action {
	return driver.FailNext{Target: Target, Fault: model.Fault{Drop: true, Commit: true}}
}

// refundInOutage keeps the fault until the shop has had the time to retry.
func (s *scenario) refundInOutage(ctx context.Context, answer string) error {
	s.outage = true
	var faults []model.Rule
	for _, o := range s.Orders {
		fault, err := s.AddRule(ctx, o, model.Rule{Kind: model.RuleFault, Target: Target, Fault: steps.FaultOf(answer)})
		if err != nil {
			return err
		}
		faults = append(faults, fault)
	}
	if err := s.refund(ctx, "the whole order"); err != nil {
		return err
	}
	err := s.AwaitIdle(ctx)
	return cmp.Or(err, s.RemoveRule(ctx, faults...))
}

func (s *scenario) refund(ctx context.Context, what string) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		payment, err := s.PaymentOf(ctx, o)
		if err != nil {
			return err
		}
		cents := payment.Amount - s.told.of(o)
		if what == "a part of the order" {
			cents = min(cents, awkwardPart, payment.Amount/3)
		}
		s.told.add(o, cents)
		return s.Do(ctx, o, Refund{Cents: cents})
	})
}

// Refund tells the shop to refund, and waits until the provider has had its request.
type Refund struct{ Cents int64 }

// Do implements driver.Action.
func (a Refund) Do(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	before, err := d.PaymentOf(ctx, o)
	if err != nil {
		return err
	}
	answer, err := d.Env.Shop.Act(ctx, &o.Session, shop.ActionRefund, shop.Values{"amount": a.Cents})
	if err != nil {
		return err
	}
	arrived := func(p model.PaymentDetail) bool { return Of(p).calls > Of(before).calls }
	if after, err := d.PaymentOf(ctx, o); err != nil || arrived(after) {
		return err
	}
	if err := whyNoRefund(ctx, d, o, answer, a.Cents < before.Amount); err != nil {
		return err
	}
	missing := fmt.Sprintf("the refund hook answered %s, but %s has been asked for no refund", httpclient.Answer(answer), d.Env.Profile.Title)
	_, err = d.AwaitPayment(ctx, o, missing, arrived)
	return err
}

// whyNoRefund returns nil if the refund may yet come, as from a queue.
func whyNoRefund(ctx context.Context, d *driver.Driver, o *driver.Order, answer model.Exchange, partial bool) error {
	requests, err := d.Requests(ctx)
	if err != nil {
		return err
	}
	for _, r := range requests {
		if r.Cause == "" || r.Injected || !bytes.Contains(r.Exchange.Request.Body, []byte(o.Payment)) {
			continue
		}
		d.TraceRequest(r)
		if r.Assumption != "" {
			return result.Warn("%s", driver.DescribeRefusal(r))
		}
		return result.Fail("%s", driver.DescribeRefusal(r))
	}
	status := httpclient.Status(answer)
	switch {
	case status < http.StatusBadRequest:
		return nil
	case status < http.StatusInternalServerError && partial:
		return result.Skip("the shop does not make this partial refund: its hook answered %s", httpclient.Answer(answer))
	}
	return fmt.Errorf("the refund hook answered %s, without asking %s; expected it to refund a paid order",
		httpclient.Answer(answer), d.Env.Profile.Title)
}
