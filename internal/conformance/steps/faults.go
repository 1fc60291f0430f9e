package steps

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
)

// breakCreate lasts until mend, because a shop may try more than once.
func (s *shared) breakCreate(ctx context.Context, how string) error {
	requests, _, err := s.Requests(ctx)
	if err != nil {
		return err
	}
	s.earlierCalls = len(requests)
	rule := model.Rule{Kind: model.RuleFault, Target: model.RoleCreate, Fault: driver.FaultOf(how)}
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

func (s *shared) breakStatus(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		if err := s.Provider.Open(ctx, s.World, o); err != nil {
			return err
		}
		fault := model.Fault{Status: http.StatusInternalServerError}
		_, err := s.AddRule(ctx, o, model.Rule{Kind: model.RuleFault, Target: model.RoleStatus, Fault: fault, Times: 1})
		return err
	})
}

func (s *shared) didQuery(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		payment, err := s.Sandbox.Payment(ctx, o.Payment)
		if err == nil && !slices.ContainsFunc(payment.Timeline, func(e model.Event) bool { return e.Role == model.RoleStatus && e.Injected }) {
			return driver.Skip("the shop does not query the status when a callback arrives")
		}
		return err
	})
}

func (s *shared) reconcile(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		answer, err := s.Shop.Act(ctx, &o.Session, shop.ActionReconcile, nil)
		switch status := httpclient.Status(answer); {
		case err != nil || status < http.StatusBadRequest:
			return err
		case status < http.StatusInternalServerError || status == http.StatusNotImplemented:
			// A job may be for one provider, or for open orders alone.
			return driver.Skip("the reconcile hook does not take this order: it answered %s", httpclient.Answer(answer))
		}
		return fmt.Errorf("the reconcile hook answered %s; expected a 2xx, or a 4xx for an order that the job leaves alone", httpclient.Answer(answer))
	})
}
