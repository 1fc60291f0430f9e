package lacent

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
)

// These steps are about what the shop makes of the answer to a new payment.
// That payment has no id beforehand, so their rules are for the whole account.

const (
	operationOnline = "requestOnlinePayment"
	operationTill   = "requestOfflinePayment"
)

func (s *steps) orderForged(ctx context.Context) error {
	fault := model.Rule{Kind: model.RuleFault, Target: operationOnline, Fault: model.Fault{BadSignature: true}}
	return s.startUnder(ctx, s.NewOrder(), operationOnline, fault)
}

// startUnder has the shop start an order while the rules hold, and finds its
// call in the request log.
func (s *steps) startUnder(ctx context.Context, o *driver.Order, operation string, rules ...model.Rule) error {
	earlier, _, err := s.Requests(ctx)
	if err != nil {
		return err
	}
	for i, rule := range rules {
		if rules[i], err = s.AddRule(ctx, nil, rule); err != nil {
			return err
		}
	}
	s.Orders = append(s.Orders, o)
	if err := s.Start(ctx, o); err != nil {
		return err
	}
	err = s.Await(ctx, o, func(ctx context.Context) (string, error) {
		requests, _, err := s.Requests(ctx)
		if err != nil {
			return "", err
		}
		return s.adopt(o, requests[len(earlier):], operation)
	})
	if err != nil {
		return errors.New(err.Error()) // without a call there is nothing to judge
	}
	for _, rule := range rules {
		if err := s.RemoveRule(ctx, rule); err != nil {
			return err
		}
	}
	return nil
}

func (s *steps) adopt(o *driver.Order, requests []model.Request, operation string) (missing string, refused error) {
	asked := false
	for _, r := range requests {
		switch ours := r.Operation == operation; {
		case ofAnotherSale(r, o):
		case ours && r.Payment != "":
			o.Adopt(r.Payment)
			asked = true
		case ours && r.Injected:
			s.TraceRequest(r)
			asked = true
		case r.Cause != "" && (ours || r.Cause == model.CauseRoute):
			refused = errors.New(driver.Refused(r))
		}
	}
	if asked {
		return "", nil
	}
	return fmt.Sprintf("the shop answered %s, and has not asked Lacent for the %s payment", o.Answer, o.Kind), refused
}

func (s *steps) notRedirected(ctx context.Context) error {
	return s.Each(ctx, func(_ context.Context, o *driver.Order) error {
		if strings.Contains(o.RedirectURL, "/checkout/"+name+"/") {
			return driver.Fail("the shop sent the shopper to %s, from an answer that anybody could have written", o.RedirectURL)
		}
		return nil
	})
}
