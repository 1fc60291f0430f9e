package lacent

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/providers/refunds"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/steps"
)

const barcodePrefix = "TESTSALE"

func decision(outcome string) model.Rule {
	return model.Rule{Kind: model.RulePreset, Target: model.TargetDecision, Outcome: outcome}
}

func (s *scenario) sellAtTill(ctx context.Context, rules ...model.Rule) (*driver.Order, error) {
	o := s.NewOrder()
	o.Kind = driver.KindBarcode
	o.Barcode = barcodePrefix + strings.ToUpper(driver.FreshID())
	return o, s.startUnder(ctx, o, operationTill, rules...)
}

func (s *scenario) scan(ctx context.Context, verb string) error {
	if verb == "rejects" {
		_, err := s.sellAtTill(ctx, decision(model.OutcomeDecline))
		return err
	}
	o, err := s.sellAtTill(ctx, decision(model.OutcomeAccept))
	if err == nil && o.ID == "" {
		return result.Fail("Lacent accepted the payment %s, but the shop answered %s", o.Payment, o.Answer)
	}
	return err
}

func (s *scenario) scanForged(ctx context.Context) error {
	_, err := s.sellAtTill(ctx, decision("decline-forged"))
	return err
}

func (s *scenario) scanInOutage(ctx context.Context, answer string) error {
	_, err := s.sellAtTill(ctx, model.Rule{Kind: model.RuleFault, Target: operationTill, Fault: steps.FaultOf(answer)})
	return err
}

func (s *scenario) scanUnanswered(ctx context.Context) error {
	lose := model.Rule{Kind: model.RuleFault, Target: operationTill, Fault: model.Fault{Drop: true, Commit: true}, Times: 1}
	o, err := s.sellAtTill(ctx, decision(model.OutcomeAccept), lose)
	if err != nil {
		return err
	}
	calls, err := s.tillCalls(ctx, o)
	switch {
	case err != nil:
		return err
	case len(calls) == 0:
		return result.Skip("the shop does not send the barcode that was scanned, so its retries cannot be told from other sales")
	case !slices.ContainsFunc(calls, func(r model.Request) bool { return r.Injected }):
		return errors.New("another sale's call met the fault, so this one's answer was not lost")
	}
	return nil
}

func mentions(r model.Request, text string) bool {
	return bytes.Contains(r.Exchange.Request.Body, []byte(text))
}

// ofAnotherSale recognises a late retry of an earlier scenario's call.
func ofAnotherSale(r model.Request, o *driver.Order) bool {
	return mentions(r, barcodePrefix) && (o.Barcode == "" || !mentions(r, o.Barcode))
}

// tillCalls gives the calls that have a sale's barcode, however late they came.
func (s *scenario) tillCalls(ctx context.Context, o *driver.Order) ([]model.Request, error) {
	if o.Barcode == "" {
		return nil, errors.New("no barcode has been scanned for this order")
	}
	requests, err := s.Requests(ctx)
	unrelated := func(r model.Request) bool { return r.Operation != operationTill || !mentions(r, o.Barcode) }
	return slices.DeleteFunc(requests, unrelated), err
}

// charges gives the payments of a sale that Lacent accepted and has not refunded.
func (s *scenario) charges(ctx context.Context, o *driver.Order) (ids []string, err error) {
	calls, err := s.tillCalls(ctx, o)
	for _, r := range calls {
		if r.Payment == "" {
			continue
		}
		payment, err := s.Env.Sandbox.Payment(ctx, r.Payment)
		if err != nil {
			return nil, err
		}
		o.SetPayment(r.Payment)
		if payment.State == stateAccepted && refunds.Of(payment).Cents < payment.Amount {
			ids = append(ids, r.Payment)
		}
	}
	return ids, err
}

// paidOnlyIfCharged allows for a shop that asks again after an error or a
// bad signature, and then has a real Accepted.
func (s *scenario) paidOnlyIfCharged(ctx context.Context) error {
	return s.Never(ctx, func(ctx context.Context, o *driver.Order) error {
		if o.ID == "" {
			return nil // the shop answered with an error, and kept no order
		}
		state, err := s.Read(ctx, o)
		if err != nil || state.Status != shop.Paid && (state.Fulfilments == nil || *state.Fulfilments == 0) {
			return err
		}
		charges, err := s.charges(ctx, o)
		if err == nil && len(charges) == 0 {
			return result.Fail("the shop took order %s for paid, but Lacent has accepted no payment for it", o.ID)
		}
		return err
	})
}

func (s *scenario) chargedOnce(ctx context.Context) error {
	type charged struct{ Payments int }
	return s.Never(ctx, func(ctx context.Context, o *driver.Order) error {
		charges, err := s.charges(ctx, o)
		if len(charges) > 1 {
			return result.Mismatch(charged{1}, charged{len(charges)},
				"the shop asked again, and Lacent accepted %d payments for one sale: %s", len(charges), strings.Join(charges, ", "))
		}
		return err
	})
}
