package steps

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"

	"paysandbox/internal/harness/merchant"
	"paysandbox/internal/harness/scene"
	"paysandbox/internal/harness/web"
	"paysandbox/internal/model"
)

// breakCreate lasts until mend, because a shop may try more than once.
func (s *shared) breakCreate(ctx context.Context, how string) error {
	requests, _, err := s.Requests(ctx)
	if err != nil {
		return err
	}
	s.earlierCalls = len(requests)
	status, notNumber := strconv.Atoi(how)
	rule := model.Rule{Kind: model.RuleFault, Target: model.RoleCreate, Fault: model.Fault{Status: status, Drop: notNumber != nil}}
	s.fault, err = s.AddRule(ctx, nil, rule)
	return err
}

func (s *shared) mend(ctx context.Context) error {
	if s.fault.ID == "" {
		return errors.New("the provider is not down")
	}
	if err := s.RemoveRule(ctx, s.fault); err != nil {
		return err
	}
	requests, _, err := s.Requests(ctx)
	if err != nil {
		return err
	}
	faulted := slices.DeleteFunc(slices.Clone(requests[s.earlierCalls:]), func(r model.Request) bool { return !r.Injected })
	if len(faulted) == 0 {
		return fmt.Errorf("the shop never asked the sandbox at %s for a payment, so it did not meet the fault", s.Sandbox.BaseURL)
	}
	for _, r := range faulted {
		s.TraceRequest(r)
	}
	return nil
}

// provoke uses orders of its own, which the scenario's other steps leave alone.
func (s *shared) provoke(ctx context.Context) error {
	o := s.NewOrder()
	if err := s.Place(ctx, o); err != nil {
		return err
	}
	for channel, trait := range map[string]string{model.ChannelCallback: scene.TraitSignature, model.ChannelReturn: scene.TraitReturn} {
		if s.Lacking(trait) != "" {
			continue
		}
		if err := s.Forge(ctx, o, "forged "+channel, model.MessageSpec{Channel: channel, State: s.Profile.Paid, Signature: model.SignatureWrongKey}); err != nil {
			return err
		}
	}
	if s.Lacking(scene.TraitCreate) != "" {
		return nil
	}
	if err := s.breakCreate(ctx, "401"); err != nil {
		return err
	}
	if err := s.Start(ctx, s.NewOrder()); err != nil {
		return err
	}
	return s.mend(ctx)
}

func (s *shared) breakStatus(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *scene.Order) error {
		fault := model.Fault{Status: http.StatusInternalServerError}
		_, err := s.AddRule(ctx, o, model.Rule{Kind: model.RuleFault, Target: model.RoleStatus, Fault: fault, Times: 1})
		return err
	})
}

func (s *shared) didQuery(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *scene.Order) error {
		payment, err := s.Sandbox.Payment(ctx, o.Payment)
		if err == nil && !slices.ContainsFunc(payment.Timeline, func(e model.Event) bool { return e.Role == model.RoleStatus && e.Injected }) {
			return scene.Skip("the shop does not query the status when a callback arrives")
		}
		return err
	})
}

func (s *shared) reconcile(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *scene.Order) error {
		answer, err := s.Shop.Act(ctx, &o.Session, merchant.ActionReconcile, nil)
		if err == nil && web.Status(answer) >= http.StatusBadRequest {
			return fmt.Errorf("the reconcile hook answered %s; expected a 2xx", web.Answer(answer))
		}
		return err
	})
}
