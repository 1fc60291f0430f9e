package lacent

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"paysandbox/internal/harness/scene"
	"paysandbox/internal/model"
)

// These steps are about what the shop makes of the answer to a new payment.
// That payment has no id beforehand, so their rules are for the whole account.

func (s *steps) scan(ctx context.Context, verb string) error {
	if verb == "rejects" {
		_, err := s.sellAtTill(ctx, model.OutcomeDecline)
		return err
	}
	o, err := s.sellAtTill(ctx, model.OutcomeAccept)
	if err == nil && o.ID == "" {
		return scene.Fail("Lacent accepted the payment %s, but the shop answered %s", o.Payment, o.Answer)
	}
	return err
}

func (s *steps) scanForged(ctx context.Context) error {
	_, err := s.sellAtTill(ctx, "decline-forged")
	return err
}

func (s *steps) sellAtTill(ctx context.Context, outcome string) (*scene.Order, error) {
	o := s.NewOrder()
	o.Kind, o.Barcode = scene.KindBarcode, "TEST"+strings.ToUpper(scene.Fresh())
	return o, s.startUnder(ctx, o, model.Rule{Kind: model.RulePreset, Target: model.TargetDecision, Outcome: outcome}, "requestOfflinePayment")
}

func (s *steps) orderForged(ctx context.Context) error {
	fault := model.Rule{Kind: model.RuleFault, Target: model.RoleCreate, Fault: model.Fault{BadSignature: true}}
	return s.startUnder(ctx, s.NewOrder(), fault, "requestOnlinePayment")
}

// startUnder has the shop start an order while a rule holds, and finds its
// payment in the request log.
func (s *steps) startUnder(ctx context.Context, o *scene.Order, rule model.Rule, operation string) error {
	earlier, _, err := s.Requests(ctx)
	if err != nil {
		return err
	}
	if rule, err = s.AddRule(ctx, nil, rule); err != nil {
		return err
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
		return adopt(o, requests[len(earlier):], operation)
	})
	if err != nil {
		return errors.New(err.Error()) // without a payment there is nothing to judge
	}
	return s.RemoveRule(ctx, rule)
}

func adopt(o *scene.Order, requests []model.Request, operation string) (missing string, refused error) {
	for _, r := range requests {
		if r.Operation == operation && r.Payment != "" {
			o.Adopt(r.Payment)
		} else if r.Cause != "" && (r.Operation == operation || r.Cause == model.CauseRoute) {
			refused = errors.New(scene.Refused(r))
		}
	}
	if o.Payment != "" {
		return "", nil
	}
	return fmt.Sprintf("the shop answered %s, and has not asked Lacent for the %s payment", o.Answer, o.Kind), refused
}

func (s *steps) notRedirected(ctx context.Context) error {
	return s.Each(ctx, func(_ context.Context, o *scene.Order) error {
		if strings.Contains(o.RedirectURL, "/checkout/"+name+"/") {
			return scene.Fail("the shop sent the shopper to %s, from an answer that anybody could have written", o.RedirectURL)
		}
		return nil
	})
}
