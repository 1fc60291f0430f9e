package lacent

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
)

// These steps are about what the shop makes of the answer to a new payment.
// That payment has no id beforehand, so their rules are for the whole account.

const (
	operationOnline = "requestOnlinePayment"
	operationTill   = "requestOfflinePayment"
)

func (s *scenario) orderForged(ctx context.Context) error {
	fault := model.Rule{Kind: model.RuleFault, Target: operationOnline, Fault: model.Fault{BadSignature: true}}
	return s.startUnder(ctx, s.NewOrder(), operationOnline, fault)
}

// startUnder has the shop start an order while the rules hold, and finds its
// call in the request log.
func (s *scenario) startUnder(ctx context.Context, o *driver.Order, operation string, rules ...model.Rule) error {
	mark, err := s.Env.LogMark(ctx)
	if err != nil {
		return err
	}
	for i, rule := range rules {
		rules[i], err = s.AddRule(ctx, nil, rule)
		if err != nil {
			return err
		}
	}
	s.Orders = append(s.Orders, o)
	if err := s.Do(ctx, o, driver.Start{}); err != nil {
		return err
	}
	err = s.Await(ctx, o, func(ctx context.Context) (string, error) {
		requests, err := s.RequestsAfter(ctx, mark)
		if err != nil {
			return "", err
		}
		return s.findCall(o, requests, operation)
	})
	if err != nil {
		return errors.New(err.Error()) // without a call there is nothing to judge
	}
	return s.RemoveRule(ctx, rules...)
}

// findCall looks for the shop's call about an order, and gives the order the payment that it made.
func (s *scenario) findCall(o *driver.Order, requests []model.Request, operation string) (missing string, refused error) {
	asked := false
	for _, r := range requests {
		ours := r.Operation == operation
		switch {
		case ofAnotherSale(r, o):
		case ours && r.Payment != "":
			o.SetPayment(r.Payment)
			asked = true
		case ours && r.Injected:
			s.TraceRequest(r)
			asked = true
		case r.Cause != "" && (ours || r.Cause == model.CauseRoute):
			refused = errors.New(driver.DescribeRefusal(r))
		}
	}
	if asked {
		return "", nil
	}
	return fmt.Sprintf("the shop answered %s, and has not asked Lacent for the %s payment", o.Answer, o.Kind), refused
}

func (s *scenario) notRedirected(ctx context.Context) error {
	return s.Each(ctx, func(_ context.Context, o *driver.Order) error {
		if strings.Contains(o.RedirectURL, "/checkout/"+name+"/") {
			return result.Fail("the shop sent the shopper to %s, from an answer that anybody could have written", o.RedirectURL)
		}
		return nil
	})
}
